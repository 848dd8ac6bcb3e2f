"""Defines the errors that stop a backup or a restore."""


class BackupRefused(Exception):
    """A backup was not made or not restored, and nothing has changed. The message says why, in one line."""


class BackupDamaged(BackupRefused):
    """The backup is incomplete, or does not match its checksums or its schema."""

    def __init__(self, why: str) -> None:
        super().__init__(f"The backup is damaged: {why}.")
