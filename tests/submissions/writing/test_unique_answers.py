import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import html_of, text_of
from tests.support.world import NOTE, at_once, definition, fresh

UNIQUE = NOTE | {"unique": True}


def test_a_repeat_is_refused_whatever_its_case_and_spacing_and_a_blank_is_none(world):
    form = world.form(UNIQUE)
    form.submit(world.crew, {"note": "Invoice Ñ7"})
    assert form.post(world.manager, {"note": "invoice  ñ7"}).json["errors"].keys() == {"values.note"}
    for values in ({}, {}, {"note": "Invoice 8"}):
        form.submit(world.crew, values)
    assert len(form.submissions(world.manager)) == 4


def test_of_the_same_answer_sent_at_once_one_is_stored(world):
    form = world.form(UNIQUE, UNIQUE | {"key": "other"})
    assert world.crew.token
    responses = at_once(*[lambda: form.post(world.crew, {"note": "7", "other": "8"})] * 6)
    assert sorted(response.status_code for response in responses) == [201] + [422] * 5


def test_the_page_refuses_a_repeat_and_keeps_what_was_typed(world):
    form, pages = world.form(UNIQUE), world.crew.pages
    form.submit(world.manager, {"note": "7"})
    data = dict(html_of(pages.get(form.fill)).get_element_by_id("sheet").form_values()) | {"answer.note": "7"}
    assert "already has this answer" in text_of(pages.post(form.fill, data=data))
    assert len(form.submissions(world.manager)) == 1


def test_switching_it_on_counts_earlier_answers_and_binds_earlier_versions(world):
    form = world.form()
    for _ in range(2):
        form.submit(world.crew, {"note": "7"})
    form.republish(world.manager, definition(UNIQUE))
    assert [form.post(world.crew, {"note": "7"}, version=number).status_code for number in (1, 2)] == [
        422,
        422,
    ]


def test_an_answer_sent_while_it_is_being_switched_on_is_claimed_either_way(world):
    form = world.form()
    assert world.crew.token
    world.owner.api.put(f"{form.api}/draft", json={"definition": definition(UNIQUE)})
    sends = [lambda n=n: form.create(world.crew, {"note": str(n)}) for n in range(4)]
    at_once(*sends, lambda: world.owner.api.post(f"{form.api}/publish"))
    assert [form.post(world.crew, {"note": str(n)}).status_code for n in range(4)] == [422] * 4


@pytest.mark.parametrize(("purpose", "stored"), [("signature_contract", 1), ("signature_receipt", 3)])
def test_a_purpose_says_whether_a_person_has_one_submission_or_many(world, purpose, stored):
    form = world.form(fresh("consent"), purpose=purpose, place=world.head_office)
    assert world.member(Role.CREW, world.airport, world.crew).token
    places = (world.downtown, world.downtown, world.airport)
    at_once(
        *[lambda place=place: form.seen_from(place).post(world.crew, {"consent": True}) for place in places]
    )
    assert len(form.submissions(world.owner)) == stored
    form.seen_from(world.downtown).submit(world.manager, {"consent": True})
