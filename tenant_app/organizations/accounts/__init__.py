"""Keep user accounts and sign users in, by e-mail link, OpenID Connect or API token.

There are no passwords. A user belongs to no tenant, and may be a member of many. Start with `sessions.py`,
which says who is making a request.
"""
