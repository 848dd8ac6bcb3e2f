class Refused(Exception):
    """Why a backup was not made or not restored, said in one line. Nothing has changed."""


class Damaged(Refused):
    def __init__(self, why: str) -> None:
        super().__init__(f"The backup is damaged: {why}.")
