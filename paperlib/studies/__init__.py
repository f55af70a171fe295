"""The numbers behind the figures.

figures, claims and corrections are about the paper; calibration, static and tradeoff go beyond it.
"""
