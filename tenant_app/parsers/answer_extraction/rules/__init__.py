"""Propose answers from a message, with one module for each kind of question.

Each has a `fill_` function that takes the `ExtractionState`. `extractor` calls them in a fixed order.
"""
