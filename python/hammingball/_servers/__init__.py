"""What runs in the processes of the outside solvers.

It imports nothing else of the package, so that those processes start soon.
"""
