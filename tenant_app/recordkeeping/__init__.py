"""Provide what all kinds of record share: a change log, the trash, imports, folders and versions.

Nothing here knows about forms or any other feature. A feature opts in by using a base model or by
registering itself, as the docstring of each subpackage explains.
"""
