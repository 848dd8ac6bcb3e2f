"""Check the change log for gaps each night, and mail the admins when there are new ones."""

import logging

from flask_babel import gettext

from tenant_app.audit import gaps
from tenant_app.core.events import Event
from tenant_app.core.scheduler import NIGHT_BEGAN
from tenant_app.tenants import organizations, telling
from tenant_app.tenants.listeners import TENANT_NIGHT

log = logging.getLogger(__name__)

GAPS_FOUND = Event("change_log.gaps_found")


@NIGHT_BEGAN.listener(name="look_for_gaps")
@TENANT_NIGHT.listener(name="look_for_gaps")
def look_for_gaps() -> None:
    """Check one tenant. `TENANT_NIGHT` leaves out the system tenant, which `NIGHT_BEGAN` covers."""
    if count := gaps.find_new():
        log.warning(
            "Rows of tenant %s were changed with no entry in the log: %d",
            organizations.head_office().tenant_id,
            count,
        )
        GAPS_FOUND.emit()


@GAPS_FOUND.listener(name="report_gaps")
def report_gaps() -> None:
    telling.mail_admins(
        lambda: telling.Letter(
            gettext("Changes are missing from the change log"),
            [
                gettext(
                    "Some records were changed in the database in a way that went round the log. "
                    "Ask whoever runs Sidework for you."
                )
            ],
            gettext("See which"),
            "changelog.index",
        )
    )
