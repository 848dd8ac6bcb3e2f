"""Find submissions, and show each reader only what they may see.

Start with `submission_queries`, which loads them, and `transcript`, through which pages, the API and PDFs
show answers. Filters, full-text search and PDFs are here too.
"""
