"""Encrypts what must be read back later, under a key that is derived from the operator's secret key."""

import base64
import hmac

from cryptography.fernet import Fernet, InvalidToken

from tenant_app.core.settings import settings


def _cipher() -> Fernet:
    key = hmac.digest(str(settings().secret_key).encode(), b"sidework vault", "sha256")
    return Fernet(base64.urlsafe_b64encode(key))


def seal(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def unseal(sealed: str) -> str | None:
    """None if it was sealed under another secret key."""
    try:
        return _cipher().decrypt(sealed).decode()
    except InvalidToken:
        return None


def fingerprint(text: str) -> str:
    """For telling whether a text is the same later, without keeping it. It cannot be guessed at."""
    return hmac.digest(str(settings().secret_key).encode(), b"fingerprint " + text.encode(), "sha256")[
        :8
    ].hex()
