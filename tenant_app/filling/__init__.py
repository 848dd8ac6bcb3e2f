"""Serve the pages on which people fill in forms.

Start with `views`, for signed-in crew. `form_page` holds what a page shows, and `page_submits` hands a posted
page to `submissions.writing`, which stores it. `public` and `form_requests` use both for people with only a
link, and `tablets` signs crew in on a shared device.
"""
