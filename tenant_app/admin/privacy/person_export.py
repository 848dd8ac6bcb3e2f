"""Export all that one organization holds about a person, as far as the user who asks may read it.

That user is the person themselves, or an admin.
"""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from tenant_app.admin.privacy import person_lookup, zip_writer
from tenant_app.core import data_inventory, language
from tenant_app.core.data_inventory import DataSubject
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now
from tenant_app.definition.text import folded
from tenant_app.forms import policy
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access, accessible_workspaces
from tenant_app.submissions import attachments, submission_rights
from tenant_app.submissions.erasure import person_removal
from tenant_app.submissions.models import IS_REAL, Signature, Submission
from tenant_app.submissions.reading import timeline
from tenant_app.submissions.reading.transcript import Transcript


def account_data(user: User) -> dict[str, Any]:
    """Return the user's data that belongs to no organization, by table. Only that user may be given it."""
    tables = {}
    with scope.within(actor_id=user.id):
        for holding in data_inventory.declarations():
            columns = holding.table.c
            if "tenant_id" in columns:
                continue
            owner = columns.id if holding.model is User else columns.get("user_id")
            if owner is not None:
                tables[holding.table.name] = list(zip_writer.exportable_rows(holding, owner == user.id))
    return {"user": tables.pop("users")[0], **tables}


class PersonExport:
    """Writes one person's data into a ZIP file, counting the submissions that it includes and withholds."""

    def __init__(self, access: Access, someone: DataSubject) -> None:
        self.access, self.someone = access, someone
        self.is_own = someone.user_id == access.user.id
        self.places = {
            place.workspace.id: place
            for place in accessible_workspaces(access.user)
            if place.tenant is access.tenant
        }
        self.count = self.withheld = 0
        self.files: dict[str, str] = {}

    def write(self, pack: zip_writer.ZipWriter) -> None:
        """Write the person's rows of each table, their submissions and files, and a summary."""
        if self.is_own:
            pack.json("account.json", account_data(self.access.user))
        for holding in data_inventory.declarations():
            hidden = holding.for_admins if self.is_own else False
            if holding.whose and hidden is not True:
                rows = zip_writer.exportable_rows(holding, holding.whose(self.someone), without=hidden or ())
                pack.listing(f"{holding.table.name}.json", rows)
        pack.listing("submissions.json", self._submissions())
        for file_id, name in self.files.items():
            pack.attachment(file_id, name)
        member = next(iter(person_lookup.memberships(self.someone.user_id)), None)
        pack.json(
            "about.json",
            {
                "organization": self.access.tenant.name,
                "name": self.someone.name,
                "email": member and member.user.email,
                "exported_at": now(),
                "submissions": self.count,
            }
            | ({} if self.is_own else {"submissions_that_you_may_not_read": self.withheld}),
        )

    def _submissions(self) -> Iterator[dict[str, Any]]:
        """Yield the submissions by or about the person that the user may have, and count the others."""
        by_or_about = sa.or_(
            person_removal.is_about(self.someone), self.someone.is_user(Submission.author_id)
        )
        query = sa.select(Submission).where(IS_REAL, by_or_about).order_by(Submission.created_at)
        for submission in db.session.scalars(query.execution_options(yield_per=200)):
            reader = self.places.get(submission.workspace_id)
            if self._may_have(submission, reader):
                self.count += 1
                yield self._described(submission, reader)
            else:
                self.withheld += 1

    def _may_have(self, submission: Submission, reader: Access | None) -> bool:
        """Return whether the export may include a submission. `reader` is the user in its workspace, if any.

        An admin gets what they may read. In their own export, a person does not get what they wrote about
        someone else at a place where they no longer work.
        """
        if not self.is_own:
            return submission_rights.may_read(self.access, submission)
        if submission.deleted_at or submission.form.deleted_at:
            return False
        if submission_rights.is_about(self.access, submission):
            return not submission.is_draft or any(stage.for_subject for stage in submission.stages.values())
        return reader is not None or submission.subject_user_id == self.access.user.id or not submission.about

    def _signature(self, signature: Signature) -> dict[str, Any]:
        """Return a signature as plain data, with its IP address only if this person is the signer."""
        names = ["key", "signer", "consent", "created_at", "voided_at"]
        if folded(signature.signer or "") in self.someone.known_as:
            names.append("address")
        return {name: getattr(signature, name) for name in names}

    def _described(self, submission: Submission, reader: Access | None) -> dict[str, Any]:
        """Return a submission as plain data without withheld answers, and note its files for the export."""
        is_subject = submission.subject_user_id == self.access.user.id
        without_a_role = policy.rights(submission.form.field_policy, set(), is_subject=is_subject).unreadable
        seen = Transcript(
            submission, submission_rights.withheld_keys(reader, submission) if reader else without_a_role
        )
        lines = [line for line in seen.lines(language.preferred()) if line.kind == "answered"]
        for edition in seen.editions():
            self.files |= {file["id"]: file["name"] for file in attachments.files_in(submission, edition)}
        return {
            "id": submission.id,
            "form": seen.title,
            "version": submission.version.number,
            "location": submission.workspace.name,
            "by": seen.author,
            "is_about_them": submission.subject_id in self.someone.person_ids,
            "status": submission.status,
            "review": submission.review,
            "submitted_at": submission.submitted_at,
            "done_at": submission.submitted_at and submission.done_at,
            "in_the_trash": submission.deleted_at is not None,
            "answers": [
                {"key": line.key, "question": line.label, "text": line.text, "value": seen.answers[line.key]}
                for line in lines
            ],
            "consents": {key: consent._asdict() for key, consent in seen.consents.items()},
            "signatures": [self._signature(signature) for signature in seen.signatures],
            "history": [
                {
                    "at": event.entry.created_at,
                    "what": str(event.sentence),
                    "note": event.note,
                    "changes": event.changes,
                }
                for event in (timeline.of(reader, submission) if reader else ())
            ],
        }
