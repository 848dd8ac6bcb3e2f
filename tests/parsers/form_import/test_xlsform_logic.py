import pytest

from tests.parsers.form_import.making import fields, form, losses, row, run

SUBJECTS = [
    row("decimal", "Temp-F"),
    row("select_one units", "unit"),
    row("select_multiple units", "many"),
    row("select_one scale", "score"),
    row("acknowledge", "agreed"),
    row("date", "day"),
]


@pytest.mark.parametrize(
    ("relevant", "shown", "hidden"),
    [
        ("${Temp-F} > 41", [{"temp_f": 42}], [{"temp_f": 41}, {}]),
        ("-5 >= ${Temp-F}", [{"temp_f": -5}], [{"temp_f": 0}, {}]),
        ("not(${Temp-F} > 41)", [{"temp_f": 41}, {}], [{"temp_f": 42}]),
        ("${Temp-F} != ''", [{"temp_f": 0}], [{}]),
        ("../unit != 'bar'", [{"unit": "cooler"}, {}], [{"unit": "bar"}]),
        ("selected(${many}, 'bar')", [{"many": ["cooler", "bar"]}], [{"many": ["cooler"]}]),
        ("count-selected(${many}) > 0", [{"many": ["bar"]}], [{}]),
        ("${score} >= 2", [{"score": "2"}, {"score": "3"}], [{"score": "1"}, {}]),
        ("${score} = 1", [{"score": "1"}], [{"score": "2"}]),
        ("${agreed} = 'OK'", [{"agreed": True}], [{}]),
        ("${day} < date('2026-03-01')", [{"day": "2026-02-28"}], [{"day": "2026-03-01"}]),
        (
            "${unit} = 'bar' or ${unit} = 'cooler' and ${Temp-F} > 41",
            [{"unit": "bar"}, {"unit": "cooler", "temp_f": 50}],
            [{"unit": "cooler"}, {"temp_f": 50}],
        ),
        (
            "not(selected(${many}, 'bar') or ${unit} = '')",
            [{"unit": "bar"}],
            [{}, {"unit": "bar", "many": ["bar"]}],
        ),
    ],
)
def test_a_condition_means_the_same(relevant, shown, hidden):
    result = form(*SUBJECTS, row("text", "q", relevant=relevant))
    assert losses(result) == ""
    assert not any("q" in run(result, **answers).hidden for answers in shown)
    assert all("q" in run(result, **answers).hidden for answers in hidden)


@pytest.mark.parametrize(
    "relevant",
    ["${place} != ''", "${Temp-F} > ${score}", "${unit} = 'oven'", "${q} = 'x'", "${unit} = ", "(" * 500],
)
def test_a_question_whose_condition_is_lost_is_shown_and_optional(relevant):
    result = form(*SUBJECTS, row("geopoint", "place"), row("text", "q", relevant=relevant, required="yes"))
    assert fields(result)["q"] == {"key": "q", "type": "text", "label": "Q"}
    assert "Q: Its condition" in losses(result)


def test_a_cycle_is_broken_and_listed():
    result = form(row("text", "hen", relevant="${egg} != ''"), row("text", "egg", relevant="${hen} != ''"))
    assert "which depends on this field" in losses(result)


@pytest.mark.parametrize(
    ("calculation", "expected"),
    [
        ("${a} + ${b} * 2", 16),
        ("(${a} + ${b}) * 2", 26),
        ("${a} - (${b} - 1)", 8),
        ("${a} div (${b} * 2) * -3", -5),
        ("round(${a} div ${b}, 1)", 3.3),
        ("coalesce(${c}, 0) * 2 + ${a}", 10),
    ],
)
def test_a_calculation_gives_the_same_number(calculation, expected):
    result = form(*(row("decimal", name) for name in "abc"), row("calculate", "q", calculation=calculation))
    assert run(result, a=10, b=3).answers["q"] == expected


def test_what_depends_on_a_lost_calculation_is_listed_too():
    result = form(
        row("calculate", "a", calculation="random()"),
        row("calculate", "b", calculation="${a} + 1"),
        row("text", "q", relevant="${b} > 1"),
    )
    assert list(fields(result)) == ["q"]
    assert {where for where, _ in result.losses} == {"A", "B", "Q"}


def test_a_repeat_is_a_table_whose_row_calculations_can_be_added_up():
    result = form(
        row("begin_repeat", "lines", repeat_count=2),
        row("decimal", "count"),
        row("decimal", "price"),
        row("calculate", "cost", calculation="${count} * ${price}"),
        row("image", "photo"),
        row("text", "why", relevant="${count} > 9", required="yes"),
        row("end_repeat"),
        row("calculate", "total", calculation="sum(${cost}) + sum(${count})"),
    )
    table = fields(result)["lines"]
    assert [column["key"] for column in table["columns"]] == ["count", "price", "why"]
    assert (table["max"], table["columns"][2].get("required")) == (2, None)
    assert run(result, lines=[{"count": 2, "price": 1.5}, {"count": 1, "price": 4}]).answers["total"] == 10
    assert {"Cost", "Photo", "Why"} <= {where for where, _ in result.losses}


def test_groups_hide_what_is_in_them_and_nothing_after_them():
    result = form(
        row("select_one units", "unit"),
        row("begin_group", "cold", relevant="${unit} != 'bar'", appearance="field-list"),
        row("begin_group", "ice", relevant="${unit} = 'freezer'"),
        row("text", "frost"),
        row("end_group"),
        row("text", "seal"),
        row("end_group"),
        row("text", "after"),
    )
    assert [field["type"] for field in fields(result).values()][1:3] == ["section", "heading"]
    assert result.definition.layout == "steps"
    assert run(result, unit="bar").hidden == {"cold", "ice", "frost", "seal"}
    assert run(result, unit="cooler").hidden == {"ice", "frost"}
    assert run(result, unit="freezer").hidden == set()


def test_or_other_asks_which():
    result = form(row("select_one units or_other", "unit"))
    assert run(result, unit="other").hidden == set()
    assert run(result, unit="bar").hidden == {"unit_other"}


def test_names_become_distinct_keys_and_references_follow():
    result = form(
        row("decimal", "Año.1"), row("decimal", "ano_1"), row("text", "_x", relevant="${Año.1} = 1")
    )
    assert list(fields(result)) == ["ano_1_2", "ano_1", "x"]
    assert run(result, ano_1_2=1).hidden == set()
