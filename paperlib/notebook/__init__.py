"""What a notebook's cells call: cells to show results, verdicts and claims to judge them."""

from paperlib.moved import names_of_old_module

__getattr__ = names_of_old_module("notebook")
