"""Limit how many locations, forms, editors and so on an organization may have under its plan.

Database triggers do the counting and the refusing, so limits hold under a race. Start with `plan_limits.py`.
"""
