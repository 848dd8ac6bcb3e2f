"""Schedules forms, and tracks the tasks that the schedules produce.

A routine says when a form is due and for whom, such as "the line check, daily at opening". A task is one
occurrence of it. Start at `task_planner.py`, which makes the tasks, and `task_completion.py`, which matches
submissions to them.
"""
