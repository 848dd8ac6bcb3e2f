"""An hourly limit on rows in a table."""

import datetime as dt

import pytest
import sqlalchemy as sa

from tenant_app.core.db.database import now
from tenant_app.core.refusals import TooMany
from tenant_app.core.web import rate_limiter


def rows_made(*minutes_ago):
    table = sa.values(sa.column("created_at", sa.DateTime(timezone=True)), name="made")
    rows = table.data([(now() - dt.timedelta(minutes=minutes),) for minutes in minutes_ago])
    return sa.select(rows.c.created_at)


@pytest.mark.parametrize(("most", "minutes_to_wait"), [(1, 55), (2, 40), (3, 10)])
def test_only_the_last_hour_counts_and_the_wait_ends_when_there_is_room(world, most, minutes_to_wait):
    with world.transaction():
        times = rows_made(50, 5, 61, 20)
        rate_limiter.check_rows(times, 4)
        with pytest.raises(TooMany) as refusal:
            rate_limiter.check_rows(times, most)
    assert int(refusal.value.headers["Retry-After"]) == pytest.approx(minutes_to_wait * 60, abs=30)
