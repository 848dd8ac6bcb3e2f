"""Logs security events: sign-ins, refused attempts, and changes to tokens and linked accounts."""

import logging

from flask import request

log = logging.getLogger(__name__)


def note(event: str, **facts: object) -> None:
    """Log an event with the caller's IP address.

    Pass only ids and fixed words, and nothing that was typed.
    """
    log.info(event, extra={"facts": {**facts, "address": request.remote_addr}})
