"""The built-in extractor: answers from what someone says, by rules. Pure Python, with no model."""
