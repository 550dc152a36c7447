"""HiGHS, in its own process.

Programs are maximised, as in the engine, and a positive dual prices a row's upper bound. HiGHS is
sometimes wrong, so the engine checks all that a proof needs.
"""
