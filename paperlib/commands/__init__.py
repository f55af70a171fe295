"""The command line. cli calls figures, verify, fit or design, which run notebooks in kernels."""
