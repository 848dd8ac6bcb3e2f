"""Holds what all pages and API routes share: security headers, error responses, form inputs and assets.

Start with `hardening`, which applies to every request, and `api`, on which the JSON routes are built.
"""
