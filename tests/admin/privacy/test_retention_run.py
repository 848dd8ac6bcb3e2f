import datetime as dt
import io
import os
import time
import uuid

import time_machine

from tenant_app.admin.privacy import retention
from tenant_app.core.files import tenant_files
from tenant_app.documents import document_images
from tenant_app.recordkeeping.trash import trash
from tests.support.clients import Pages, data_of, page_values, text_of
from tests.support.directory import Table, personal_path
from tests.support.documents import Doc
from tests.support.pictures import photo
from tests.support.privacy import INK, age, hold, with_photo
from tests.support.routines import Routine
from tests.support.services import text_in
from tests.support.world import (
    NOTE,
    Sent,
    definition,
    field,
    fresh,
    new_address,
    section,
)

NAME = field("name", pii=True)


def old(world, form, days=31, values=None, **body):
    sent = form.send(world.crew, values or {"name": "Zelda", "note": "Slipped"}, **body)
    age(world, sent.id, days)
    return sent


def summaries(world, mailbox):
    return [
        text_in(one) for one in mailbox.to(world.owner.email) if one["Subject"] == "Last night’s data cleanup"
    ]


def test_a_form_can_delete_instead_and_its_task_stays_done(world, clock):
    form = world.form(NAME, NOTE, fresh("image"), retention_days=1, after_retention="delete")
    routine = Routine(world.owner, form)
    clock("09:50")
    with_photo(form, world.crew, {"name": "Zelda"})
    state = routine.tasks[0]["state"]
    assert state == "on_time"
    clock("09:00", day=3)
    recent = form.send(world.crew, {"name": "Yan"})
    world.let_a_night_pass()
    assert [one["id"] for one in form.submissions(world.owner)] == [recent.id]
    assert (world.tables_holding("Zelda"), world.files()) == (set(), [])
    done = "SELECT submission_id FROM tasks WHERE form_id = %s AND done_at IS NOT NULL ORDER BY done_at"
    assert world.sql(done, form.id)[0] == (None,)


def test_photos_and_signatures_go_even_where_no_field_is_personal(world):
    form = world.form(NOTE, fresh("image"), fresh("signature"), retention_days=30)
    sent = with_photo(form, world.crew, {"note": "Ok", "signature": {"name": "Zelda"}})
    plain = old(world, form, values={"note": "Ok"})
    age(world, sent.id, 31)
    world.let_a_night_pass()
    assert (sent.read(world.owner)["values"], world.files()) == ({"note": "Ok"}, [])
    assert plain.post(world.manager, "revisions", values={"note": "Still open"}).status_code == 200


def test_a_field_marked_later_is_erased_from_what_was_anonymized_before(world):
    form = world.form(NAME, NOTE)
    done, whole = old(world, form), old(world, form)
    data_of(done.post(world.owner, "anonymize"))
    form.republish(world.manager, definition(NAME, NOTE | {"pii": True}))
    world.let_a_night_pass()
    assert (done.read(world.owner)["values"], len(whole.read(world.owner)["values"])) == ({}, 2)


def test_a_stricter_rule_says_how_many_it_will_touch_without_the_held(world):
    form = world.form(NAME, NOTE, retention_days=30)
    sent = [old(world, form, days) for days in (40, 40, 20, 5)]
    hold(world, sent[0])
    world.let_a_night_pass()

    def warning(**rule):
        world.manager.api.put(f"{form.api}/draft", json={"definition": definition(NAME, NOTE, **rule)})
        return text_of(world.manager.pages.send(f"{form.url}/edit/publish"))

    assert "1 submission is already past" in warning(retention_days=10)
    deleting = warning(retention_days=10, after_retention="delete")
    assert (
        "2 submissions are already past the new retention period. Those submissions will be deleted"
        in deleting
    )


def test_a_crash_is_resumed_a_second_run_repeats_nothing_and_the_admins_get_one_summary(
    world, mailbox, monkeypatch
):
    form = world.form(NAME, NOTE, retention_days=30)
    sent = [old(world, form) for _ in range(6)]
    old(
        world,
        world.form(NOTE, title="Brief", retention_days=1, after_retention="delete"),
        values={"note": "x"},
    )
    hold(world, sent[0])
    monkeypatch.setattr(retention, "BATCH", 2)
    batches, real = [], retention.anonymize

    def crash_once(form, batch):
        real(form, batch)
        batches.append(len(batch))
        assert len(batches) != 2

    monkeypatch.setattr(retention, "anonymize", crash_once)
    world.let_a_night_pass()
    assert sum("name" not in one.read(world.owner)["values"] for one in sent) == 2
    assert summaries(world, mailbox) == []
    world.let_time_pass("1 minute")
    world.let_a_night_pass()
    assert batches == [2, 2, 2, 1]
    [summary] = summaries(world, mailbox)
    assert (
        "Brief · Downtown 1 deleted Line check · Downtown 5 anonymized, 1 kept under a legal hold"
        in " ".join(summary.split())
    )
    assert not [one for one in mailbox.to(world.manager.email) if "data cleanup" in one["Subject"]]


def test_a_guests_address_goes_after_30_days_unless_held_and_the_seal_holds(app, world):
    form = world.form(NOTE, fresh("signature"))
    url, guest = f"/f/{form.share(world.manager)}", Pages(app)
    world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
    for days, last in ((31, 1), (31, 2), (29, 3)):
        with time_machine.travel(dt.datetime.now(dt.UTC) - dt.timedelta(days=days)):
            data = page_values(guest, url, **{"note": str(last), "signature.ink": INK})
            guest.post(url, data=data, environ_base={"REMOTE_ADDR": f"203.0.113.{last}"})
    sent = {one["values"]["note"]: Sent(world.downtown, one["id"]) for one in form.submissions(world.owner)}
    hold(world, sent["2"])
    world.let_a_night_pass()
    assert [bool(world.tables_holding(f"203.0.113.{last}")) for last in (1, 2, 3)] == [False, True, True]
    assert "These are the answers that were signed" in text_of(
        world.owner.pages.send(f"{sent['1'].url}/verify")
    )


def test_abandoned_drafts_go_with_their_files(world):
    form = world.form(NAME, NOTE, fresh("image"))
    gone, fresh_one, sent = (
        old(world, form, 0, submit=False),
        old(world, form, 89, submit=False),
        old(world, form, 91),
    )
    world.crew.api.post(f"{gone.api}/files/image", data={"file": (io.BytesIO(photo()), "a.jpg")})
    age(world, gone.id, 91)
    assert world.files()
    world.let_a_night_pass()
    assert [world.crew.api.get(one.api).status_code for one in (gone, fresh_one, sent)] == [404, 200, 200]
    assert world.files() == []


def test_orphaned_files_go_after_a_week_and_those_in_use_stay(world):
    with_photo(world.form(fresh("image")), world.crew, {})
    with world.transaction(tenant_id=world.tenant_id):
        used = document_images.save_upload(photo())
    Doc.published(world, {"type": "image", "stored": used})
    with world.transaction(tenant_id=world.tenant_id):
        tenant_files().write("logo.png", b"logo")
    kept = {*world.files()}
    with world.transaction(tenant_id=world.tenant_id):
        for key in (f"attachments/{uuid.uuid4()}", f"renders/{uuid.uuid4()}-1.png", f"documents/{'a' * 64}"):
            tenant_files().write(key, b"left by a crash")
    world.let_a_night_pass()
    assert len(world.files()) == len(kept) + 3
    for path in world.files():
        os.utime(path, (time.time() - 8 * 86_400,) * 2)
    world.let_a_night_pass()
    assert {*world.files()} == kept


def test_expired_links_and_invitations_go_after_30_days(app, world):
    form, address = world.form(NOTE), new_address()
    url = f"/f/{form.share(world.manager)}"
    world.owner.pages.send(f"{world.downtown.url}/members/invite", {"email": address, "role": "crew"})
    for days, status, members in ((29, 410, True), (31, 404, False)):
        ago = f"now() - interval '{days} days'"
        world.sql(f"UPDATE links SET revoked_at = {ago} WHERE form_id = %s", form.id)
        world.sql(
            f"UPDATE memberships SET invited_until = {ago} WHERE tenant_id = %s AND role = 'crew'",
            world.tenant_id,
        )
        world.let_a_night_pass()
        assert Pages(app).get(url).status_code == status
        assert (address in world.owner.pages.read(f"{world.downtown.url}/members")) is members


def test_old_trash_goes_but_for_what_other_records_or_a_hold_need(world):
    answered = world.form(field("who", "person", subject=True), NOTE, title="Answered")
    empty = world.form(NOTE, title="Empty")
    empty.send(world.crew, {"note": "Draft of Zelda"}, submit=False)
    subject, nobody = world.person("Subject"), world.person("Zelda Unknown")
    kept, held, gone = (
        answered.send(world.crew, {"who": subject, "note": note}) for note in ("a", "b", "Zelda")
    )
    hold(world, held)
    discard = "UPDATE {} SET deleted_at = now() - make_interval(days => %s) WHERE id = ANY (%s::uuid[])"
    doomed = {
        "submissions": [held.id, gone.id],
        "forms": [answered.id, empty.id],
        "people": [subject, nobody],
        "memberships": [str(world.crew.membership_id)],
    }
    for days, left in ((89, 7), (91, 4)):
        for table, ids in doomed.items():
            world.sql(discard.format(table), days, ids)
        world.let_a_night_pass()
        assert (
            sum(
                len(world.sql(f"SELECT FROM {table} WHERE id = ANY (%s::uuid[])", ids))
                for table, ids in doomed.items()
            )
            == left
        )
    assert world.tables_holding("Zelda") == set()
    assert world.owner.pages.read(f"{world.downtown.url}/trash").count("Stays Restore") == 3
    world.restore("forms", answered.id)
    assert kept.read(world.owner)["values"]["note"] == "a"


def test_every_kind_of_thing_in_the_trash_can_be_cleared(world, real_ids):
    tables = [name for name in trash.TRASH_KINDS if name != "memberships"]
    world.sql("DELETE FROM tasks WHERE tenant_id = %s", world.tenant_id)
    for table in tables:
        world.sql(
            f"UPDATE {table} SET deleted_at = now() - interval '91 days' WHERE tenant_id = %s",
            world.tenant_id,
        )
    world.let_a_night_pass()
    left = {
        table for table in tables if world.sql(f"SELECT FROM {table} WHERE tenant_id = %s", world.tenant_id)
    }
    assert left == {"custom_roles"}
    assert "Deleted" in world.owner.pages.read(f"{world.head_office.url}/changes")


def test_an_expired_personal_link_goes_after_30_days_and_its_recipient_stays(app, world, mailbox):
    form, address = world.form(section("facts"), NOTE, purpose="event_advance"), new_address()
    host = Table(world, "people").add(name="Lupe", email=address)
    world.manager.pages.send(f"{form.url}/recipients", {"to": f"person:{host}"})
    world.run_jobs()
    url = personal_path(text_in(mailbox.to(address)[0]))
    for days, status in ((29, 410), (31, 404)):
        world.sql(
            "UPDATE asks SET expires_at = now() - make_interval(days => %s) WHERE form_id = %s", days, form.id
        )
        world.let_a_night_pass()
        assert Pages(app).get(url).status_code == status
    assert "Lupe" in world.manager.pages.read(f"{form.url}/recipients")
