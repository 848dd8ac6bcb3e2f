"""Declare the permissions for building, filling and reviewing forms, and offer them to custom roles."""

from tenant_app.core.authorization import ADMINS, MANAGERS, Permission, Realm, Role
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import capabilities

READ_FORMS = Permission("forms.read", MANAGERS | {Role.VIEWER}, only_reads=True, realm=Realm.BOTH)
CREATE_FORMS = Permission("forms.create", MANAGERS, realm=Realm.BOTH, needs=READ_FORMS)
BUILD = Permission("forms.build", MANAGERS, realm=Realm.BOTH, needs=READ_FORMS)
DELETE_FORMS = Permission("forms.delete", MANAGERS, realm=Realm.BOTH, needs=READ_FORMS)
OVERRIDE_FREEZE = Permission("forms.override_freeze", ADMINS, realm=Realm.BOTH)

FILL = Permission("forms.fill", MANAGERS | {Role.CREW}, realm=Realm.BOTH)
READ_RESULTS = Permission("forms.results", MANAGERS | {Role.VIEWER}, only_reads=True, needs=READ_FORMS)
REVIEW = Permission("forms.review", MANAGERS, needs=READ_RESULTS)
DELETE_SUBMISSIONS = Permission("submissions.delete", MANAGERS, needs=REVIEW)

FORMS_RECORD_KIND = capabilities.RecordKind(
    "forms",
    Message("Forms"),
    CREATE_FORMS,
    READ_FORMS,
    BUILD,
    DELETE_FORMS,
    Message("Update lets them edit, publish and share forms."),
)
"""What a custom role can be allowed to do with forms."""
SUBMISSIONS_RECORD_KIND = capabilities.RecordKind(
    "submissions",
    Message("Submissions"),
    FILL,
    READ_RESULTS,
    REVIEW,
    DELETE_SUBMISSIONS,
    Message("Create lets them fill in forms. Update lets them review and correct submissions."),
)
"""What a custom role can be allowed to do with submissions."""
