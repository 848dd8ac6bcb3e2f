"""The inputs of the settings pages."""

import functools
import zoneinfo

from flask_wtf.file import FileField
from wtforms import BooleanField, ColorField, RadioField, SelectField, TimeField
from wtforms.validators import InputRequired, Regexp

from tenant_app.core import inputs
from tenant_app.core.access import Role
from tenant_app.definition.messages import Message
from tenant_app.tenants.models import DEFAULT_CUTOFF

_REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


@functools.cache
def _time_zones() -> dict[str, str]:
    names = sorted(name for name in zoneinfo.available_timezones() if name.partition("/")[0] in _REGIONS)
    return {name: name.replace("_", " ").replace("/", " / ") for name in ("UTC", *names)}


def _time_zone() -> SelectField:
    return SelectField(Message("Time zone"), choices=_time_zones)


class FirstOwner(inputs.PageForm):
    organization = inputs.line(Message("Name of your restaurant or group"))
    name = inputs.line(Message("Your name"))
    email = inputs.email_address(Message("Your e-mail"))
    time_zone = _time_zone()


class WorkspaceSettings(inputs.PageForm):
    name = inputs.line(Message("Name"))
    address = inputs.line(Message("Address"), required=False, length=300)
    time_zone = _time_zone()
    day_cutoff = TimeField(
        Message("The business day ends at"),
        [InputRequired()],
        default=DEFAULT_CUTOFF,
        description=Message(
            "A closing list sent after midnight and before this time counts for the evening."
        ),
    )


class TenantSettings(inputs.PageForm):
    name = inputs.line(Message("Name"))
    language = inputs.language_choice(
        description=Message("For invitations, and for anyone whose browser asks for another language.")
    )
    color = ColorField(
        Message("Color"),
        [Regexp(r"#[0-9a-fA-F]{6}\Z", message=Message("Choose a color."))],
        description=Message("Pages and PDFs use it, darkened if text in it would be hard to read."),
    )
    logo = FileField(Message("Logo"), render_kw={"accept": "image/png,image/jpeg,image/webp,image/gif"})
    remove_logo = BooleanField(Message("Remove the logo"))


class RoleChoice(inputs.PageForm):
    role = RadioField(Message("Role"), choices=list(Role), coerce=Role, default=Role.CREW)


class Invitation(RoleChoice):
    email = inputs.email_address(Message("E-mail"))
    name = inputs.line(Message("Name"), required=False)
