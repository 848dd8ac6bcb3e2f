"""Lets the head office give its forms, documents and routines to locations.

A location uses the head office's original, unless it is allowed to take its own copy. Start at
`versioned_rollout.py`. The logic for routines is in `operations/routines/routine_rollout.py`.
"""
