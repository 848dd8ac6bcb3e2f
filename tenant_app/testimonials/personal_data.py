"""Declare that testimonials hold personal data, and are erased or held along with their submissions."""

import sqlalchemy as sa

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding, Wipe
from tenant_app.definition.messages import Message
from tenant_app.submissions import holds
from tenant_app.submissions.models import Submission
from tenant_app.testimonials import moderating
from tenant_app.testimonials.models import Testimonial
from tenant_app.trash import emptying


def _wipe(wipe: Wipe) -> None:
    if wipe.is_whole:
        moderating.erase(wipe.ids)


inventory.register(
    Holding(
        Testimonial,
        Message("Testimonials. One that came from a form goes with its submission."),
        wipe=_wipe,
        secret=("token",),
    )
)
emptying.NEEDED["testimonials"].append(
    sa.exists().where(Submission.id == Testimonial.submission_id, holds.IS_HELD)
)
