"""Declare that testimonials hold personal data, and are erased or held along with their submissions."""

import sqlalchemy as sa

from tenant_app.core.data_inventory import AnswerWipe, TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.models import Submission
from tenant_app.testimonials import moderation, testimonial_photos
from tenant_app.testimonials.models import Testimonial


def _wipe(wipe: AnswerWipe) -> None:
    if wipe.is_whole:
        moderation.erase(wipe.ids)


DECLARATIONS = (
    TableDeclaration(
        Testimonial,
        Message("Testimonials. A testimonial from a form is erased along with its submission."),
        wipe=_wipe,
        secret=("token",),
        folders=(testimonial_photos.FOLDER,),
    ),
)

KEEP_IN_TRASH: dict[str, list[sa.ColumnElement[bool]]] = {
    "testimonials": [sa.exists().where(Submission.id == Testimonial.submission_id, legal_holds.IS_HELD)],
}
"""By table, the conditions under which a row stays when the trash is emptied."""
BEFORE_PURGE = {"testimonials": testimonial_photos.delete_files}
"""By table, what is done just before its rows are deleted from the trash."""
