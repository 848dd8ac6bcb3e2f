"""Hold what the extractor knows of English and Spanish: word lists, numbers in words, and stems.

Start at `term_matching`, which decides whether two words mean the same.
"""
