"""Encrypts secrets that must be read back later, such as a webhook's, and fingerprints other texts.

Both use keys that derive from the operator's secret key.
"""

import base64
import hmac

from cryptography.fernet import Fernet, InvalidToken

from tenant_app.core.settings import settings


def _cipher(passphrase: str = "") -> Fernet:
    key = hmac.digest(str(settings().secret_key).encode(), b"sidework vault" + passphrase.encode(), "sha256")
    return Fernet(base64.urlsafe_b64encode(key))


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(sealed: str) -> str | None:
    """Decrypt a text, or return None if it was encrypted under another secret key."""
    try:
        return _cipher().decrypt(sealed).decode()
    except InvalidToken:
        return None


def encrypt_with(passphrase: str, content: bytes) -> str:
    """Encrypt so that reading it back takes the passphrase as well as the secret key."""
    return _cipher(passphrase).encrypt(content).decode()


def decrypt_with(passphrase: str, sealed: str) -> bytes | None:
    """Undo `encrypt_with`, or return None if the passphrase or the secret key differs."""
    try:
        return _cipher(passphrase).decrypt(sealed)
    except InvalidToken:
        return None


def fingerprint(text: str) -> str:
    """Return a short keyed hash, for telling later whether a text is the same without keeping it.

    Nobody can test guesses against it without the secret key.
    """
    digest = hmac.digest(str(settings().secret_key).encode(), b"fingerprint " + text.encode(), "sha256")
    return digest[:8].hex()
