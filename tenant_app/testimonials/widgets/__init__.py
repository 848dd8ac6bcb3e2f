"""Widgets, which show approved testimonials on a restaurant's own site.

Start at `widget_content`, which decides what the public sees. `embed_views` serves that, and managers choose
it through `widget_setup`.
"""
