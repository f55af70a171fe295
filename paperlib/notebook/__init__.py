"""What a notebook's cells call: cells, lessons and sliders to show results.

verdicts and claims judge the statements of the paper, which statements lists.
"""

from paperlib.moved import old_names_of

__getattr__ = old_names_of(__name__)
