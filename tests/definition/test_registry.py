import pytest
import sqlalchemy as sa

from tenant_app.definition.registry import Hooks, Registry


def test_a_registry_takes_the_same_entry_twice_and_refuses_another_of_its_name():
    scales = Registry("scales")
    scales.add("F", "Fahrenheit")
    scales.add("F", "Fahrenheit")
    with pytest.raises(RuntimeError, match="Two scales are named 'F'"):
        scales.add("F", "Fathoms")
    assert scales == {"F": "Fahrenheit"}


def test_hooks_keep_their_order_and_are_added_once():
    is_cold, is_hot = sa.column("degrees") <= 41, sa.column("degrees") >= 135
    hooks = Hooks()
    hooks.add(is_hot, is_cold)
    hooks.add(is_cold, is_hot)
    assert [id(hook) for hook in hooks] == [id(is_hot), id(is_cold)]
