"""The numbers behind the figures.

figures, claims, corrections and steady_state are about the paper. static and tradeoff go beyond
it. calibration looks for the omitted parameters in its prose; readings, misfit, fit and fit_result
look in its figures. Both searches run on quick_search.
"""
