"""Age against controllability, under Algorithm 1 and under other policies.

verdict sets Algorithm 1 against the two plain Alohas, and sensitivity does so as one value varies.
comparison sets any policies side by side: measures gives its columns for the mean-field model, and
static_scores those for static networks. baselines has the rivals to Algorithm 1, of which some come
from look_ahead and two_phases, and feedback is Algorithm 1 in a closed loop.
by_link gives the long-run values of single links, steady_state lists the policies on which
Algorithm 1 can settle, and plots does the drawing.
"""
