"""The change log. The database writes it: see `log_change` in the first migration."""
