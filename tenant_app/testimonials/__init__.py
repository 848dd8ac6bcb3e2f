"""Guests' testimonials: collect a quote with its author's consent, and let managers approve it.

Start at `guest_quotes` for the guest's side and `moderation` for the manager's. The `widgets` package shows
approved quotes on a restaurant's own site.
"""
