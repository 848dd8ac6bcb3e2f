"""Puts values into a document. What comes out is plain data for `templates/documents/pdf.html` to draw."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from flask import render_template

from tenant_app.core import language, typesetting
from tenant_app.core.typesetting import Paragraph, Picture, Piece
from tenant_app.documents import kinds, pictures, system
from tenant_app.documents import values as reading
from tenant_app.documents.content import (
    COUNTERS,
    SYSTEM,
    Block,
    Content,
    Grid,
    Image,
    Lines,
    Run,
    Signatures,
    Written,
)
from tenant_app.documents.kinds import FAILED_CELLS, Locale, Use, Words
from tenant_app.documents.system import Occasion
from tenant_app.submissions.answer_grids import flag_for

PAPERS = {"letter": (612, 792), "a4": (595, 842)}
MARGINS = {"narrow": 48, "normal": 64, "wide": 90}
LONGEST_EDGE = 200
"""Of a header or a footer, which has two lines."""

_COLUMN_SHARES = {"narrow": 1.2, "normal": 2, "wide": 4}
_IMAGE_SHARES = {"small": 0.25, "medium": 0.55, "full": 1}
_SIGNATURE_GAP = 28
_LONGEST_CAPTION = 400


class Signed(NamedTuple):
    picture: Picture | None
    typed: str
    caption: list[Paragraph]


class Shape(NamedTuple):
    block: Block
    paragraphs: list[Paragraph]
    table: typesetting.Table | None
    pictures: list[Picture]
    signers: list[Signed]

    @property
    def is_short(self) -> bool:
        cells = [cell for row in self.table.body for cell in row] if self.table else [self.paragraphs]
        return len(cells) < 30 and sum(map(typesetting.length, cells)) < typesetting.SHORT


class Composer:
    """An image's value is a digest, a data: URL, a list of files' bytes, or `Words`."""

    def __init__(self, content: Content, values: Mapping[str, Any], occasion: Occasion) -> None:
        self.content, self.occasion = content, occasion
        self.locale = Locale(content.language, occasion.workspace.tenant.currency)
        self.values = {key: self._with_amounts(content.uses[key], value) for key, value in values.items()}
        self.system = system.active_in(occasion.workspace)
        short, long = PAPERS[content.paper]
        self.size = (long, short) if content.orientation == "landscape" else (short, long)
        self.margin = MARGINS[content.margins]
        self.width, self.height = (side - 2 * self.margin for side in self.size)

    def known(self, key: str) -> Any:
        """A system variable's value. None if it is switched off."""
        return self.system[key].value(self.occasion) if key in self.system else None

    def _with_amounts(self, use: Use, value: Any) -> Any:
        if use.kind != "table" or not isinstance(value, list):
            return value
        rows = [dict(row) for row in value]
        for row in rows:
            before: dict[str, Any] = {"number": 1}
            for column in use.columns:
                factors = [before.get(kind) for kind in ("number", "currency")]
                if column.kind == "amount" and all(map(_is_number, factors)):
                    row[column.key] = kinds.in_cents(
                        math.prod(Decimal(str(one)) for one in factors), self.locale.currency
                    )
                before[column.kind] = row.get(column.key)
        return rows

    def _rows(self, key: str) -> list[dict[str, Any]]:
        return (
            rows
            if isinstance(rows := self.values.get(key), list) and self.content.uses[key].kind == "table"
            else []
        )

    def _printed(self, name: str, row: Mapping[str, Any]) -> str:
        if name.startswith(SYSTEM):
            variable = self.system.get(name[1:])
            return variable.use.printed(self.known(variable.key), self.locale) if variable else ""
        key, *parts = name.split(".")
        if not (use := self.content.uses.get(key)) or not parts:
            return use.printed(self.values.get(key), self.locale) if use else ""
        for column in (one for one in use.columns if one.key == parts[0]):
            cells = (one.get(column.key) for one in self._rows(key))
            total = (
                sum(Decimal(str(cell)) for cell in cells if _is_number(cell))
                if parts[1:] and column.adds_up
                else None
            )
            return column.use.printed(total if parts[1:] else row.get(column.key), self.locale)
        return ""

    def paragraphs(self, lines: Lines, row: Mapping[str, Any] | None = None) -> list[Paragraph]:
        """A value's own line breaks begin new ones. A line that held only empty variables is left out."""
        found: list[Paragraph] = []
        for line in lines:
            made: list[Paragraph] = [[]]
            for run in line:
                text = self._printed(run.variable, row or {}) if run.variable else run.text
                failed = (run.variable or "").partition(".")[2] in (row or {}).get(FAILED_CELLS, ())
                text += flag_for(text) if failed else ""
                first, *others = (_piece(run, words)._replace(failed=failed) for words in text.split("\n"))
                made[-1].append(first)
                made += [[piece] for piece in others if piece.text.strip()]
            is_hollow = line and all(run.variable and run.variable not in COUNTERS for run in line)
            found += [] if is_hollow and not typesetting.length(made) else made
        return found

    def edge(self, lines: Lines) -> list[Paragraph]:
        return typesetting.clipped(self.paragraphs(lines)[:2], LONGEST_EDGE)

    def _image(self, name: str | None) -> list[bytes] | Words:
        key = name or ""
        is_image = (
            use := self.system.get(key[1:]) if key.startswith(SYSTEM) else self.content.uses.get(key)
        ) and use.kind == "image"
        value = (
            (self.known(key[1:]) if key.startswith(SYSTEM) else self.values.get(key)) if is_image else None
        )
        if isinstance(value, Words | list):
            return value
        return [*filter(None, [pictures.load(value) if isinstance(value, str) else value])]

    def shapes(self) -> list[Shape]:
        return [self._shape(block) for block in reading.shown(self.content, self.values)]

    def _shape(self, block: Block) -> Shape:
        shape = Shape(block, [], None, [], [])
        if isinstance(block, Written):
            return shape._replace(paragraphs=self.paragraphs(block.lines))
        if isinstance(block, Grid):
            return shape._replace(table=self._table(block))
        if isinstance(block, Signatures):
            return shape._replace(signers=list(self._signers(block)))
        if not isinstance(block, Image):
            return shape
        files = (
            self._image(block.variable)
            if block.variable
            else [*filter(None, [pictures.stored(block.stored)])]
        )
        if isinstance(files, Words):
            return shape._replace(paragraphs=typesetting.paragraphs(files.text))
        share = _IMAGE_SHARES[block.size]
        return shape._replace(
            pictures=[Picture.within(one, self.width * share, self.height * 0.7 * share) for one in files]
        )

    def _table(self, block: Grid) -> typesetting.Table:
        shares = [_COLUMN_SHARES[column.width] for column in block.columns]
        header, first, *others = block.rows
        repeats = self._rows(block.repeat) if block.repeat else [{}]
        heading = [self.paragraphs(cell) for cell in header]
        return typesetting.Table(
            widths=[self.width * share / sum(shares) for share in shares],
            aligns=[column.align for column in block.columns],
            header=heading if any(map(typesetting.length, heading)) else [],
            body=[
                *([self.paragraphs(cell, row) for cell in first] for row in repeats),
                *([self.paragraphs(cell) for cell in cells] for cells in others),
            ],
        )

    def signer_width(self, count: int) -> float:
        """One alone takes half the page."""
        columns = max(count, 2)
        return (self.width - _SIGNATURE_GAP * (columns - 1)) / columns

    def _signers(self, block: Signatures) -> Iterator[Signed]:
        for signer in block.signers:
            files = self._image(signer.variable)
            caption = typesetting.clipped(self.paragraphs(signer.lines)[:8], _LONGEST_CAPTION)
            if isinstance(files, Words):
                yield Signed(None, files.text[:120], caption)
            else:
                width = self.signer_width(len(block.signers))
                yield Signed(Picture.within(files[0], width, 44) if files else None, "", caption)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float, Decimal)


def _piece(run: Run, text: str) -> Piece:
    return Piece(
        text, run.bold, run.italic, run.underline, run.variable[1:] if run.variable in COUNTERS else ""
    )


def page(content: Content, values: Mapping[str, Any], occasion: Occasion) -> str:
    """In the document's own language."""
    with language.speaking(content.language):
        return render_template(
            "documents/pdf.html", content=content, composer=Composer(content, values, occasion)
        )
