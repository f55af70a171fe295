"""Beyond the paper: a user's plant in the loop.

Read plant, closed_loop, and the two laws: stability for the paper's, and loss_aware. reach,
coordinates, squares and dynamics are their numerics, and diagnosis their messages. laws judges a
link by its arrivals; design, allocation and remedies search with it, link_stability checks them,
and the three report modules make the tables. files reads a plant, with array_files and workspace.
"""
