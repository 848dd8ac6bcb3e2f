"""Limits how often something may be done, where no table holds a count."""

import hashlib
import ipaddress
from contextlib import suppress

from flask import request
from redis import RedisError

from tenant_app.core import jobs
from tenant_app.core.refusals import TooMany
from tenant_app.core.settings import settings

HOUR = 3600


def count(what: str, who: object, most_an_hour: int) -> None:
    """While Redis is away nothing is refused."""
    key = f"sidework:throttle:{what}:{hashlib.sha256(str(who).encode()).hexdigest()}"
    with suppress(RedisError):
        together = jobs.redis().pipeline()
        together.set(key, 0, ex=HOUR, nx=True)
        together.incr(key)
        together.ttl(key)
        _, done, seconds = together.execute()
        if done > most_an_hour:
            raise TooMany(seconds)


def count_visitor(what: str, most_an_hour: int) -> None:
    """By network, which a whole crew may share. Everyone in the demo does, so nothing is counted there."""
    if not settings().demo:
        count(what, network_of(request.remote_addr), most_an_hour)


def network_of(address: str | None) -> str:
    """An IPv6 subscriber has a whole /64 to choose from, so that counts as one address."""
    with suppress(ValueError):
        six = ipaddress.IPv6Address(address or "")
        return str(six.ipv4_mapped or ipaddress.IPv6Network((int(six), 64), strict=False))
    return address or ""
