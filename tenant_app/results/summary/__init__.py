"""Summarizes one form's submissions as figures and charts, and compares them across locations.

Start at `form_summary.py`.
"""
