"""Keep an organization's lists of people, contacts, suppliers, products and time slots.

Start with `tables.py`, which describes each list. Every change goes through `record_editor.py`, which applies
the tenant's data rules and may queue the change for approval. The pages and the API are in `pages`.
"""
