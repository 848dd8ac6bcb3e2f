"""The permissions to print, design, create and delete documents, and to manage their variables."""

from tenant_app.core.authorization import MANAGERS, Permission, Realm, Role
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import capabilities

USE_DOCUMENTS = Permission("documents.use", MANAGERS | {Role.CREW}, only_reads=True, realm=Realm.BOTH)
DESIGN = Permission("documents.design", MANAGERS, realm=Realm.BOTH, needs=USE_DOCUMENTS)
CREATE_DOCUMENTS = Permission("documents.create", MANAGERS, realm=Realm.BOTH, needs=DESIGN)
DELETE_DOCUMENTS = Permission("documents.delete", MANAGERS, realm=Realm.BOTH, needs=DESIGN)
MANAGE_VARIABLES = Permission("variables.manage", MANAGERS, realm=Realm.BOTH, needs=USE_DOCUMENTS)

DOCUMENTS_RECORD_KIND = capabilities.RecordKind(
    "documents",
    Message("Documents"),
    CREATE_DOCUMENTS,
    USE_DOCUMENTS,
    DESIGN,
    DELETE_DOCUMENTS,
    Message("Read lets them make PDFs."),
)
"""What a custom role can be allowed to do with documents."""
VARIABLES_RECORD_KIND = capabilities.RecordKind(
    "variables", Message("Variables"), None, None, MANAGE_VARIABLES, None
)
"""What a custom role can be allowed to do with variables."""
