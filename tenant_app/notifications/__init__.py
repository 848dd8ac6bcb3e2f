"""Tells people and other programs what has happened.

`notices` reaches people, in the app and by e-mail, and holds the alert rules. `webhooks` sends signed HTTP
requests to other systems.
"""
