"""Holds the infrastructure that every feature uses: the database, jobs, files, mail and settings.

Nothing here imports a feature. Start with `db.scope`, which keeps tenants apart, `events`, which starts
background work, and `refusals`, the errors that users see.
"""
