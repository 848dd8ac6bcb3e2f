from tenant_app.core import inventory
from tenant_app.core.inventory import Holding, Wipe
from tenant_app.definition.messages import Message
from tenant_app.testimonials import moderating
from tenant_app.testimonials.models import Testimonial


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
