"""Oracles that import none of the paper's formulas: enumeration, printed and sampling.

comparison sets a result against one of them, and witnesses bundles all three for a notebook.
"""
