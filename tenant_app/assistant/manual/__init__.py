"""The restaurant's manual: Markdown articles that managers write, and that crew and the assistant search.

Start at `articles`, which says who may read what.
"""
