"""Runs PostgreSQL and Valkey inside a data folder, so that one machine needs no servers set up.

Start with `servers.provide`, which starts them or joins those that are running. `programs` says which builds
are used, and `data_folder` manages the folder.
"""
