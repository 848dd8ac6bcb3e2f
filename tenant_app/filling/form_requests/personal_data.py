"""Declare the personal data and secrets in form requests, for export and erasure."""

from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.filling.form_requests.models import FormRequest

DECLARATIONS = (
    TableDeclaration(
        FormRequest,
        Message("Who each form was sent to, and their personal links."),
        whose=lambda someone: FormRequest.subject_id.in_(someone.person_ids),
        secret=("token_digest", "sealed_token"),
    ),
)
