"""Identifies the secret key that a backup was made under, so that a restore can warn of a different one."""

import hmac
from dataclasses import dataclass

UNKNOWN = "unknown"

WITHOUT_IT = (
    "everybody is signed out, tablets and webhooks must be set up again, and sign-in links and invitations "
    "that were sent no longer work. Answers, files, signatures, PINs and API tokens do not depend on it."
)
"""What happens to an installation that is restored under another key, as the end of a warning."""


@dataclass(frozen=True, repr=False)
class SecretKey:
    """The secret key that an installation runs with, and where it is kept."""

    value: str | None
    """None if it has none yet, or if this command was not given it."""
    is_in_folder: bool
    """Whether the data folder holds it. Otherwise the operator keeps it, and gives it as a setting."""


def fingerprint(key: str | None) -> str:
    """Return a short fingerprint that identifies a key without revealing it, or `UNKNOWN` for no key."""
    return hmac.digest(key.encode(), b"sidework backup", "sha256")[:8].hex() if key else UNKNOWN
