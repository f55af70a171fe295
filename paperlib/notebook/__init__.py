"""What a notebook's cells call: cells, lessons and sliders to show results.

verdicts and claims judge the statements of the paper, which statements lists.
"""
