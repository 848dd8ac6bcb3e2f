"""Tenants, their workspaces and members, and the guard in front of every route."""
