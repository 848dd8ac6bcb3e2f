"""Two sample organizations, and a way into them with one click."""
