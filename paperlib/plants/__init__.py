"""Beyond the paper: a user's plant in the loop.

Read plant, closed_loop and stability; then design, which picks an access policy for it. files
reads one, with array_files and workspace for .npz and .mat.
"""
