"""The command line. cli lists the subcommands, and paper_commands declares those on the paper.

figures and verify run notebooks in kernels, and the three report modules word verify's results.
"""
