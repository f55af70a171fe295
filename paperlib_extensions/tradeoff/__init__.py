"""Age against controllability, under Algorithm 1 and under other policies.

comparison sets policies side by side. Its rivals to Algorithm 1 come from look_ahead and
two_phases, static_scores simulates them, and verdict judges the abstract's claim by that table.
reach repeats the comparison at every distance that fits the paper.
by_link gives the long-run values of single links, and fronts measures families of policies.
steady_state lists the policies on which Algorithm 1 can settle, and plots does the drawing.
"""
