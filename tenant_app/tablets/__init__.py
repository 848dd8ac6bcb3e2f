"""A shared device in one workspace, on which crew sign in with a PIN."""
