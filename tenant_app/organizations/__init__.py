"""Know who is using Sidework, which restaurant group they work for, and what they may do there.

`accounts` signs users in. `tenants` holds each group with its workspaces, members and roles, and checks
every request. `plans` limits how much a group may have. Start with `tenants/access.py`.
"""
