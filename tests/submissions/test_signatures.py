import io

import pytest
from pypdf import PdfReader

from tests.support.clients import page_values, text_of
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.pictures import photo
from tests.support.world import NOTE, fresh

INK = "M20 150L120 30L200 160M260 90L580 100"
INTACT, BROKEN = (
    "These are the answers that were signed.",
    "This submission no longer matches what was signed.",
)


@pytest.fixture
def form(world):
    signature = fresh("signature") | {"required": True, "wording": "I got my uniform."}
    return world.form(NOTE, NOTE | {"key": "home", "pii": True}, fresh("image"), signature, retention_days=30)


def sign(world, form):
    """On the page. Returns the submission's address."""
    answers = {"note": "Two shirts", "home": "12 Elm St", "signature.ink": INK}
    data = page_values(world.crew.pages, form.fill, **answers) | {
        "upload.image": (io.BytesIO(photo()), "a.jpg")
    }
    response = world.crew.pages.post(form.fill, data=data, environ_base={"REMOTE_ADDR": "203.0.113.9"})
    return response.location.partition("?")[0]


def verdict(world, url):
    return text_of(world.manager.pages.send(f"{url}/verify"))


def test_the_evidence_is_on_the_page_and_in_the_pdf_with_dark_ink(world, form):
    url = sign(world, form)
    content = pdf_of(world, world.manager, world.downtown, url.rpartition("/")[2])
    [(seal,)] = world.sql("SELECT seal FROM signatures WHERE tenant_id = %s", world.tenant_id)
    for shown in (world.manager.pages.read(url), pdf_text(content)):
        for fact in (
            "Signed by Crew, signed in by an e-mail link",
            "203.0.113.9",
            "I got my uniform.",
            f"SHA-256 {seal}",
        ):
            assert fact in shown
    [ink] = [
        one.image.convert("L")
        for one in PdfReader(io.BytesIO(content)).pages[0].images
        if one.image.width == 1200
    ]
    assert (ink.getpixel((840, 190)) < 60, ink.getpixel((5, 5))) == (True, 255)
    assert verdict(world, url) == INTACT


@pytest.mark.parametrize(
    "given", [{"ink": "M1 1<script>"}, {"ink": 5}, {"image": "x"}, {"name": "x" * 201}, {"name": " "}, 7]
)
def test_what_is_no_signature_is_refused(world, form, given):
    assert form.post(world.crew, {"signature": given}).json["errors"].keys() == {"values.signature"}


@pytest.mark.parametrize(
    "tampering",
    [
        """UPDATE submissions SET answers = answers || '{"note": "One shirt"}'""",
        "UPDATE submissions SET answers = answers - 'home'",
        """UPDATE submissions SET answers = jsonb_set(answers, '{signature,ink}', '"M1 1"')""",
        "UPDATE signatures SET signer = 'Someone else'",
        "UPDATE signatures SET address = '198.51.100.1'",
        "UPDATE signatures SET consent = 'I owe money.'",
        "UPDATE signatures SET identified_by = 'oidc'",
        "UPDATE signatures SET created_at = created_at - interval '1 second'",
    ],
    ids=lambda statement: statement[7:60],
)
def test_any_change_to_what_was_signed_is_found(world, form, tampering):
    url = sign(world, form)
    world.sql(f"{tampering} WHERE tenant_id = %s", world.tenant_id)
    assert BROKEN in verdict(world, url)


def test_a_mismatch_is_logged_and_the_admins_are_told_once(world, form, mailbox):
    url = sign(world, form)
    next(file for file in world.files() if file.parent.name == "attachments").write_bytes(photo((50, 50)))
    for _ in range(2):
        assert BROKEN in verdict(world, url)
    world.run_jobs()
    assert [len(mailbox.to(person.email)) for person in (world.owner, world.manager, world.neighbor)] == [
        1,
        0,
        0,
    ]
    logged = "SELECT actor_id FROM change_log WHERE tenant_id = %s AND fields = '{mismatch_at}'"
    assert world.sql(logged, world.tenant_id) == [(world.manager.id,)]


def test_erasing_the_personal_parts_is_not_taken_for_tampering_and_the_rest_stays_sealed(world, form):
    url = sign(world, form)
    world.sql("UPDATE submissions SET submitted_at = '2020-01-01' WHERE form_id = %s", form.id)
    world.let_a_night_pass()
    for table in ("signatures", "change_values", "submissions"):
        kept = str(world.sql(f"SELECT * FROM {table} WHERE tenant_id = %s", world.tenant_id))
        assert [secret for secret in ("203.0.113.9", "Elm St", INK, "'Crew'") if secret in kept] == []
    assert verdict(world, url) == INTACT
    world.sql(
        """UPDATE submissions SET answers = answers || '{"note": "None"}' WHERE form_id = %s""", form.id
    )
    assert BROKEN in verdict(world, url)


def test_asking_for_changes_voids_the_signature_visibly_and_asks_for_a_new_one(world, form):
    url, pages = sign(world, form), world.crew.pages
    world.manager.pages.send(f"{url}/review", {"step": "changes_requested"})
    assert "the signature is no longer valid" in pages.read(f"{url}/answers")
    assert pages.send(f"{world.downtown.url}/fill/drafts/{url.rpartition('/')[2]}/discard").status_code == 409
    assert world.manager.pages.send(f"{url}/review", {"step": "approved"}).status_code == 409
    again = page_values(pages, f"{url}/answers", note="Three shirts")
    assert "This is required." in text_of(pages.post(f"{url}/answers", data=again))
    pages.post(f"{url}/answers", data=again | {"answer.signature.name": "Carmen"})
    shown = world.manager.pages.read(url)
    assert (shown.count("Signed by Crew"), shown.count("Void since it was reopened")) == (2, 1)
    assert verdict(world, url) == INTACT
    assert len(form.submissions(world.manager)[0]["values"]["image"]) == 1
