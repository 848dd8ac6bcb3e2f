"""Sign users in through OpenID Connect providers, using discovery, the code flow, PKCE and a nonce."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.flask_client import OAuth
from flask import Flask, Response, current_app, session, url_for
from joserfc.errors import JoseError

from tenant_app.core.refusals import Refusal, Unavailable, found
from tenant_app.core.settings import Settings, settings
from tenant_app.core.web.site_urls import external_url, is_on_this_machine
from tenant_app.definition.messages import Message
from tenant_app.definition.text import single_line

log = logging.getLogger(__name__)


class ProviderRefused(Refusal):
    """Is raised when the provider declines the sign-in, or its reply fails a check."""

    message = Message("The sign-in service did not sign you in. Try again.")


@dataclass(frozen=True)
class Claims:
    """Holds what a provider says about the user. An address that it has not verified is left out."""

    issuer: str
    subject: str
    verified_email: str | None
    name: str


def labels() -> dict[str, str]:
    """Return the label to show for each provider, by its name in the settings."""
    return {name: provider.label or name.title() for name, provider in settings().oidc.items()}


def label_of(issuer: str) -> str:
    """Return the label of the provider with this issuer, or the issuer if none is configured."""
    return next((labels()[name] for name, known in settings().oidc.items() if known.issuer == issuer), issuer)


def begin(name: str) -> Response:
    """Return the redirect that sends the browser to the named provider."""
    # Authlib keeps each attempt in the cookie; abandoned ones would make it too large to be stored.
    for key in [key for key in session if key.startswith("_state_")][:-1]:
        del session[key]
    # With no public address set, come back to the host the visitor is on, which holds their cookie.
    callback = (
        url_for("accounts.finish_oidc", name=name, _external=True)
        if is_on_this_machine(settings().address)
        else external_url("accounts.finish_oidc", name=name)
    )
    with _provider_client(name) as client:
        response: Response = client.authorize_redirect(callback)
    return response


def finish(name: str) -> Claims:
    """Check the provider's reply to the callback, and return what it says about the user."""
    with _provider_client(name) as client:
        token = client.authorize_access_token()
        # Authlib sets "userinfo" from an ID token that it has checked, and only then.
        if "id_token" not in token or token["userinfo"]["iss"].rstrip("/") != settings().oidc[name].issuer:
            raise ProviderRefused
        claims = token["userinfo"]
        # Authlib takes a token for another audience if it names us as the party that asked.
        audiences = claims["aud"] if isinstance(claims["aud"], list) else [claims["aud"]]
        if client.client_id not in audiences:
            raise ProviderRefused
        # Some providers give the address only at their userinfo endpoint. OpenID Connect allows that reply to
        # be used only if it names the same subject.
        if "email" not in claims and "userinfo_endpoint" in client.server_metadata:
            profile = client.userinfo(token=token)
            claims = profile if profile.get("sub") == claims["sub"] else claims
    # Some providers send the flag as a string.
    verified = claims.get("email_verified") is True or claims.get("email_verified") == "true"
    return Claims(
        issuer=settings().oidc[name].issuer,
        subject=str(claims["sub"]),
        verified_email=str(claims["email"]) if verified and claims.get("email") else None,
        name=single_line(str(claims.get("name") or "").replace("\0", ""))[:120],
    )


@contextmanager
def _provider_client(name: str) -> Iterator[Any]:
    """Yield the provider's Authlib client, and turn its errors into refusals that a page can show."""
    try:
        yield found(current_app.extensions["oidc"].create_client(name))
    except requests.RequestException as error:
        log.warning("The provider %s did not answer: %s", name, error)
        raise Unavailable(
            Message("The sign-in service did not respond. Try again, or use an e-mail link.")
        ) from None
    except (AuthlibBaseError, JoseError) as error:
        log.warning("Sign-in through %s failed: %s", name, type(error).__name__)
        raise ProviderRefused from None


def init_app(app: Flask, config: Settings) -> None:
    app.extensions["oidc"] = registry = OAuth(app)
    for name, provider in config.oidc.items():
        registry.register(
            name,
            client_id=provider.client_id,
            client_secret=provider.client_secret,
            server_metadata_url=f"{provider.issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email profile",
                "code_challenge_method": "S256",
                "default_timeout": 10,
            },
        )
