"""The secret key's part in a backup."""

import hmac
from dataclasses import dataclass

UNKNOWN = "unknown"

WITHOUT_IT = (
    "everybody is signed out, tablets and webhooks must be set up again, and sign-in links and invitations "
    "that were sent no longer work. Answers, files, signatures, PINs and API tokens do not depend on it."
)


@dataclass(frozen=True, repr=False)
class Key:
    """The one that an installation runs with."""

    value: str | None
    """None if it has none yet, or if this command was not given it."""
    is_in_folder: bool
    """Otherwise the operator keeps it, and gives it as a setting."""


def print_of(key: str | None) -> str:
    return hmac.digest(key.encode(), b"sidework backup", "sha256")[:8].hex() if key else UNKNOWN
