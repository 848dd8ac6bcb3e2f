"""Shows managers how today is going and how the locations compare.

`dashboard_figures.py` counts tasks, failures, actions and scores. `hints.py` flags logs that may have been
filled in without checking.
"""
