import io

from pypdf import PdfReader


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def pdf_of(world, person, place, submission_id, **options):
    """Ask through the API, let a worker run, and poll."""
    waiting = person.api.get(f"{place.api}/submissions/{submission_id}/pdf", **options)
    assert waiting.status_code == 202
    world.run_jobs()
    ready = person.api.get(waiting.location)
    assert (ready.status_code, ready.mimetype) == (200, "application/pdf")
    return ready.data
