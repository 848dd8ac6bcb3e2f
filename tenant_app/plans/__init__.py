"""Plans. The database counts what a tenant has, and refuses more than its plan allows."""
