"""Adds the demo's testimonial form, some made-up quotes, and a widget that shows the approved ones."""

from tenant_app.core import scope
from tenant_app.forms import publishing
from tenant_app.public import links
from tenant_app.tenants.access import Access
from tenant_app.testimonials import collecting, moderating
from tenant_app.widgets import arranging

_QUOTES = (
    ("Sample guest", 5, "We came for a birthday. The mole was the best that I have had in years."),
    ("Clienta de ejemplo", 5, "Me atendieron en español y tuvieron mucho cuidado con mi alergia."),
    ("Sample regular", 4, "Good tacos, and worth the wait on a Friday."),
    ("Sample visitor", 2, "The soup was cold, though they replaced it at once."),
)


def seed(manager: Access) -> None:
    with scope.within(actor_id=manager.user.id):
        form = collecting.new_form(manager, manager.tenant.name, {}, alert=True)
        publishing.publish(manager, form)
        links.share(form)
        keys = ("customer_name", "rating", "content")
        *ids, _pending = (
            moderating.add(manager, dict(zip(keys, quote, strict=True))).id for quote in _QUOTES
        )
        moderating.take_each(manager, dict.fromkeys(ids), "approved")
        arranging.pick(
            manager, arranging.create(manager, arranging.WidgetSettings(name="Home page")), ids, ids[:1]
        )
