"""The cases and generators that both the server's logic and the browser's are held to."""

import json

from hypothesis import strategies as st

from tenant_app.definition.conditions import OPERATOR_NAMES
from tenant_app.definition.faults import Unreadable
from tests.support.services import ROOT

CASES = json.loads((ROOT / "tests/definition/cases.json").read_bytes())

_scalars = st.sampled_from([0, 1, -2.5, 41, True, False, "a", "B", "ab", "1", "2026-01-31", "É"])
_values = _scalars | st.lists(_scalars, max_size=3)
_keys = st.sampled_from(["a", "b", "constructor"])
_rules = st.fixed_dictionaries(
    {"field": _keys, "op": st.sampled_from([op for op in OPERATOR_NAMES if op != "failed"]), "value": _values}
)
trees = st.recursive(
    _rules,
    lambda members: st.builds(
        lambda kind, of: {kind: of}, st.sampled_from(["all", "any"]), st.lists(members, max_size=3)
    ),
    max_leaves=6,
)
answer_sets = st.dictionaries(_keys, _values | st.sampled_from([None, ""]))
typed_numbers = st.text("0123456789.,- CF°", max_size=10)


def or_none(read, *arguments):
    try:
        return read(*arguments)
    except Unreadable:
        return None
