"""What the stored dumps hold. `store_dump.py` runs this as a script."""

import io
from pathlib import Path

from tenant_app.cli.demo import seeder
from tenant_app.core.db.database import db
from tenant_app.organizations.tenants import brand
from tenant_app.organizations.tenants.models import Tenant
from tests.support import services, tablets
from tests.support.clients import page_values
from tests.support.pdfs import pdf_of
from tests.support.pictures import photo
from tests.support.receiver import Receiver
from tests.support.webhooks import Hook
from tests.support.world import NOTE, Sent, World, field, fresh

TITLE, WORDS = "Uniform", "Two\tshirts, one año \\N \\. 🧑‍🍳"
HOOK = "https://hooks.example/uniform"


def sign(world, form):
    """On the page, with a photo."""
    answers = {"note": WORDS, "home": "12 Elm St", "size": "0.1", "signature.ink": "M20 150L120 30L200 160"}
    data = page_values(world.crew.pages, form.fill, **answers)
    sent = world.crew.pages.post(form.fill, data=data | {"upload.image": (io.BytesIO(photo()), "a.jpg")})
    return Sent(form.place, sent.location.partition("?")[0].rpartition("/")[2])


def fill(world):
    """A logo, a signed submission with a photo, and a webhook that is never called."""
    with world.transaction(tenant_id=world.tenant_id):
        brand.set_logo(db.session.get_one(Tenant, world.tenant_id), io.BytesIO(photo()))
    fields = (NOTE, field("home", pii=True), field("size", "number", filterable=True), fresh("image"))
    form = world.form(*fields, fresh("signature"), title=TITLE, retention_days=3650)
    signed = sign(world, form)
    Hook(world.owner, form, HOOK, active=False)
    return form, signed


def _fill_everything():
    app = services.application({"SIDEWORK_WEBHOOK_NETWORKS": "127.0.0.1", "SIDEWORK_PDF_WAIT_SECONDS": "0"})
    with app.app_context():
        seeder.ensure_seeded()
        db.session.commit()
    _, signed = fill(world := World(app))
    tablets.enrollment_path(world)
    tablets.add_crew(world, "Rosa", "2580")
    world.form(NOTE | {"unique": True}, title="Lockers").send(world.crew, {"note": "12"})
    review = world.form(NOTE, title="Review", purpose="evaluation", anonymous=True)
    assert review.post(world.crew, {"note": "Good"}, submit=True).status_code == 201
    with Receiver() as receiver:
        if Path("tests/support/routes.py").exists():
            _fill_later_areas(world, receiver)
        pdf_of(world, world.manager, world.downtown, signed.id)
        world.run_jobs()


def _fill_later_areas(world, receiver):
    from tests.support import directory, routes

    made = routes.make_records(world, receiver)
    directory.send_to(world, directory.starter(world, "supplier-intake"), suppliers=[made["supplier_id"]])
    directory.Table(world, "products").rule({"approval": True})


if __name__ == "__main__":
    _fill_everything()
