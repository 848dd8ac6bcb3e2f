"""List every table in the change log: what it is called, what names its rows, and who sees their history."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tenant_app.accounts.models import ApiToken, Identity, User
from tenant_app.actions.models import Action
from tenant_app.asking.models import Ask
from tenant_app.audit.models import Erased
from tenant_app.builder.models import SavedField
from tenant_app.core.access import ADMINS, MANAGERS, Permission, Realm
from tenant_app.core.database import Audited
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text
from tenant_app.directory.models import DataRules, Lookalike, Patch, ShiftClaim
from tenant_app.directory.tables import TABLES, Table
from tenant_app.documents import system
from tenant_app.documents.models import Document, DocumentVersion, Layout, Switch, Variable
from tenant_app.documents.permissions import DESIGN, MANAGE_VARIABLES
from tenant_app.exports.models import Export
from tenant_app.forms.models import Form, FormVersion, Override
from tenant_app.forms.permissions import BUILD
from tenant_app.inbox.models import SavedView
from tenant_app.manual.articles import WRITE_MANUAL
from tenant_app.manual.models import Article
from tenant_app.notices.models import Alert, Wording
from tenant_app.organizing.models import Filing, Folder, Tag
from tenant_app.public.models import Link, Opening
from tenant_app.routines.models import OpeningHours, Routine
from tenant_app.routines.permissions import READ_ROUTINES
from tenant_app.starters.models import Starter
from tenant_app.submissions.models import Hold, Signature, Stage, Submission
from tenant_app.tablets.models import Pin, Tablet
from tenant_app.tenants.models import CustomRole, Membership, Plan, Sender, Tenant, Workspace
from tenant_app.testimonials.models import Testimonial
from tenant_app.webhooks.models import Webhook
from tenant_app.widgets.models import Widget

READ_LOG = Permission("change_log.read", ADMINS, only_reads=True, realm=Realm.BOTH)


@dataclass(frozen=True)
class Kind:
    """Says how the change log presents one table. `permission` is needed to open a row's history."""

    model: type[Audited]
    label: Message
    title: Callable[[Any], Text] | str | None = None
    """A function that returns a row's name, or the column that refers to the row whose name it borrows."""
    permission: Permission = READ_LOG

    @property
    def name(self) -> str:
        return str(self.model.__tablename__)


def _name(row: Any) -> str:
    return str(row.name)


def _to_read_history(table: Table) -> Permission:
    """Return the permission for a directory record's history.

    Crew may read some tables, but not who edited.
    """
    return table.permission("read" if table.permission("read").roles == MANAGERS else "update")


def _system_variable(switch: Switch) -> str:
    return str(known.label) if (known := system.VARIABLES.get(switch.key)) else switch.key


KINDS = {
    kind.name: kind
    for kind in (
        Kind(Tenant, Message("Organization"), _name),
        Kind(Workspace, Message("Workspace"), _name),
        Kind(Membership, Message("Member"), "user_id"),
        Kind(CustomRole, Message("Role"), _name),
        Kind(Plan, Message("Plan"), _name),
        Kind(User, Message("User"), lambda user: user.display_name),
        Kind(Identity, Message("Linked account"), "user_id"),
        Kind(ApiToken, Message("API token"), "user_id"),
        *(Kind(table.model, table.one, table.title, _to_read_history(table)) for table in TABLES.values()),
        Kind(DataRules, Message("Data rules"), lambda rules: str(TABLES[rules.table_name].label)),
        Kind(Patch, Message("Change that needs approval"), lambda patch: str(TABLES[patch.table_name].label)),
        Kind(Lookalike, Message("Possible duplicate"), "person_id"),
        Kind(ShiftClaim, Message("Claim on a shift"), "person_id"),
        Kind(Ask, Message("Recipient of a form"), "form_id"),
        Kind(Article, Message("Article"), lambda article: article.title, WRITE_MANUAL),
        Kind(Tablet, Message("Tablet"), _name),
        Kind(Pin, Message("PIN"), "user_id"),
        Kind(Form, Message("Form"), lambda form: form.title, BUILD),
        Kind(FormVersion, Message("Version of a form"), "form_id", BUILD),
        Kind(Override, Message("Override"), "form_id", BUILD),
        Kind(Link, Message("Public link"), "form_id", BUILD),
        Kind(Opening, Message("Limits of a public link"), "form_id", BUILD),
        Kind(Layout, Message("Print layout"), "form_id", BUILD),
        Kind(Document, Message("Document"), lambda document: document.title, DESIGN),
        Kind(DocumentVersion, Message("Version of a document"), "document_id", DESIGN),
        Kind(Variable, Message("Variable"), lambda variable: variable.label, MANAGE_VARIABLES),
        Kind(Switch, Message("System variable"), _system_variable),
        Kind(Starter, Message("Starter"), lambda starter: starter.title, BUILD),
        Kind(Filing, Message("Folder and tags"), None, BUILD),
        Kind(Folder, Message("Folder"), _name),
        Kind(Tag, Message("Tag"), _name),
        Kind(SavedField, Message("Saved field"), lambda saved: saved.definition["label"]),
        Kind(Routine, Message("Routine"), "form_id", READ_ROUTINES),
        Kind(OpeningHours, Message("Opening hours"), "workspace_id"),
        Kind(Submission, Message("Submission"), "form_id"),
        Kind(Stage, Message("Section"), "submission_id"),
        Kind(Signature, Message("Signature"), "submission_id"),
        Kind(Hold, Message("Legal hold"), "submission_id"),
        Kind(Erased, Message("Erasure of a person")),
        Kind(Action, Message("Corrective action"), "submission_id"),
        Kind(Testimonial, Message("Testimonial"), lambda testimonial: testimonial.customer_name),
        Kind(Widget, Message("Widget"), _name),
        Kind(SavedView, Message("Saved view"), _name),
        Kind(Export, Message("Export"), "form_id"),
        Kind(Alert, Message("Alert"), _name),
        Kind(Webhook, Message("Webhook"), "form_id"),
        Kind(Sender, Message("Sender of mail")),
        Kind(Wording, Message("Wording of mail")),
    )
}

POINTS_AT = {
    column: KINDS[table]
    for table, columns in {
        "users": "user_id assignee_id delegate_id witness_id published_by_id edited_by_id",
        "people": "person_id",
        "forms": "form_id copy_of_id",
        "documents": "document_id",
        "submissions": "submission_id",
        "workspaces": "workspace_id exceptions withdrawn_from",
        "custom_roles": "custom_role_ids",
        "folders": "parent_id folder_id",
        "tags": "tag_ids",
    }.items()
    for column in columns.split()
}
"""By column name, the table to which that column's ids refer."""
