"""A submission that arrives whole must be stored just as one that was a draft first."""

from tests.support.clients import data_of
from tests.support.world import NOTE, field, fresh

READING = field("temp", "temperature", filterable=True, on_fail=["action"]) | {"pass": {"max": 41}}
OWN = "'{id, idempotency_key, created_at, updated_at, submitted_at, "
OWN += "seconds_taken, row_version, device_time}'::text[]"


def test_both_ways_store_the_same_row_and_the_same_parts(world):
    fields = (NOTE | {"default": "Fine"}, READING, fresh("consent"), fresh("signature"))
    form = world.form(*fields, review=True, scored=True)
    values = {"temp": 50, "consent": True, "signature": {"name": "Crew"}}
    whole, drafted = form.send(world.crew, values), form.send(world.crew, {}, submit=False)
    data_of(drafted.post(world.crew, "submit", values=values))

    def stored(sent):
        parts = ("answer_index", "search_texts", "signatures", "actions")
        counts = ", ".join(f"(SELECT count(*) FROM {table} WHERE submission_id = one.id)" for table in parts)
        return world.sql(
            f"SELECT to_jsonb(one) - {OWN}, {counts} FROM submissions one WHERE id = %s", sent.id
        )

    assert stored(whole) == stored(drafted)
    assert stored(whole)[0][1:] == (1, 1, 1, 1)


def test_a_known_key_gives_the_original_even_with_answers_that_would_be_refused(world):
    form = world.form(READING)
    original = form.submit(world.crew, {"temp": 38}, idempotency_key="once")
    for values in ({"temp": 39}, {"temp": "warm"}):
        assert data_of(form.post(world.crew, values, idempotency_key="once")) == original
