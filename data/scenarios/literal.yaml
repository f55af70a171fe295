# The second scan of notebooks/extensions/calibration.ipynb varies this scenario. Its objective
# takes the chance of an arrival from the printed Eq. (19).
equations: printed
link_distance: 80
early_block: 10
block_success_reading: eq19
tie_break: slot_access
