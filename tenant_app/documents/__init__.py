"""PDF templates, the variables that fill them, and the PDFs that are made from them."""
