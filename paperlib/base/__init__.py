"""What every other folder stands on: scenarios, policies, limits, and reading and writing files.

Start with scenario and policy.
"""
