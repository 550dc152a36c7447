"""Searches the front of a model with true flows, with HiGHS, in a process of its own.

The values of all integers make a *pattern*. With a pattern fixed, what is left is a linear program,
whose front is a chain of segments between *corners*. The model's front is the envelope of those
chains (Boland, Charkhgard and Savelsbergh, 2015). `patterns` looks for patterns, and `tracing`
follows each chain for as long as it may be on the envelope. All objectives are minimised here.
"""
