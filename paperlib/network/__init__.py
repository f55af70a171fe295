"""Beyond the paper: links that have positions.

Read field, protocol, tallies and simulation, which use no formula of the paper; then moments.
"""

from paperlib.moved import names_of_old_module

__getattr__ = names_of_old_module("network")
