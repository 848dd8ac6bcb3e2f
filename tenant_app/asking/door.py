"""The side of a personal link that its holder sees."""

from dataclasses import dataclass
from typing import Self

import sqlalchemy as sa
from flask import g, request

from tenant_app.asking import roster, sending
from tenant_app.asking.models import Ask
from tenant_app.core import language, scope, throttle
from tenant_app.core.database import db
from tenant_app.core.refusals import Gone, NotFound
from tenant_app.core.refusals import Revoked as Revoked
from tenant_app.core.settings import settings
from tenant_app.definition.messages import Message
from tenant_app.forms import versions
from tenant_app.forms.models import FormVersion
from tenant_app.submissions import subjects, writing
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Visitor
from tenant_app.tenants.models import Workspace

SENDS_AN_HOUR = 120


class Expired(Gone):
    code = "TOKEN_EXPIRED"
    message = Message("This link has expired. Ask the restaurant to send it again.")


@dataclass(frozen=True)
class Door:
    visitor: Visitor
    ask: Ask

    @classmethod
    def open(cls, token: str) -> Self:
        """Put the link's tenant in scope. Someone who happens to be signed in is a visitor all the same."""
        with scope.across_tenants("a personal link is read before its tenant is known"):
            ask = db.session.scalar(sa.select(Ask).filter_by(token_digest=sending.digest_of(token)))
        if not ask:
            raise NotFound
        scope.enter(tenant_id=ask.tenant_id, actor_id=None, source="page")
        workspace = db.session.get_one(Workspace, ask.workspace_id)
        language.fall_back_to(ask.language or workspace.tenant.language)
        if ask.revoked_at or ask.form.deleted_at or ask.record.deleted_at or not workspace.is_open:
            raise Revoked
        if ask.has_expired:
            raise Expired
        g.access = visitor = Visitor(
            workspace.tenant, workspace, request.remote_addr, identified_by="personal_link"
        )
        return cls(visitor, ask)

    def count_send(self) -> None:
        """By link, so that nobody else on the network is held up."""
        if not settings().demo:
            throttle.count("personal-link", self.ask.id, SENDS_AN_HOUR)

    def submission(self) -> Submission | None:
        """Locked."""
        known = writing.known(self.visitor, self.ask.form, self.ask.key)
        if known and (known.deleted_at or not known.by_link):
            raise Revoked
        return known

    @property
    def is_answered_otherwise(self) -> bool:
        return roster.standings(self.ask.form, [self.ask])[0].state != "waiting"

    def version(self, number: int | None = None) -> FormVersion:
        if not sending.is_sendable(self.ask.form, self.ask.workspace_id):
            raise versions.Unpublished
        version = versions.to_fill(self.ask.form, number)
        if not sending.can_go_by_link(versions.questionnaire(version.id).definition):
            raise versions.Unpublished
        return version

    def begin(self, version: FormVersion) -> Submission:
        submission, is_new = writing.start(self.visitor, self.ask.form, self.ask.key, version)
        if is_new:
            submission.by_link = True
            setattr(submission, subjects.column_for(self.ask.record), self.ask.record.id)
        return submission
