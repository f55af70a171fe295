"""Everything beyond the paper. A reader of the paper can ignore this package.

network studies static networks, and tradeoff compares policies. plants says how stable a real
plant is, design chooses the access for one, and fit recovers the parameters that the paper omits.
Programs import the public names from ``paperlib``.
"""
