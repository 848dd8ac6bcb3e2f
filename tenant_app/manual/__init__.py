"""The manual: articles that crew and the assistant search."""
