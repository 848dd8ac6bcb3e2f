"""Serve the pages for running an organization, or the whole installation.

`privacy` handles retention, exports and erasure. `changelog` shows who changed what. `console` is for whoever
runs the installation. `onboarding` signs a new organization up, `locations` deletes an empty location, and
`help` shows the guides.
"""
