"""The guides in docs/guides, as help pages and as the notes that complex screens open with."""
