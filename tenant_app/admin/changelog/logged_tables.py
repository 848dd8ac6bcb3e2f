"""List every table in the change log: what it is called, what names its rows, and who sees their history."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tenant_app.assistant.manual.articles import WRITE_MANUAL
from tenant_app.assistant.manual.models import Article
from tenant_app.builder.models import SavedField
from tenant_app.core.authorization import ADMINS, MANAGERS, Permission, Realm
from tenant_app.core.db.database import Audited
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text
from tenant_app.directory.models import DataRules, Lookalike, Patch, ShiftClaim
from tenant_app.directory.tables import TABLES, Table
from tenant_app.documents import system
from tenant_app.documents.models import Document, DocumentVersion, PrintLayout, SystemVariableSwitch, Variable
from tenant_app.documents.permissions import DESIGN, MANAGE_VARIABLES
from tenant_app.filling.form_requests.models import FormRequest
from tenant_app.filling.public.models import PublicLink, PublicTerms
from tenant_app.filling.tablets.models import Pin, Tablet
from tenant_app.forms.models import Form, FormVersion, Override
from tenant_app.forms.permissions import BUILD
from tenant_app.library.starters.models import Starter
from tenant_app.notifications.notices.models import Alert, Wording
from tenant_app.notifications.webhooks.models import Webhook
from tenant_app.operations.actions.models import Action
from tenant_app.operations.routines.models import OpeningHours, Routine
from tenant_app.operations.routines.permissions import READ_ROUTINES
from tenant_app.organizations.accounts.models import ApiToken, Identity, User
from tenant_app.organizations.tenants.models import CustomRole, Membership, Plan, Sender, Tenant, Workspace
from tenant_app.recordkeeping.audit.models import ErasedPerson
from tenant_app.recordkeeping.folders.models import Filing, Folder, Tag
from tenant_app.results.exports.models import Export
from tenant_app.results.inbox.models import SavedView
from tenant_app.submissions.models import LegalHold, SectionRecord, Signature, Submission
from tenant_app.testimonials.models import Testimonial
from tenant_app.testimonials.widgets.models import Widget

READ_LOG = Permission("change_log.read", ADMINS, only_reads=True, realm=Realm.BOTH)


@dataclass(frozen=True)
class LoggedTable:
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


def _system_variable(switch: SystemVariableSwitch) -> str:
    return str(known.label) if (known := system.VARIABLES.get(switch.key)) else switch.key


LOGGED_TABLES = {
    kind.name: kind
    for kind in (
        LoggedTable(Tenant, Message("Organization"), _name),
        LoggedTable(Workspace, Message("Location or head office"), _name),
        LoggedTable(Membership, Message("Member"), "user_id"),
        LoggedTable(CustomRole, Message("Role"), _name),
        LoggedTable(Plan, Message("Plan"), _name),
        LoggedTable(User, Message("User"), lambda user: user.display_name),
        LoggedTable(Identity, Message("Linked account"), "user_id"),
        LoggedTable(ApiToken, Message("API token"), "user_id"),
        *(
            LoggedTable(table.model, table.one, table.title, _to_read_history(table))
            for table in TABLES.values()
        ),
        LoggedTable(DataRules, Message("Data rules"), lambda rules: str(TABLES[rules.table_name].label)),
        LoggedTable(
            Patch, Message("Change that needs approval"), lambda patch: str(TABLES[patch.table_name].label)
        ),
        LoggedTable(Lookalike, Message("Possible duplicate"), "person_id"),
        LoggedTable(ShiftClaim, Message("Claim on a shift"), "person_id"),
        LoggedTable(FormRequest, Message("Recipient of a form"), "form_id"),
        LoggedTable(Article, Message("Article"), lambda article: article.title, WRITE_MANUAL),
        LoggedTable(Tablet, Message("Tablet"), _name),
        LoggedTable(Pin, Message("PIN"), "user_id"),
        LoggedTable(Form, Message("Form"), lambda form: form.title, BUILD),
        LoggedTable(FormVersion, Message("Version of a form"), "form_id", BUILD),
        LoggedTable(Override, Message("Override"), "form_id", BUILD),
        LoggedTable(PublicLink, Message("Public link"), "form_id", BUILD),
        LoggedTable(PublicTerms, Message("Limits of a public link"), "form_id", BUILD),
        LoggedTable(PrintLayout, Message("Print layout"), "form_id", BUILD),
        LoggedTable(Document, Message("Document"), lambda document: document.title, DESIGN),
        LoggedTable(DocumentVersion, Message("Version of a document"), "document_id", DESIGN),
        LoggedTable(Variable, Message("Variable"), lambda variable: variable.label, MANAGE_VARIABLES),
        LoggedTable(SystemVariableSwitch, Message("System variable"), _system_variable),
        LoggedTable(Starter, Message("Starter"), lambda starter: starter.title, BUILD),
        LoggedTable(Filing, Message("Folder and tags"), None, BUILD),
        LoggedTable(Folder, Message("Folder"), _name),
        LoggedTable(Tag, Message("Tag"), _name),
        LoggedTable(SavedField, Message("Saved field"), lambda saved: saved.definition["label"]),
        LoggedTable(Routine, Message("Routine"), "form_id", READ_ROUTINES),
        LoggedTable(OpeningHours, Message("Opening hours"), "workspace_id"),
        LoggedTable(Submission, Message("Submission"), "form_id"),
        LoggedTable(SectionRecord, Message("Section"), "submission_id"),
        LoggedTable(Signature, Message("Signature"), "submission_id"),
        LoggedTable(LegalHold, Message("Legal hold"), "submission_id"),
        LoggedTable(ErasedPerson, Message("Erasure of a person")),
        LoggedTable(Action, Message("Corrective action"), "submission_id"),
        LoggedTable(Testimonial, Message("Testimonial"), lambda testimonial: testimonial.customer_name),
        LoggedTable(Widget, Message("Widget"), _name),
        LoggedTable(SavedView, Message("Saved view"), _name),
        LoggedTable(Export, Message("Export"), "form_id"),
        LoggedTable(Alert, Message("Alert"), _name),
        LoggedTable(Webhook, Message("Webhook"), "form_id"),
        LoggedTable(Sender, Message("Sender of mail")),
        LoggedTable(Wording, Message("Wording of mail")),
    )
}

REFERENCED_TABLES = {
    column: LOGGED_TABLES[table]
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
