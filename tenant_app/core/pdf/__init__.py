"""Makes PDFs from HTML, in background jobs.

Start with `pdf_jobs`, which follows a PDF from request to download. `pdf_renderer` does the conversion.
"""
