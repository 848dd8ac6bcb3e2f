"""Let anyone with a form's public link fill it in, without signing in.

`views` and `api` serve visitors, whom `public_access` checks and limits. `sharing_views` and `public_links`
are the manager's side.
"""
