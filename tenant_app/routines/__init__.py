"""Schedules for forms, and the tasks that they make."""
