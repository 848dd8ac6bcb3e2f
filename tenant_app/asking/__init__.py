"""Sending a form to particular people or suppliers, and their personal links."""
