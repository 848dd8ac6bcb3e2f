"""The one screen and API for all of the directory's tables, with their rules, approvals and imports."""
