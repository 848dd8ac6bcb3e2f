"""Parses the date range and location that narrow a list of tasks, actions, failures or hints."""

import uuid
from collections.abc import Mapping
from typing import Any, Self

import pydantic
import sqlalchemy as sa
from sqlalchemy.orm import InstrumentedAttribute

from tenant_app.core.refusals import Invalid
from tenant_app.core.web.api import After
from tenant_app.definition.faults import explain, path_of
from tenant_app.results.inbox.selection import Day


class Period(After):
    """A range of business days and a location, each optional, with the cursor of the page to read."""

    since: Day | None = pydantic.Field(None, alias="from", description="The first business day.")
    until: Day | None = pydantic.Field(None, alias="to", description="The last business day.")
    location: uuid.UUID | None = None

    @classmethod
    def read(cls, given: Mapping[str, str]) -> Self:
        """Parse a page's query string, ignoring empty inputs. Raise `Invalid` for a bad value."""
        known = {info.alias or name for name, info in cls.model_fields.items()}
        try:
            return cls.model_validate({name: given[name] for name in known if given.get(name)})
        except pydantic.ValidationError as refusal:
            error = refusal.errors()[0]
            raise Invalid.at(path_of(error), explain(error)) from None

    def matching(
        self, place: InstrumentedAttribute[uuid.UUID], day: InstrumentedAttribute[Any]
    ) -> sa.ColumnElement[bool]:
        """Return the SQL condition for this period, given a table's workspace and business day columns."""
        return sa.and_(
            place == self.location if self.location else sa.true(),
            day >= self.since if self.since else sa.true(),
            day <= self.until if self.until else sa.true(),
        )
