"""Show the guides in docs/guides as help pages, and as a first-use note at the top of complex screens.

`guides.py` reads them, and `screens.py` says which topic belongs to which screen.
"""
