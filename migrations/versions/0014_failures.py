"""Failures are rows, a table's rows have ids, and a shared checklist keeps every answer that it was given.

Existing submissions get their failures by a replay of what is stored about them. The rules of that replay are
those of `submissions/failures.py`, written out again here so that later changes there cannot alter this step.
"""

import datetime as dt
import functools
import itertools
import json
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0014"
down_revision = "0013"

UNLOGGED = "updated_at, unread, business_day, prefilled, row_ids, writers"

RULES = f"""
CALL protect('failures');

CREATE OR REPLACE TRIGGER log_change AFTER UPDATE OR DELETE ON submissions
FOR EACH ROW EXECUTE FUNCTION log_change({UNLOGGED});
CREATE OR REPLACE TRIGGER log_creation AFTER INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous) EXECUTE FUNCTION log_creation({UNLOGGED});
CREATE OR REPLACE TRIGGER count_change BEFORE UPDATE ON submissions
FOR EACH ROW EXECUTE FUNCTION count_change({UNLOGGED});
ALTER TABLE submissions ENABLE ALWAYS TRIGGER count_change;
"""


def upgrade() -> None:
    add_failures()
    change_tables()
    op.get_bind().exec_driver_sql(RULES)
    fill_failures(op.get_bind())


def add_failures() -> None:
    op.create_table(
        "failures",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("version_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("row_id", sa.Text(), nullable=False),
        sa.Column("column_key", sa.Text(), nullable=False),
        sa.Column("row", sa.Integer()),
        sa.Column("row_cells", postgresql.JSONB(), nullable=False),
        sa.Column("value", postgresql.JSONB(), nullable=False),
        sa.Column("limits", postgresql.JSONB(), nullable=False),
        sa.Column("by_id", sa.Uuid()),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("business_day", sa.Date(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("photos", postgresql.JSONB(), nullable=False),
        sa.Column("corrected_at", sa.DateTime(timezone=True)),
        sa.Column("corrected_to", postgresql.JSONB()),
        sa.Column("corrected_by_id", sa.Uuid()),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("failures_by_id_fk")),
        sa.ForeignKeyConstraint(["corrected_by_id"], ["users.id"], name=op.f("failures_corrected_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("failures_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("failures_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("failures_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("failures_tenant_id_id_uq")),
    )
    for columns in (
        ["submission_id"],
        ["by_id"],
        ["workspace_id", "business_day"],
        ["tenant_id", "business_day"],
        ["workspace_id", "at", "id"],
        ["tenant_id", "at", "id"],
    ):
        op.create_index(op.f(f"failures_{'_'.join(columns)}_ix"), "failures", columns)


def change_tables() -> None:
    for name in ("row_ids", "writers"):
        op.add_column("submissions", sa.Column(name, postgresql.JSONB(), server_default="{}", nullable=False))
    op.add_column("history", sa.Column("done_at", sa.DateTime(timezone=True)))
    op.add_column("signatures", sa.Column("signed_at", sa.DateTime(timezone=True)))

    for table in ("marks", "actions"):
        for name in ("row_id", "column_key"):
            op.add_column(table, sa.Column(name, sa.Text(), server_default="", nullable=False))
    op.drop_constraint(op.f("actions_submission_id_key_uq"), "actions")
    op.create_unique_constraint(
        op.f("actions_submission_id_key_row_id_column_key_uq"),
        "actions",
        ["submission_id", "key", "row_id", "column_key"],
    )

    op.add_column("marks", sa.Column("writer", sa.Text(), server_default="", nullable=False))
    op.add_column(
        "marks", sa.Column("mark_id", sa.Uuid(), server_default=sa.func.gen_random_uuid(), nullable=False)
    )
    op.drop_constraint(op.f("marks_pk"), "marks")
    op.create_primary_key(op.f("marks_pk"), "marks", ["mark_id"])
    op.create_index(op.f("marks_submission_id_ix"), "marks", ["submission_id"])

    op.add_column("notices", sa.Column("failure_id", sa.Uuid()))
    op.create_foreign_key(
        op.f("notices_tenant_id_failure_id_fk"),
        "notices",
        "failures",
        ["tenant_id", "failure_id"],
        ["tenant_id", "id"],
        ondelete="CASCADE",
    )
    op.create_index(
        "notices_of_failure", "notices", ["failure_id"], postgresql_where="failure_id IS NOT NULL"
    )


BATCH = 500
LONGEST_WAIT = dt.timedelta(days=30)
"""A device's time is believed only if it is less than this before the submission arrived."""
MEASURES = ("temperature", "number", "calculated")

# Most submissions never failed, and this leaves them in the database.
MAY_HAVE_FAILED = """
SELECT s.*, w.time_zone, w.day_cutoff FROM submissions AS s JOIN workspaces AS w ON w.id = s.workspace_id
WHERE s.tested_as IS NULL AND (s.submitted_at IS NOT NULL OR s.shared) AND s.id IN (
    SELECT id FROM submissions WHERE failed_keys <> '{}' OR submitted_at IS NULL
    UNION SELECT submission_id FROM history WHERE act = 'revised'
    UNION SELECT submission_id FROM actions
    UNION SELECT submission_id FROM marks JOIN submissions ON submissions.id = submission_id
          WHERE answer IS DISTINCT FROM answers -> key
    UNION SELECT row_id FROM change_log WHERE table_name = 'submissions' AND action = 'update'
          AND 'version_id' = ANY (fields)
) ORDER BY s.id
"""
HISTORY = """
SELECT submission_id, act, section, by_id, created_at AS at, changes FROM history
WHERE submission_id = ANY (:ids) AND act IN ('sent', 'revised') ORDER BY submission_id, created_at
"""
# Of two marks at one instant, the one with the lower `by_id` stands, and so comes last.
MARKS = """
SELECT submission_id, key, answer, by_id, at FROM marks
WHERE submission_id = ANY (:ids) ORDER BY submission_id, at, by_id DESC
"""
ACTIONS = "SELECT submission_id, key FROM actions WHERE submission_id = ANY (:ids) ORDER BY submission_id"
# The log keeps the former id of someone who was erased, and that of a user who is gone.
LOG = """
SELECT row_id AS submission_id, at, fields, (
    SELECT coalesce(jsonb_object_agg(field, old), '{}') FROM change_values WHERE change_id = log.id
) AS before, coalesce(
    (SELECT stand_in_id FROM erasures WHERE (tenant_id, user_id) = (log.tenant_id, log.actor_id) LIMIT 1),
    (SELECT id FROM users WHERE id = log.actor_id)
) AS by_id
FROM change_log AS log WHERE row_id = ANY (:ids) AND table_name = 'submissions' AND action = 'update'
ORDER BY row_id, id
"""
INSERT = "INSERT INTO failures SELECT * FROM jsonb_populate_recordset(NULL::failures, CAST(:rows AS jsonb))"
# An answer that repeats one in its task's checklist is one failure, unless it has an action of its own.
DELETE_REPEATS = """
DELETE FROM failures AS repeated USING submissions AS apart, submissions AS checklist, failures AS raised
WHERE apart.id = repeated.submission_id AND NOT apart.shared
  AND checklist.task_id = apart.task_id AND checklist.shared AND checklist.deleted_at IS NULL
  AND (raised.submission_id, raised.key, raised.row_id, raised.column_key, raised.value)
    = (checklist.id, repeated.key, repeated.row_id, repeated.column_key, repeated.value)
  AND NOT EXISTS (SELECT FROM actions WHERE (submission_id, key) = (apart.id, repeated.key))
"""

Json = dict[str, Any]
Cell = tuple[str, str]
"""A row's id and a column's key. Both are empty outside a table."""


class Credit(NamedTuple):
    """Who gave an answer, and when."""

    by_id: uuid.UUID | None
    at: dt.datetime


class Version(NamedTuple):
    id: uuid.UUID
    is_profile: bool
    questions: dict[str, Json]
    section_of: dict[str, str]


class Edition(NamedTuple):
    """A submission's answers as they stood at one time, or as one person marked them."""

    version: Version
    answers: Json
    credit: Credit
    is_marked: bool = False
    stood: bool = True
    """False for a mark that lost to another."""


class Stored(NamedTuple):
    """All that is known of one submission. Each list has the earliest row first."""

    submission: Any
    history: list[Any]
    marks: list[Any]
    actions: list[Any]
    log: list[Any]


def fill_failures(connection: sa.Connection) -> None:
    """Write the failures of existing submissions. No policy hides rows from the owner, who runs this."""

    @functools.lru_cache(maxsize=1000)
    def version(version_id: uuid.UUID) -> Version:
        query = sa.text("SELECT definition FROM form_versions WHERE id = :id")
        return read_version(version_id, connection.execute(query, {"id": version_id}).scalar_one())

    with connection.execute(sa.text(MAY_HAVE_FAILED), execution_options={"stream_results": True}) as found:
        for submissions in found.partitions(BATCH):
            batch = load(connection, submissions)
            rows = [row for stored in batch for row in failures_of(stored, version)]
            connection.execute(sa.text(INSERT), {"rows": json.dumps(rows, default=str)})
            if begun := [begun_day(stored) for stored in batch if not stored.submission.submitted_at]:
                connection.execute(
                    sa.text("UPDATE submissions SET business_day = :day WHERE id = :id"), begun
                )
    connection.exec_driver_sql("ANALYZE failures")
    connection.exec_driver_sql(DELETE_REPEATS)


def load(connection: sa.Connection, submissions: Sequence[Any]) -> list[Stored]:
    ids, parts = [submission.id for submission in submissions], []
    for query in (HISTORY, MARKS, ACTIONS, LOG):
        rows = connection.execute(sa.text(query), {"ids": ids})
        groups = itertools.groupby(rows, lambda row: row.submission_id)
        parts.append({submission_id: list(group) for submission_id, group in groups})
    return [
        Stored(submission, *(part.get(submission.id, []) for part in parts)) for submission in submissions
    ]


def read_version(version_id: uuid.UUID, definition: Json) -> Version:
    questions, section_of, fields = {}, {}, definition.get("fields", ())
    # Questions above the first section are sent with it.
    section = next((field["key"] for field in fields if field["type"] == "section"), "")
    for field in fields:
        if field["type"] == "section":
            section = field["key"]
        else:
            questions[field["key"]], section_of[field["key"]] = field, section
    return Version(version_id, definition.get("purpose") == "profile", questions, section_of)


def business_day(submission: Any, at: dt.datetime) -> dt.date:
    local = at.astimezone(ZoneInfo(submission.time_zone))
    return local.date() - dt.timedelta(days=local.time() < submission.day_cutoff)


def begun_day(stored: Stored) -> Json:
    """An unfinished checklist belongs to the day of its first answer."""
    at = stored.marks[0].at if stored.marks else stored.submission.created_at
    return {"id": stored.submission.id, "day": business_day(stored.submission, at)}


def failures_of(stored: Stored, version: Callable[[uuid.UUID], Version]) -> Iterator[Json]:
    """Yield the submission's rows for the table of failures."""
    submission, editions = stored.submission, editions_of(stored, version)
    verdicts = recorded_verdicts(stored, editions)
    keys = {key for edition in editions for key in edition.version.questions} - set(submission.erased_keys)
    for key in sorted(keys):
        asked = (edition.version.questions.get(key, {}) for edition in editions)
        if not any(map(has_rule, asked)) and not any(verdicts.get(key, {}).values()):
            continue
        for failure in replay(key, timeline(stored, key, editions), verdicts.get(key, {})):
            if submission.anonymous:
                failure |= {"by_id": None, "at": submission.submitted_at}
            # The stored day is the better one, since the location's time zone may have changed.
            is_as_sent = submission.business_day and failure["at"] == done_at(
                submission, submission.submitted_at
            )
            yield failure | {
                "id": uuid.uuid4(),
                "tenant_id": submission.tenant_id,
                "submission_id": submission.id,
                "workspace_id": submission.workspace_id,
                "business_day": submission.business_day
                if is_as_sent
                else business_day(submission, failure["at"]),
                "created_at": failure["at"],
            }


def done_at(submission: Any, arrived: dt.datetime | None) -> dt.datetime:
    """Return when Submit was pressed, on the server's clock. An unfinished checklist has its last change."""
    latest: dt.datetime = arrived or submission.updated_at
    pressed = submission.device_time and submission.device_time - dt.timedelta(
        seconds=submission.clock_offset or 0
    )
    return pressed if pressed and latest - LONGEST_WAIT < pressed < latest else latest


def editions_of(stored: Stored, version: Callable[[uuid.UUID], Version]) -> list[Edition]:
    """Undo each revision in turn. Returns what was first sent, and then what each revision made of it."""
    submission = stored.submission
    if any("version_id" in entry.before for entry in stored.log):
        # Only the log has the answers that a profile left behind when it moved to a newer version.
        revisions = [(entry, answers_before(entry), entry.before.get("version_id")) for entry in stored.log]
    else:
        revisions = [
            (entry, {key: old for key, (old, _) in entry.changes.items()}, None) for entry in stored.history
        ]
    editions, answers, current = [], submission.answers, version(submission.version_id)
    for entry, before, moved_from in reversed(revisions):
        if before or moved_from:
            editions.append(Edition(current, answers, Credit(entry.by_id, entry.at)))
            answers, current = answers | before, version(uuid.UUID(moved_from)) if moved_from else current
    # Each update of a profile renews its `submitted_at`.
    earlier = next(
        (entry.before["submitted_at"] for entry in stored.log if entry.before.get("submitted_at")), None
    )
    arrived = dt.datetime.fromisoformat(earlier) if earlier else submission.submitted_at
    first = Edition(current, answers, Credit(submission.author_id, done_at(submission, arrived)))
    return [first, *reversed(editions)]


def answers_before(entry: Any) -> Json:
    """Return the answers that an entry of the log replaced, by key."""
    return {
        field.removeprefix("answers."): old
        for field, old in entry.before.items()
        if field.startswith("answers.")
    }


def timeline(stored: Stored, key: str, editions: list[Edition]) -> list[Edition]:
    """Return the editions with the credit for this one question, and its marks that lost among them."""
    marks, found = [mark for mark in stored.marks if mark.key == key], list[Edition]()
    first, *revised = editions
    sent = [entry for entry in stored.history if entry.act == "sent" and entry.section]
    if entry := next((entry for entry in sent if entry.section == first.version.section_of.get(key)), None):
        # The device's time is stored only for the section that was sent first.
        first = first._replace(credit=Credit(entry.by_id, first.credit.at if entry is sent[0] else entry.at))
    for edition in (first, *revised):
        answer = edition.answers.get(key)
        if found and answer == found[-1].answers.get(key):
            same = edition.version.id == found[-1].version.id
            found.append(edition._replace(credit=found[-1].credit) if same else edition)
            continue
        # Work that arrived after the submit is a revision by whoever marked it. A correction has no mark.
        fitting = [m for m in marks if m.answer == answer and (not found or m.by_id == edition.credit.by_id)]
        if fitting:
            marks.remove(mark := fitting[-1])
            edition = as_marked(stored, mark, edition.version, edition.answers)
        found.append(edition)
    for mark in marks:
        place = next((n for n, one in enumerate(found) if one.credit.at >= mark.at), len(found))
        found.insert(place, as_marked(stored, mark, first.version, {})._replace(stood=False))
    return found


def as_marked(stored: Stored, mark: Any, version: Version, standing: Json) -> Edition:
    """Put the note and the photos of the mark's own author beside it, ahead of those that stand."""
    own = {one.key: one.answer for one in stored.marks if one.by_id == mark.by_id and one.answer is not None}
    return Edition(version, standing | own | {mark.key: mark.answer}, Credit(mark.by_id, mark.at), True)


def recorded_verdicts(stored: Stored, editions: list[Edition]) -> dict[str, dict[str, bool]]:
    """Return whether each answer failed, by key and the answer's JSON, as far as that was written down.

    Nothing else can judge an answer to a plug-in's type, whose rule is in its own code.
    """
    submission, verdicts = stored.submission, dict[str, dict[str, bool]]()
    failed = submission.failed_keys if submission.submitted_at else None

    def note(answers: Json, failed: list[str] | None) -> None:
        if failed is not None:
            for key, answer in answers.items():
                verdicts.setdefault(key, {}).setdefault(json.dumps(answer), key in failed)

    note(submission.answers, failed)
    for entry in reversed(stored.log):
        if "failed_keys" in entry.fields:
            # The log stores an empty list as null. What was erased is not there at all.
            failed = entry.before["failed_keys"] or [] if "failed_keys" in entry.before else None
        note(answers_before(entry), failed)
    for action in stored.actions:
        known = verdicts.setdefault(action.key, {})
        given = {json.dumps(edition.answers.get(action.key)) for edition in editions} - {"null", *known}
        if len(given) == 1 and not any(known.values()):
            known[given.pop()] = True  # Something opened the action, and no other answer is left.
    return verdicts


def has_rule(question: Json) -> bool:
    is_judged = question.get("type") == "check" or bool(question.get("pass"))
    return is_judged or any(map(has_rule, question.get("columns", ())))


def fails(question: Json, answer: Any, verdicts: dict[str, bool]) -> bool:
    if answer is None or question["type"] == "check":
        return bool(answer == "fail")
    if question["type"] not in MEASURES and json.dumps(answer) in verdicts:
        return verdicts[json.dumps(answer)]
    low, high = ((question.get("pass") or {}).get(end) for end in ("min", "max"))
    is_number = type(answer) in (int, float)
    return is_number and ((low is not None and answer < low) or (high is not None and answer > high))


def limits_of(question: Json) -> Json:
    if not (passing := question.get("pass")):
        return {}
    unit = f"°{question.get('unit', 'F')}" if question["type"] == "temperature" else question.get("unit", "")
    return {"min": passing.get("min"), "max": passing.get("max"), "unit": unit}


def replay(key: str, editions: list[Edition], verdicts: dict[str, bool]) -> list[Json]:
    """Go through one question's editions, raising a failure for each failing answer and correcting it."""
    raised: dict[Cell, list[Json]] = {}
    asked_in: dict[uuid.UUID, Json] = {}
    for edition, rows in zip(editions, identified_rows(key, editions), strict=True):
        if not (question := edition.version.questions.get(key)):
            continue
        asked_in[edition.version.id] = question
        if question["type"] == "table":
            asked = {column["key"]: column for column in question["columns"]}
            items = {(row_id, column): cell for row_id, row in rows.items() for column, cell in row.items()}
        else:
            asked, items = {"": question}, {("", ""): edition.answers.get(key)}
        for cell, value in items.items():
            judge = functools.partial(fails, asked[cell[1]], verdicts=verdicts)
            if judge(value) and is_new(raised.get(cell, []), value, edition, judge):
                raised.setdefault(cell, []).append(new_failure(key, cell, value, asked[cell[1]], edition))
                describe(raised[cell][-1], edition, rows)
        for cell, failures in raised.items() if edition.stood else ():
            for failure in failures:
                # After a profile has moved, only the answer to a like question corrects a failure.
                if asked_in[failure["version_id"]] == question:
                    follow(failure, items.get(cell), edition, rows, is_latest=failure is failures[-1])
    return [failure for failures in raised.values() for failure in failures]


def latest_value(failure: Json) -> Any:
    return failure["corrected_to"] if failure["corrected_at"] else failure["value"]


def is_new(earlier: list[Json], value: Any, edition: Edition, judge: Callable[[Any], bool]) -> bool:
    """A correction that still fails is no new failure. Another mark, or a profile's next reading, is."""
    if any(failure["value"] == value and not failure["corrected_at"] for failure in earlier):
        return False
    was = latest_value(earlier[-1]) if earlier else None
    return was != value and (edition.is_marked or edition.version.is_profile or not judge(was))


def new_failure(key: str, cell: Cell, value: Any, asked: Json, edition: Edition) -> Json:
    return {
        "version_id": edition.version.id,
        "key": key,
        "row_id": cell[0],
        "column_key": cell[1],
        "row_cells": {},
        "value": value,
        "limits": limits_of(asked),
        **edition.credit._asdict(),
        "note": "",
        "photos": [],
        "corrected_at": None,
    }


def describe(failure: Json, edition: Edition, rows: dict[str, Json]) -> None:
    """Fill in its note, its photos and the rest of its row, where it lacks them."""
    failure["note"] = failure["note"] or edition.answers.get(f"{failure['key']}-note") or ""
    failure["photos"] = failure["photos"] or edition.answers.get(f"{failure['key']}-photo") or []
    follow_its_row(failure, rows)


def follow_its_row(failure: Json, rows: dict[str, Json]) -> None:
    if row := rows.get(failure["row_id"]):
        failure["row_cells"] = {name: cell for name, cell in row.items() if name != failure["column_key"]}
        failure["row"] = list(rows).index(failure["row_id"]) + 1


def follow(failure: Json, value: Any, edition: Edition, rows: dict[str, Json], *, is_latest: bool) -> None:
    """Add a correction if the answer has changed. An earlier failure keeps the correction that ended it."""
    if value != latest_value(failure) and (is_latest or not failure["corrected_at"]):
        by_id, at = edition.credit
        failure |= {"corrected_to": value, "corrected_by_id": by_id, "corrected_at": max(at, failure["at"])}
    elif not failure["corrected_at"]:
        describe(failure, edition, rows)
    follow_its_row(failure, rows)


def identified_rows(key: str, editions: list[Edition]) -> list[dict[str, Json]]:
    """Return each edition's rows by id, or none outside a table.

    Rows without stored ids are numbered from 1, so the numbers go to the rows that stand today. Earlier rows
    are recognized from those, and one that has since gone gets an id that no row will have.
    """
    unused = map(str, itertools.count(10**15))
    last = max(place for place, edition in enumerate(editions) if edition.stood)

    def rows_in(edition: Edition) -> list[Json]:
        is_table = edition.version.questions.get(key, {}).get("type") == "table"
        return edition.answers.get(key) or [] if is_table else []

    found = {last: {str(number): row for number, row in enumerate(rows_in(editions[last]), 1)}}
    for place in reversed(range(len(editions))):
        if place != last:
            later = next((n for n in range(place + 1, last) if editions[n].stood), last)
            is_marked = not editions[place].stood or editions[later].is_marked
            ids = recognize(rows_in(editions[place]), found[later], is_marked=is_marked)
            found[place] = {
                row_id or next(unused): row for row_id, row in zip(ids, rows_in(editions[place]), strict=True)
            }
    return [found[place] for place in range(len(editions))]


def recognize(rows: list[Json], later: dict[str, Json], *, is_marked: bool) -> list[str | None]:
    """Return the id of the later row that each row became, if it became any.

    Two people's marks each held a whole table, so there a row is the same only if it names the same food.
    """

    def likeness(place: int, row_id: str) -> float:
        row, other = rows[place], later[row_id]
        if row == other:
            return float("inf")
        if is_marked and names_in(row) != names_in(other):
            return 0
        shared = sum(
            2 if isinstance(cell, str) else 1 for name, cell in row.items() if other.get(name) == cell
        )
        # With no cell in common, it is the same row only if it stands in the same place.
        return shared or 0.5 * (len(rows) == len(later) and list(later)[place] == row_id)

    # The most alike are paired first, so that a row that has gone cannot take another's place.
    pairs = [(likeness(place, row_id), place, row_id) for place in range(len(rows)) for row_id in later]
    ids, taken = dict[int, str](), set[str]()
    for score, place, row_id in sorted(pairs, key=lambda pair: -pair[0]):
        if score and place not in ids and row_id not in taken:
            ids[place] = row_id
            taken.add(row_id)
    return [ids.get(place) for place in range(len(rows))]


def names_in(row: Json) -> Json:
    """Return the cells that say what a row is about: those with words, as against readings and times."""
    texts = {name: cell.casefold() for name, cell in row.items() if isinstance(cell, str)}
    return {
        name: text
        for name, text in texts.items()
        if text not in ("pass", "fail", "na") and not text[:1].isdigit()
    }
