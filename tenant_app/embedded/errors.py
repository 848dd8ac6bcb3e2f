class CannotStart(Exception):
    """Something that the operator must put right, said in one line."""
