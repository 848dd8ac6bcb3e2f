"""What a form is and what counts as an answer to it. Pure Python: no request, no database."""
