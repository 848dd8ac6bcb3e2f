"""A form's results as figures and charts."""
