"""With this folder first on Python's path, the commands and the reader cannot be imported."""

raise ImportError("this copy has no paperlib_io")
