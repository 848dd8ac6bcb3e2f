"""Fills `sidework serve --demo` with two sample organizations, and lets visitors sign in with one click.

Start with `seeder`, which calls the `sample_*` modules.
"""
