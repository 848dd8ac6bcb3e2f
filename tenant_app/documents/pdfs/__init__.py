"""Turn a document and its values into PDFs: one at a time, from a spreadsheet, or from a submission.

Start at `print_requests`, which queues a PDF, and `page_composer`, which builds its HTML.
"""
