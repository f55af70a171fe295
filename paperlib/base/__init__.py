"""What every other folder stands on: scenarios, policies, limits, and reading plain files.

Start with scenario and policy.
"""
