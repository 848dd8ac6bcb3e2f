"""Store the change log: who changed which fields of which row, and the values before and after.

A database trigger writes it for every `Audited` model: see `log_change` in the first migration. This package
defines its tables, erases values from it and checks it for gaps. `admin.changelog` displays it.
"""
