"""Who got in, who did not, and what changed about the ways in. Only ids and fixed words go here."""

import logging

from flask import request

log = logging.getLogger(__name__)


def note(event: str, **facts: object) -> None:
    log.info(event, extra={"facts": {**facts, "address": request.remote_addr}})
