"""Backs up a whole installation to one tar file, and restores it.

A backup holds the database's rows, the stored files and usually the secret key. Start with `backup_writer`
and `backup_restorer`. `commands` is the command line over them.
"""
