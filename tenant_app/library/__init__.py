"""Shares forms, documents and routines, so that each location need not build its own.

`starters` is the gallery of ready-made forms and documents to copy. `rollout` lets the head office give its
own to locations, which then use the original and get its later versions.
"""
