"""Runs migrations as the database's owner, on a connection that no tenant scope applies to."""

import sqlalchemy as sa
from alembic import context

from tenant_app.core.db.database import ENGINE_OPTIONS, db

engine = sa.create_engine(db.engine.url, poolclass=sa.NullPool, **ENGINE_OPTIONS)
with engine.begin() as connection:
    connection.execute(sa.text("SELECT pg_advisory_xact_lock(hashtext('sidework migrations'))"))
    context.configure(connection=connection, target_metadata=db.metadata, compare_server_default=True)
    context.run_migrations()
