"""For each operation of the API, the records and the state that it needs in order to succeed."""

import io
import itertools
import uuid
from dataclasses import dataclass, field
from functools import cached_property

from tenant_app.core.authorization import Role
from tenant_app.definition.fields import FIELD_TYPES, Question
from tenant_app.directory.data_rules import TableRuleSet
from tenant_app.directory.tables import TABLES
from tests.support import world as sample
from tests.support.clients import data_of
from tests.support.directory import Table, claim, slot, starter
from tests.support.documents import Doc, text, use
from tests.support.pictures import photo
from tests.support.routines import Routine
from tests.support.world import NOTE, fresh, section

QUESTIONS = [name for name, kind in FIELD_TYPES.items() if issubclass(kind, Question)]
REQUIRED = {"consent": True, "signature": {"ink": "M1 1L90 90"}}
RECORDS = {
    "people": {"name": "Ana"},
    "contacts": {"name": "Plumber", "phone": "911"},
    "suppliers": {"name": "Green"},
    "products": {"name": "Queso"},
    "time_slots": {"day": "2031-01-01", "starts": "16:00", "ends": "22:00", "station": "line", "places": 1},
    "person_tags": {"name": "Grill", "kind": "skills"},
}


@dataclass
class Scene:
    ids: dict = field(default_factory=dict)
    """Parts of the address, where the usual ones will not do."""
    given: dict = field(default_factory=dict)
    """Its body or query, beyond the document's examples."""
    keys: list = field(default_factory=list)
    """Real names for the entries of a free-form object, such as `values`."""
    by: sample.Person | None = None


class Scenes:
    """A public method is named after its operation's view. It is called again after each success."""

    def __init__(self, world, ids):
        self._world, self._owner, self._ids, self._count = world, world.owner, ids, itertools.count()
        self._place, self._tables = world.downtown.api, itertools.cycle(RECORDS)
        self._form = world.form(NOTE, *map(fresh, QUESTIONS), assistant=True)
        self._plain = world.form(NOTE, fresh("image"))

    def _sent(self, form=None, by=None, **body):
        return (form or self._plain).send(by or self._world.crew, {}, **body)

    def _about(self, sent, **given):
        return Scene({"submission_id": sent.id}, given)

    def _answering(self, **ids):
        return Scene({"form_id": self._form.id, **ids}, {"values": REQUIRED}, QUESTIONS)

    def create_submission(self):
        scene = self._answering()
        scene.given["idempotency_key"] = uuid.uuid4().hex
        return scene

    def assist(self):
        return self._answering()

    def save_submission(self):
        return self._answering(submission_id=self._sent(self._form, self._owner, submit=False).id)

    submit = save_submission

    def correct_submission(self):
        sent = self._plain.send(self._world.crew, {"note": "First"})
        return Scene({"submission_id": sent.id}, {"values": {"note": "Second"}})

    def upload_file(self):
        draft = self._sent(by=self._owner, submit=False)
        return Scene({"submission_id": draft.id, "key": "image"}, {"file": photo()})

    def read_file(self):
        ids = self.upload_file().ids
        saved = self._upload(f"{self._place}/submissions/{ids['submission_id']}/files/image")
        return Scene(ids | {"file_id": saved["values"]["image"][0]["id"]})

    def _upload(self, url):
        return data_of(self._owner.api.post(url, data={"file": (io.BytesIO(photo()), "photo.jpg")}), 201)

    def poll_pdf(self):
        waiting = self._owner.api.get(f"{self._sent().api}/pdf")
        return Scene({"render_id": waiting.location[-36:]})

    @cached_property
    def _token(self):
        token = self._form.share(self._owner)
        self._world.sql("UPDATE openings SET per_hour = 10000 WHERE form_id = %s", self._form.id)
        return token

    def read_public_form(self):
        return Scene({"token": self._token})

    challenge = read_public_form

    def create_public_submission(self):
        scene = self.create_submission()
        scene.ids["token"] = self._token
        return scene

    def save_public_submission(self):
        url = f"/api/v1/public/forms/{self._token}/submissions"
        draft = self._owner.made(url, idempotency_key=uuid.uuid4().hex)
        return self._answering(token=self._token, submission_id=draft)

    submit_public_submission = save_public_submission

    def upload_public_file(self):
        return Scene(self.save_public_submission().ids | {"key": "image"}, {"file": photo()})

    def review_submission(self):
        return self._about(self._sent(), review="approved")

    def review_several(self):
        return Scene(given={"ids": [self._sent().id], "step": "approved"})

    def delete_submissions(self):
        return Scene(given={"ids": [self._sent().id]})

    def hold_submission(self):
        return self._about(self._sent())

    anonymize_submission = archive_submission = trash_submission = hold_submission

    def release_submission(self):
        self._owner.api.put(f"{(sent := self._sent()).api}/hold", json={"reason": "A claim"})
        return self._about(sent)

    def restore_submission(self):
        self._owner.api.delete((sent := self._sent()).api)
        return self._about(sent)

    def delegate_draft(self):
        return self._about(self._sent(by=self._owner, submit=False), user_id=str(self._world.crew.id))

    @cached_property
    def _write_up(self):
        facts = section("facts"), fresh("person") | {"required": True}
        form = self._world.form(*facts, section("reply", filled_by="subject"), NOTE, purpose="write_up")
        subject = self._world.member(Role.CREW)
        return form, subject, self._world.person("Luis", subject)

    def _reply(self, by, **given):
        form, _, person_id = self._write_up
        sent = form.send(self._world.manager, {"person": person_id})
        return Scene({"submission_id": sent.id, "key": "reply"}, given, by=by)

    def submit_section(self):
        return self._reply(self._write_up[1], values={"note": "The bus was late."})

    def assign_section(self):
        return self._reply(self._write_up[1], user_id=str(self._world.crew.id))

    def ask_witness(self):
        return self._reply(self._owner, user_id=str(self._world.crew.id))

    def record_refusal(self):
        return self._reply(self._owner)

    def assign_action(self):
        return Scene(given={"assignee_id": str(self._world.crew.id)})

    def add_action_photo(self):
        return Scene(given={"file": photo()})

    def read_action_photo(self):
        action = self._upload(f"{self._place}/actions/{self._ids['action_id']}/photos")
        return Scene({"file_id": action["steps"][-1]["photo_id"]})

    @cached_property
    def _intake(self):
        return starter(self._world, "supplier-intake")

    def send_form(self):
        return Scene({"form_id": self._intake.id}, {"suppliers": [self._ids["supplier_id"]]})

    def list_recipients(self):
        return Scene({"form_id": self._intake.id})

    def use_starter(self):
        return Scene({"starter": "manager-audit"})

    def _no_exports_wait(self):
        """Only a few may."""
        others = "DELETE FROM exports WHERE tenant_id = %s AND id <> %s"
        self._world.sql(others, self._world.tenant_id, self._ids["export_id"])
        return Scene()

    export_csv = export_xlsx = begin_export = _no_exports_wait

    def begin_binder(self):
        self._no_exports_wait()
        return Scene(given={"form_ids": [self._plain.id]})

    @cached_property
    def _letter(self):
        kinds = [use(kind, kind) for kind in ("text", "number", "date", "currency", "boolean", "image")]
        return Doc.published(
            self._world, text("{text} {number} {date} {currency} {boolean}"), variables=kinds
        )

    def render_document(self):
        keys = [one["key"] for one in self._letter.read()["content"]["variables"]]
        return Scene({"document_id": self._letter.id}, {"values": {}}, keys)

    def poll_print(self):
        return Scene({"print_id": self._letter.ask().location[-36:]})

    def create_record(self):
        """Each table in turn."""
        values = dict(RECORDS[name := next(self._tables)])
        for key in values.keys() & {"name", "station"}:
            values[key] += f" {next(self._count)}"
        return Scene({"table_name": name}, {"values": values}, [one.key for one in TABLES[name].columns])

    def change_record(self):
        scene = self.create_record()
        table = Table(self._world, scene.ids["table_name"])
        scene.ids["record_id"] = record_id = table.add(**scene.given["values"])
        scene.given["version"] = table.record(record_id)["version"]
        return scene

    def trash_record(self):
        scene = self.change_record()
        return Scene(scene.ids, {"version": scene.given["version"]})

    def list_records(self):
        return Scene({"table_name": next(self._tables)})

    def propose_rules(self):
        version = data_of(self._owner.api.get(f"{self._place}/directory/contacts/rules"))["version"]
        return Scene(given={"version": version}, keys=list(TableRuleSet().flat(TABLES["contacts"])))

    def decide_patch(self):
        present = data_of(self._owner.api.get(f"{self._place}/directory/suppliers/rules"))["rules"]
        wanted = {"notes.read_only": not present["notes.read_only"]}
        patch = data_of(Table(self._world, "suppliers").propose(wanted), 202)
        return Scene({"patch_id": patch["id"]})

    def claim_shift(self):
        return Scene({"slot_id": slot(self._world, ahead=4 + next(self._count))}, by=self._world.crew)

    def withdraw_claim(self):
        made = data_of(claim(self._world, self._world.crew, self.claim_shift().ids["slot_id"]))
        return Scene({"claim_id": made["id"]}, by=self._world.crew)

    def decide_claim(self):
        return Scene(self.withdraw_claim().ids)

    def pick_testimonials(self):
        return Scene(given={"ids": [self._ids["testimonial_id"]]})

    def set_testimonial_photo(self):
        return Scene(given={"file": photo()})

    def read_testimonial_photo(self):
        url = f"{self._place}/testimonials/{self._ids['testimonial_id']}/photo"
        data_of(self._owner.api.post(url, data={"file": (io.BytesIO(photo()), "photo.jpg")}))
        return Scene()

    def _offered(self):
        form = self._world.form(NOTE, place=self._world.head_office)
        data_of(self._owner.api.put(f"{form.api}/rollout", json={"locations": "all", "may_copy": True}))
        return form

    def _at_head_office(self, **ids):
        return Scene({"workspace_id": self._world.head_office.id, **ids}, {"locations": "all"})

    def roll_form_out(self):
        return self._at_head_office(form_id=self._offered().id)

    def roll_routine_out(self):
        return self._at_head_office(routine_id=Routine(self._owner, self._offered()).id)

    def take_own_copy(self):
        return Scene({"form_id": self._offered().id})
