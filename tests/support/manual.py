"""Files that a restaurant might keep its manual in."""

import io

import docx
from reportlab.pdfgen.canvas import Canvas


def pdf_of(*pages):
    canvas = Canvas(buffer := io.BytesIO())
    for page in pages:
        for at, line in enumerate(page.splitlines()):
            canvas.drawString(72, 750 - 14 * at, line)
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def word_file():
    document = docx.Document()
    document.add_heading("Hand washing", 0)
    document.add_heading("When", 1)
    document.add_paragraph("After a break <b>*always*</b>")
    for step in ("Wet", "Scrub"):
        document.add_paragraph(step, style="List Number")
    table = document.add_table(2, 2)
    for cell, words in zip(
        (cell for row in table.rows for cell in row.cells), ("Sink", "Seconds", "Line", "20"), strict=True
    ):
        cell.text = words
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()
