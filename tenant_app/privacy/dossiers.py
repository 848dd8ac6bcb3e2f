"""All that one organization holds about someone, as far as whoever asks for it may read it."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from tenant_app.accounts.models import User
from tenant_app.core import inventory, language, scope
from tenant_app.core.database import db, now
from tenant_app.core.inventory import Someone
from tenant_app.definition.text import folded
from tenant_app.forms import policy
from tenant_app.privacy import packing, people
from tenant_app.submissions import attachments, forgetting, rights, timeline
from tenant_app.submissions.models import IS_REAL, Submission
from tenant_app.submissions.transcript import Transcript
from tenant_app.tenants.access import Access, reachable


def account(user: User) -> dict[str, Any]:
    """What belongs to no organization. Only its user gets it."""
    found = {}
    with scope.within(actor_id=user.id):
        for holding in inventory.holdings():
            columns = holding.table.c
            owner = (
                columns.id
                if holding.model is User
                else None
                if "tenant_id" in columns
                else columns.get("user_id")
            )
            if owner is not None:
                found[holding.table.name] = list(packing.rows(holding, owner == user.id))
    return {"user": found.pop("users")[0], **found}


class Dossier:
    def __init__(self, access: Access, someone: Someone) -> None:
        self.access, self.someone = access, someone
        self.is_own = someone.user_id == access.user.id
        self.places = {one.workspace.id: one for one in reachable(access.user) if one.tenant is access.tenant}
        self.count = self.withheld = 0
        self.files: dict[str, str] = {}

    def write(self, pack: packing.Pack) -> None:
        if self.is_own:
            pack.json("account.json", account(self.access.user))
        for holding in inventory.holdings():
            hidden = holding.for_admins if self.is_own else False
            if holding.whose and hidden is not True:
                rows = packing.rows(holding, holding.whose(self.someone), without=hidden or ())
                pack.listing(f"{holding.table.name}.json", rows)
        pack.listing("submissions.json", self._submissions())
        for file_id, name in self.files.items():
            pack.attachment(file_id, name)
        member = next(iter(people.memberships(self.someone.user_id)), None)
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
        theirs = sa.or_(forgetting.is_about(self.someone), self.someone.is_user(Submission.author_id))
        query = sa.select(Submission).where(IS_REAL, theirs).order_by(Submission.created_at)
        for submission in db.session.scalars(query.execution_options(yield_per=200)):
            reader = self.places.get(submission.workspace_id)
            if self._may_have(submission, reader):
                self.count += 1
                yield self._described(submission, reader)
            else:
                self.withheld += 1

    def _may_have(self, submission: Submission, reader: Access | None) -> bool:
        """Where they no longer work, not what they wrote about someone else."""
        if not self.is_own:
            return rights.may_read(self.access, submission)
        if submission.deleted_at or submission.form.deleted_at:
            return False
        if rights.is_about(self.access, submission):
            return not submission.is_draft or any(stage.for_subject for stage in submission.stages.values())
        return reader is not None or submission.subject_user_id == self.access.user.id or not submission.about

    def _described(self, submission: Submission, reader: Access | None) -> dict[str, Any]:
        is_subject = submission.subject_user_id == self.access.user.id
        without_a_role = policy.rights(submission.form.field_policy, set(), is_subject=is_subject).unreadable
        seen = Transcript(submission, rights.withheld(reader, submission) if reader else without_a_role)
        lines = [line for line in seen.lines(language.wanted()) if line.kind == "answered"]
        self.files |= {
            one["id"]: one["name"] for some in seen.editions() for one in attachments.listed(submission, some)
        }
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
                {"key": one.key, "question": one.label, "text": one.text, "value": seen.answers[one.key]}
                for one in lines
            ],
            "consents": {key: one._asdict() for key, one in seen.consents.items()},
            "signatures": [
                {name: getattr(one, name) for name in ("key", "signer", "consent", "created_at", "voided_at")}
                | ({"address": one.address} if folded(one.signer or "") in self.someone.known_as else {})
                for one in seen.signatures
            ],
            "history": [
                {
                    "at": one.entry.created_at,
                    "what": str(one.sentence),
                    "note": one.note,
                    "changes": one.changes,
                }
                for one in (timeline.of(reader, submission) if reader else ())
            ],
        }
