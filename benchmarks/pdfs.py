"""A two-page report with a photo and a signature: Sidework's renderer beside xhtml2pdf's defaults."""

import io
import random
import statistics
import time
from collections.abc import Callable

import click
import rig
from PIL import Image
from pypdf import PdfReader
from reportlab import rl_config
from werkzeug.datastructures import FileStorage

from tenant_app.core import language
from tenant_app.core.db.database import db
from tenant_app.core.pdf import pdf_renderer
from tenant_app.definition.publish_checks import checks
from tenant_app.forms import drafts, publishing, versions
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.reading import pdf_pages
from tenant_app.submissions.writing import pipeline
from tenant_app.submissions.writing.write_types import FillTarget, Write, WriteIntent

ROUNDS = 21
STORY = "The floor by the fryer was wet after the oil change, and no sign had been put out. " * 4


def photo() -> bytes:
    """Blotches and grain, of a phone's size. It compresses about as a photo does."""
    chance = random.Random(1)
    coarse, fine = (
        Image.frombytes("RGB", (w, h), chance.randbytes(w * h * 3)).resize((4000, 3000))
        for w, h in ((16, 12), (1000, 750))
    )
    Image.blend(coarse, fine, 0.15).save(content := io.BytesIO(), "JPEG", quality=90)
    return content.getvalue()


def report(access: Access) -> str:
    stories = {f"story{n}": STORY for n in range(6)}
    fields = [{"key": key, "type": "textarea", "label": "What happened"} for key in stories]
    fields += [{"key": kind, "type": kind, "label": kind.title()} for kind in ("image", "signature")]
    form = drafts.create(access, checks.check({"format": 1, "title": "Report", "fields": fields}))
    publishing.publish(access, form)
    submit = Write(
        intent=WriteIntent.SUBMIT,
        values=stories | {"signature": {"ink": "M20 150L120 40L200 160L320 50L560 120"}},
        languages=("en",),
        key="first",
        uploads={"image": [FileStorage(io.BytesIO(photo()), "floor.jpg")]},
    )
    submission = pipeline.write(access, FillTarget(form, versions.version_to_fill(form)), submit).stored
    db.session.commit()
    with language.override("en"):
        return pdf_pages.standard_page(submission, (), access)


def main() -> None:
    as_shipped = rl_config.useA85
    pdf_renderer.warm_up()
    ours = rl_config.useA85

    def by_default(page: str) -> bytes:
        pisa = pdf_renderer.engine()
        rl_config.useA85 = as_shipped
        pisa.CreatePDF(
            pdf_renderer.with_fonts(page), output := io.BytesIO(), path=str(pdf_renderer.FONTS / "page.html")
        )
        rl_config.useA85 = ours
        return output.getvalue()

    ways: dict[str, Callable[[str], bytes]] = {
        "xhtml2pdf's defaults": by_default,
        "Sidework's renderer": pdf_renderer.from_html,
        "The same, in its own process under limits": pdf_renderer.make,
    }
    times: dict[str, list[float]] = {name: [] for name in ways}
    with rig.owner() as access:
        page = report(access)
        for _ in range(ROUNDS):
            for name, render in ways.items():
                started = time.perf_counter()
                content = render(page)
                times[name].append(time.perf_counter() - started)
                pages = PdfReader(io.BytesIO(content)).pages
                counts = len(pages), sum(len(one.images) for one in pages)
                assert counts == (2, 2), counts
    baseline = statistics.median(times["xhtml2pdf's defaults"])
    for name, seconds in times.items():
        median = statistics.median(seconds)
        click.echo(f"{name}: {median * 1000:.0f} ms, {baseline / median:.1f} times the speed")


if __name__ == "__main__":
    main()
