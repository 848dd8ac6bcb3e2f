import io
from pathlib import Path

import boto3
import pytest
from moto.server import ThreadedMotoServer
from pypdf import PdfReader

from tenant_app.core.pdf import pdf_renderer
from tenant_app.core.settings import Bucket
from tests.support import services
from tests.support.clients import data_of, page_values
from tests.support.pdfs import pdf_of
from tests.support.pictures import opened, photo
from tests.support.world import NOTE, fresh

# Made for this test, as `photo` makes the others. The library that Sidework uses cannot write HEIC.
HEIC = Path(__file__).with_name("sideways.heic").read_bytes()


class Draft:
    def __init__(self, world, *fields, **settings):
        self.world, self.form = world, world.form(*fields, **settings)
        self.id = self.form.submit(world.crew, {}, submit=False)["id"]
        self.url = f"{world.downtown.api}/submissions/{self.id}"

    def upload(self, content, key="image", name="IMG 1.jpg"):
        return self.world.crew.api.post(f"{self.url}/files/{key}", data={"file": (io.BytesIO(content), name)})

    def submit(self, **values):
        return data_of(self.world.crew.api.post(f"{self.url}/submit", json={"values": values}))["values"]

    def fetch(self, file, person=None):
        return (person or self.world.manager).api.get(f"{self.url}/attachments/{file['id']}")


@pytest.mark.parametrize(
    ("content", "kept_as"),
    [(photo(), "JPEG"), (photo(kind="PNG"), "PNG"), (photo(kind="WEBP"), "WEBP"), (HEIC, "JPEG")],
    ids=["jpeg", "png", "webp", "heic"],
)
def test_a_photo_is_known_by_its_content_turned_upright_and_stripped_of_its_place(world, content, kept_as):
    draft = Draft(world, fresh("image"))
    assert draft.upload(content, name="../../wrong.pdf").status_code == 201
    [file] = draft.submit()["image"]
    kept = opened(draft.fetch(file).data)
    assert (kept.format, kept.height, dict(kept.getexif())) == (kept_as, kept.width * 2, {})
    assert kept.convert("RGB").getpixel((5, 5))[0] > 200
    assert file["name"].partition(".")[0] == "wrong"


def test_a_photo_has_a_thumbnail_and_the_pdf_a_sharper_copy(world):
    draft = Draft(world, fresh("image"))
    draft.upload(photo((2000, 1000)))
    [file] = draft.submit()["image"]
    small = world.manager.pages.get(f"{world.downtown.url}/submissions/{draft.id}/files/{file['id']}?small")
    [shown] = PdfReader(io.BytesIO(pdf_of(world, world.manager, world.downtown, draft.id))).pages[0].images
    assert (opened(small.data).size, shown.image.size) == ((320, 640), (640, 1280))


def test_a_pdf_is_kept_as_it_is_and_only_ever_downloaded(world):
    draft, content = Draft(world, fresh("file"), fresh("image")), pdf_renderer.from_html("<p>Invoice</p>")
    assert draft.upload(content, "image").status_code == 422
    draft.upload(content, "file", "Factura ñ;.pdf")
    response = draft.fetch(draft.submit()["file"][0])
    assert (response.data, response.headers["Content-Disposition"]) == (
        content,
        "attachment; filename*=UTF-8''Factura%20%C3%B1.pdf",
    )


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (b"", 422),
        (b"<svg onload=x>", 422),
        (photo()[:400], 422),
        (photo(kind="PNG"), 422),
        (HEIC, 422),
        (b"x" * 1_000_001, 413),
    ],
    ids=["empty", "svg", "cut short", "png", "heic", "large"],
)
def test_what_a_field_does_not_take_is_refused_and_leaves_no_file(world, content, status):
    response = Draft(world, fresh("image") | {"types": ["jpeg"], "max_mb": 1}).upload(content)
    assert (response.status_code, list(response.json["errors"]), world.files()) == (
        status,
        ["values.image"],
        [],
    )


def test_the_count_is_limited_a_resend_adds_nothing_and_a_removed_file_is_deleted(world):
    draft = Draft(world, fresh("image") | {"max": 2}, NOTE)
    statuses = [draft.upload(photo((width, 40))).status_code for width in (80, 80, 82, 84)]
    assert (statuses, len(world.files())) == ([201, 201, 201, 422], 4)
    assert draft.upload(photo(), "note").status_code == 422
    first, _ = data_of(world.crew.api.get(draft.url))["values"]["image"]
    assert (draft.submit(image=[first["id"]])["image"], len(world.files())) == ([first], 2)
    assert draft.upload(photo((90, 40))).status_code == 409


def test_a_file_is_reached_only_through_an_answer_that_one_may_read(world):
    draft = Draft(world, fresh("image") | {"read": {"any": ["manager", "crew"]}})
    draft.upload(photo())
    [file] = draft.submit()["image"]
    assert [
        draft.fetch(file, person).status_code for person in (world.manager, world.viewer, world.neighbor)
    ] == [200, 404, 404]
    assert draft.form.post(world.manager, {"image": [file["id"]]}).status_code == 422


def test_a_page_sends_its_files_with_its_answers_once_and_whole(world):
    form, pages = world.form(fresh("image"), NOTE | {"required": True}), world.crew.pages
    values = page_values(pages, form.fill)

    def send(note):
        return pages.post(
            form.fill, data=values | {"answer.note": note, "upload.image": (io.BytesIO(photo()), "a.jpg")}
        )

    assert (send("").status_code, world.files()) == (422, [])
    assert send("Done").location == send("Done").location
    assert (len(form.submissions(world.crew)[0]["values"]["image"]), len(world.files())) == (1, 2)


def test_retention_deletes_the_files_of_a_personal_field(world):
    draft = Draft(world, fresh("image") | {"pii": True}, retention_days=1)
    draft.upload(photo())
    draft.submit()
    world.sql("UPDATE submissions SET submitted_at = '2020-01-01' WHERE id = %s", draft.id)
    world.let_a_night_pass()
    assert world.files() == world.sql("SELECT FROM attachments WHERE submission_id = %s", draft.id) == []


def test_with_a_bucket_set_files_and_pdfs_live_there(world, configure):
    world.run_jobs()  # What other tests left waiting would write to the bucket too.
    server = ThreadedMotoServer("127.0.0.1", port := services.free_port(), verbose=False)
    server.start()
    try:
        endpoint = f"http://127.0.0.1:{port}"
        s3 = boto3.client(
            "s3", "us-east-1", endpoint_url=endpoint, aws_access_key_id="a", aws_secret_access_key="b"
        )
        s3.create_bucket(Bucket="forms")
        configure(bucket=Bucket(name="forms", endpoint=endpoint, access_key="a", secret_key="b"))
        draft = Draft(world, fresh("image"))
        draft.upload(photo())
        assert opened(draft.fetch(draft.submit()["image"][0]).data).size == (40, 80)
        pdf_of(world, world.manager, world.downtown, draft.id)
        assert (s3.list_objects_v2(Bucket="forms")["KeyCount"], world.files()) == (3, [])
        world.let_time_pass("10 minutes")
        assert s3.list_objects_v2(Bucket="forms")["KeyCount"] == 2
    finally:
        server.stop()
