"""Undo and redo, as two stacks of the revisions to go back to."""

from dataclasses import asdict, dataclass, field
from typing import Literal, Self

from tenant_app.forms.drafts import SNAPSHOTS_KEPT
from tenant_app.forms.models import Editor, Form

Direction = Literal["undo", "redo"]


@dataclass
class History:
    revision: int
    """The form's, when the stacks were last right."""
    undo: list[int] = field(default_factory=list)
    redo: list[int] = field(default_factory=list)
    typing_in: str | None = None
    """The setting that the last step changed. More of the same joins that step."""

    @classmethod
    def of(cls, editor: Editor | None, form: Form) -> Self:
        """Empty if the form has been changed some other way since: undo would silently drop that too."""
        saved = editor.history if editor else {}
        return cls(**saved) if saved.get("revision") == form.revision else cls(form.revision)

    def record(self, typing_in: str | None) -> None:
        if not typing_in or typing_in != self.typing_in:
            self.undo = [*self.undo, self.revision]
        self.redo, self.typing_in = [], typing_in

    def travel(self, direction: Direction) -> int | None:
        """The revision to restore, if there is one."""
        revision = None
        if direction == "undo" and self.undo:
            revision, self.undo, self.redo = self.undo[-1], self.undo[:-1], [*self.redo, self.revision]
        elif direction == "redo" and self.redo:
            revision, self.redo, self.undo = self.redo[-1], self.redo[:-1], [*self.undo, self.revision]
        self.typing_in = None
        return revision

    def keep(self, editor: Editor, form: Form) -> None:
        self.revision = form.revision
        self.undo, self.redo = (
            [n for n in stack if n >= form.revision - SNAPSHOTS_KEPT] for stack in (self.undo, self.redo)
        )
        editor.history = asdict(self)
