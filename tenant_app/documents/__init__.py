"""Documents: PDF templates such as letters and certificates, the variables that fill them, and their PDFs.

Start at `document_tree`, which defines what a document holds. `document_drafts` saves and publishes one, and
the `pdfs` package prints it.
"""
