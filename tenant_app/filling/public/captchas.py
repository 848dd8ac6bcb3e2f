"""Check that a visitor to a public form is not a robot, by ALTCHA or by Cloudflare Turnstile.

ALTCHA is a small proof of work, made and checked here. Turnstile asks Cloudflare.
"""

import datetime as dt
import logging
from typing import Any

import altcha
import requests

from tenant_app.core.db.database import now
from tenant_app.core.refusals import Invalid, Unavailable
from tenant_app.core.settings import settings
from tenant_app.definition.messages import Message
from tenant_app.filling.public.models import Captcha, PublicTerms

log = logging.getLogger(__name__)

# A solution takes 256 tries on average, each of this many rounds.
COST = 1000
LIFETIME = dt.timedelta(hours=6)

FAILED = Message("We could not confirm that you are not a robot. Submit the form again.")


def kind_for(opening: PublicTerms) -> Captcha:
    """Return the captcha to use. ALTCHA steps in if the operator has taken Turnstile's keys away."""
    lacking = opening.captcha is Captcha.TURNSTILE and not settings().turnstile
    return Captcha.ALTCHA if lacking else opening.captcha


def _secret(opening: PublicTerms) -> str:
    return f"altcha:{opening.form_id}:{settings().secret_key}"


def challenge(opening: PublicTerms) -> dict[str, Any]:
    """Make an ALTCHA challenge that is valid only for this form."""
    made = altcha.create_challenge(
        "PBKDF2/SHA-256", COST, expires_at=now() + LIFETIME, hmac_secret=_secret(opening)
    )
    return made.to_dict()


def check(opening: PublicTerms, solution: str, address: str | None) -> str | None:
    """Raise `Invalid` unless the solution passes.

    ALTCHA would accept the same solution again, so this returns its signature, for the caller to mark as
    used.
    """
    match kind_for(opening):
        case Captcha.NONE:
            return None
        case Captcha.ALTCHA if altcha.verify_solution(solution, _secret(opening)).verified:
            return altcha.Payload.from_base64(solution).challenge.signature
        case Captcha.TURNSTILE if solution and _turnstile_accepts(solution, address):
            return None
    raise Invalid.at("captcha", FAILED)


def _turnstile_accepts(token: str, address: str | None) -> bool:
    turnstile = settings().turnstile
    assert turnstile
    asked = {"secret": turnstile.secret_key, "response": token, "remoteip": address}
    try:
        # A redirect would carry the secret to wherever it leads.
        url = f"{turnstile.url}/turnstile/v0/siteverify"
        return requests.post(url, asked, timeout=10, allow_redirects=False).json().get("success") is True
    except requests.RequestException as error:
        log.warning("Turnstile did not answer: %s", error)
        raise Unavailable from None
