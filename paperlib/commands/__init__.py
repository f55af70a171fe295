"""The command line. cli calls figures, verify or design, which run notebooks through kernels."""
