"""Age against controllability, under Algorithm 1 and under other policies.

comparison sets policies side by side. baselines has the rivals to Algorithm 1, which come from
look_ahead and two_phases, and static_scores simulates them. feedback is Algorithm 1 in a closed
loop, versions compares its four readings, and effectiveness judges the abstract's claim by that.
reach has the other findings at each distance, and sensitivity varies one value of the scenario.
by_link gives the long-run values of single links, and fronts measures families of policies.
steady_state lists the policies on which Algorithm 1 can settle, and plots does the drawing.
"""
