"""Input and output around the paper's library. A reader of the paper can ignore this package.

commands has the command line, the running of notebooks and the report, and tables reads people's
tables. publishing and round_off replace output files safely.
"""
