"""Take the versions of a form or a document from draft through published to archived.

`models.py` has the base classes that both extend, and `lifecycle.py` has the steps between the states.
"""
