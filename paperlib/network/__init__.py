"""Beyond the paper: links that have positions.

The simulator is field, protocol, tallies and simulation, and uses no formula of the paper. The
prediction is harms, pairs and prediction. Both take a layout. arrivals is the law of a slot string
under fixed access, and moments the Poisson theory.
"""

from paperlib.moved import names_of_old_module

__getattr__ = names_of_old_module("network")
