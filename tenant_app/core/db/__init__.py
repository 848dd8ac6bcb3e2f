"""Talks to PostgreSQL: the session, tenant isolation, batched inserts, pagination and migrations.

Start with `database` for the session and the models' base classes, then `scope`, which keeps tenants apart.
"""
