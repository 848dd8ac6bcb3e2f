"""How the day and the locations are doing, and hints that a log was filled in without checking."""
