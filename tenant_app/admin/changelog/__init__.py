"""Show the change log: search it, describe its entries in words and export it.

`recordkeeping.audit` stores the log. This package knows every feature's records, and so sits above them all.
To add a table, name it in `logged_tables.py` and label its columns in `log_labels.py`.
"""
