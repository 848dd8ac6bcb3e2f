"""Showing approved testimonials on a restaurant's own site."""
