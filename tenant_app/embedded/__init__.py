"""Runs the service on one machine: its data folder, its own PostgreSQL and Valkey, and its processes."""
