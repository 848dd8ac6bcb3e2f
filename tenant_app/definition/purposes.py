"""List the kinds of form, such as checklist or incident report, with the rules and defaults of each.

The list is closed, because other code relies on what each purpose promises.
"""

from dataclasses import dataclass
from typing import Literal

from tenant_app.definition.messages import Message

YEAR = 365
_MANAGERS = ("owner", "admin", "manager")
_EITHER = ("person", "supplier")


@dataclass(frozen=True)
class Purpose:
    """Holds the rules that forms of one kind must follow, and the settings that they start with."""

    name: Message
    summary: Message
    subject: Literal["none", "optional", "named", "author", "new"] = "none"
    """Whom a submission is about.

    `named` needs a person field. `author` uses one if there is one, and otherwise whoever submits. `new`
    creates a person.
    """
    once_per_subject: bool = False
    may_be_public: bool = False
    needs: tuple[str, ...] = ()
    """The form must have a required, always shown field of one of these types or their subclasses."""
    retention_days: int | None = None
    freeze: bool = False
    lock: bool = False
    receipt: bool = True
    fill: tuple[str, ...] = ()
    """The roles that may fill it in. Empty means all roles."""
    read: tuple[str, ...] = ()
    """The roles that may read its submissions. Empty means all roles."""
    about: tuple[str, ...] = ("person",)
    """The kinds of record that its subject can be."""
    sent: Literal["never", "to_people", "by_link"] = "never"
    """How it is sent out. `to_people` reaches a member in the app, and anyone else by a personal link."""
    in_review: bool = False
    """Whether it is filled and reviewed section by section."""
    is_final: bool = False
    """Whether its submissions are locked whatever the form says."""

    @property
    def defaults(self) -> dict[str, object]:
        """Return the settings that a definition has unless it gives its own."""
        plain = {name: getattr(self, name) for name in ("retention_days", "freeze", "lock", "receipt")}
        plain |= dict.fromkeys(("by_section", "review"), self.in_review)
        roles = {"fill": self.fill, "read": self.read}
        return plain | {name: {"any": list(allowed)} if allowed else None for name, allowed in roles.items()}


PURPOSES = {
    "general": Purpose(
        Message("General"),
        Message("For any form that does not fit the other kinds."),
        "optional",
        may_be_public=True,
        about=_EITHER,
    ),
    "checklist": Purpose(
        Message("Checklist or log"),
        Message("Routine checks and readings that are not about a person."),
        receipt=False,
    ),
    "incident_report": Purpose(
        Message("Incident report"),
        Message("An injury or an accident. The report can name the person involved."),
        "optional",
        # Injury records are kept for five years after the end of the year that they cover. Six years can hold
        # two leap days.
        retention_days=6 * YEAR + 2,
        lock=True,
        read=_MANAGERS,
    ),
    "write_up": Purpose(
        Message("Write-up"),
        Message("A write-up is about one person, and that person can read it."),
        "named",
        needs=("person",),
        retention_days=4 * YEAR,
        fill=_MANAGERS,
        read=_MANAGERS,
    ),
    "signature_contract": Purpose(
        Message("Agreement"),
        Message("Each person agrees to it once."),
        "author",
        once_per_subject=True,
        needs=("signature", "consent"),
        freeze=True,
        lock=True,
        sent="to_people",
    ),
    "signature_receipt": Purpose(
        Message("Receipt"),
        Message("A person confirms each time they receive something."),
        "author",
        needs=("signature", "consent"),
        retention_days=4 * YEAR,
        freeze=True,
    ),
    "evaluation": Purpose(
        Message("Evaluation"),
        Message("One for each person, with the same questions for all."),
        "author",
        once_per_subject=True,
        retention_days=2 * YEAR,
        freeze=True,
        sent="to_people",
    ),
    "public_request": Purpose(
        Message("Guest request"),
        Message("A request from a guest, such as catering or a lost item."),
        may_be_public=True,
        retention_days=YEAR,
    ),
    "testimonial": Purpose(
        Message("Testimonial"),
        Message("A guest’s answers become a quote that you can show on your site, with their permission."),
        may_be_public=True,
        needs=("textarea",),
        retention_days=3 * YEAR,
        lock=True,
        is_final=True,
        receipt=False,
    ),
    "crew_registration": Purpose(
        Message("Crew registration"),
        Message(
            "A public form. Anyone who fills it in is added to your list of people, with the shifts they "
            "pick."
        ),
        "new",
        may_be_public=True,
        retention_days=2 * YEAR,
        read=_MANAGERS,
    ),
    "absence_report": Purpose(
        Message("Absence report"),
        Message("Cancels the shifts that someone cannot work, and tells the manager."),
        "author",
        needs=("availability",),
        retention_days=YEAR,
        lock=True,
        read=_MANAGERS,
    ),
    "profile": Purpose(
        Message("Profile"),
        Message(
            "Your own extra details about each person or supplier. Filling in the form again updates "
            "their profile."
        ),
        "author",
        once_per_subject=True,
        receipt=False,
        read=_MANAGERS,
        about=_EITHER,
    ),
    "supplier_intake": Purpose(
        Message("Supplier intake"),
        Message("Sent to a supplier as a personal link, and reviewed section by section."),
        "optional",
        fill=_MANAGERS,
        read=_MANAGERS,
        about=("supplier",),
        sent="by_link",
        in_review=True,
    ),
    "event_advance": Purpose(
        Message("Event advance"),
        Message("Sent to a performer or a host as a personal link, and reviewed section by section."),
        "optional",
        retention_days=2 * YEAR,
        fill=_MANAGERS,
        about=_EITHER,
        sent="by_link",
        in_review=True,
    ),
    "onboarding": Purpose(
        Message("Setting up"),
        Message("The answers are used to set up the organization. Then the form goes to the trash."),
        lock=True,
        receipt=False,
        fill=("owner", "admin"),
        read=("owner", "admin"),
    ),
}
