"""Infer from a file's own cells whether its dates put the day first, and whether it uses a decimal comma."""

from collections.abc import Iterable
from typing import Any

from tenant_app.parsers.spreadsheets.cell_parsers import FormatDependent, FormatSetting


class FormatEvidence:
    """Collects the cells that can be read only one way, such as 25/03/2026 or 3,50, to decide the others."""

    def __init__(self) -> None:
        self._shown: dict[FormatSetting, dict[int, set[bool]]] = {"day_first": {}, "decimal_comma": {}}

    def add(self, column: int, raws: Iterable[Any]) -> None:
        """Record what a column's parsed cells show."""
        for raw in raws:
            if isinstance(raw, FormatDependent) and len(raw.raws) == 1:
                self._shown[raw.setting].setdefault(column, set()).update(raw.raws)

    def verdict(self, setting: FormatSetting, column: int) -> bool | None:
        """Return the convention that the column's own cells show, or failing that, the other columns'.

        Return None if they show nothing, or disagree.
        """
        by_column = self._shown[setting]
        shown = by_column.get(column) or set[bool]().union(*by_column.values())
        return next(iter(shown)) if len(shown) == 1 else None
