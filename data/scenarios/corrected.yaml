# The default scenario, which is Scenario() in Python. It has the values of paper.yaml, and the
# corrections of docs/errata.md.
equations: corrected
