"""The WSGI entry."""

from tenant_app import create_app

app = create_app()
