"""Adds the demo's testimonial form, some made-up quotes, and a widget that shows the approved ones."""

from tenant_app.core.db import scope
from tenant_app.filling.public import public_links
from tenant_app.forms import publishing
from tenant_app.organizations.tenants.access import Access
from tenant_app.testimonials import guest_quotes, moderation
from tenant_app.testimonials.widgets import widget_setup

_QUOTES = (
    ("Sample guest", 5, "We came for a birthday. The mole was the best that I have had in years."),
    ("Clienta de ejemplo", 5, "Me atendieron en español y tuvieron mucho cuidado con mi alergia."),
    ("Sample regular", 4, "Good tacos, and worth the wait on a Friday."),
    ("Sample visitor", 2, "The soup was cold, though they replaced it at once."),
)


def seed(manager: Access) -> None:
    with scope.within(actor_id=manager.user.id):
        form = guest_quotes.new_form(manager, manager.tenant.name, {}, alert=True)
        publishing.publish(manager, form)
        public_links.share(form)
        keys = ("customer_name", "rating", "content")
        *ids, _pending = (
            moderation.add(manager, dict(zip(keys, quote, strict=True))).id for quote in _QUOTES
        )
        moderation.apply_step_to_each(manager, dict.fromkeys(ids), "approved")
        widget_setup.set_testimonials(
            manager, widget_setup.create(manager, widget_setup.WidgetSettings(name="Home page")), ids, ids[:1]
        )
