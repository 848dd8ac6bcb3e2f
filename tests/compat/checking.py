"""Compares a stored release with the present code. Each function returns a sentence for each thing broken."""

import importlib
import inspect
import warnings
from inspect import Parameter

from tests.compat import surface


def broken_routes(released, present):
    return [
        f"{route} leads to {present.get(route, 'nothing')}, and not to {endpoint}"
        for route, endpoint in released.items()
        if present.get(route) != endpoint
    ]


def broken_commands(released, present):
    found = [f"{command} is gone" for command in released if command not in present]
    for command in sorted(released.keys() & present.keys()):
        before, after = released[command], present[command]
        found += [f"{command} has lost {name}" for name in before if name not in after]
        for name, now in after.items():
            was = before.get(name)
            if now["required"] and not (was and was["required"]):
                found.append(f"{command} requires {name}")
            if was and not _takes_as_much(was, now):
                found.append(f"{command} takes other values for {name}")
    return found


def _takes_as_much(was, now):
    is_as_many = now["takes"] == was["takes"] or (was["takes"], now["takes"]) == ("one", "many")
    has_choices = not now["choices"] or (was["choices"] and set(was["choices"]) <= set(now["choices"]))
    return is_as_many and has_choices


def broken_listeners(released, present):
    """A listener is called with its row's ids, by their names."""
    found = [f"{name} is gone" for name in released if name not in present]
    for name in sorted(released.keys() & present.keys()):
        if not accepts_all_calls(released[name], present[name], only_by_name=True):
            found.append(f"{name} took {released[name]}, and takes {present[name]}")
    return found


def broken_names(released):
    """Look each name up as a program would, so that one which `compat` serves counts as present."""
    found = []
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        for module_name, names in released.items():
            try:
                module = importlib.import_module(module_name)
            except ModuleNotFoundError:
                found.append(f"{module_name} is gone")
                continue
            for name, was in names.items():
                if fault := _fault(module, name, was):
                    found.append(f"{module_name}:{name} {fault}")
    return found


def _fault(module, name, was):
    top, _, member = name.partition(".")
    if not hasattr(module, top):
        return None if member else "is gone"  # A class that is gone is reported once.
    thing = getattr(module, top)
    if member and not _has_member(thing, member):
        return "is gone"
    if was == surface.VALUE:
        return None
    try:
        now = surface.method_parameters(thing, member) if member else surface.parameters(thing)
    except (AttributeError, TypeError, ValueError):
        return "cannot be called"
    return None if accepts_all_calls(was, now) else f"took {was}, and takes {now}"


def _has_member(owner, member):
    if not inspect.isclass(owner):
        return False
    return any(member in vars(base) for base in owner.__mro__) or member in surface.members_of(owner)


def accepts_all_calls(was, now, *, only_by_name=False):
    """Whether each call that `was` took binds to `now`, with each value reaching the same parameter."""
    before, after = (inspect.signature(eval(f"lambda {text[1:-1]}: None")) for text in (was, now))
    nameless = {name for name, one in before.parameters.items() if one.kind is one.POSITIONAL_ONLY}
    for by_place, by_name in _calls(before):
        if by_place and only_by_name:
            continue
        try:
            bound = after.bind(*by_place, **{name: name for name in by_name})
        except TypeError:
            return False
        # Each value is the name of the parameter that it was meant for. `*` and `**` gather theirs.
        strayed = {
            value for name, value in bound.arguments.items() if isinstance(value, str) and value != name
        }
        if strayed - nameless:
            return False
    return True


def _calls(signature):
    """Yield the fullest and the barest call, for each number of arguments that can be given by place."""
    parameters = signature.parameters.values()
    kinds = {one.kind for one in parameters}
    placed = [one for one in parameters if one.kind <= Parameter.POSITIONAL_OR_KEYWORD]
    named = [one for one in parameters if one.kind is Parameter.KEYWORD_ONLY]
    more_by_name = ["any_other_name"] if Parameter.VAR_KEYWORD in kinds else []
    for count in range(len(placed) + 1):
        by_place, rest = [one.name for one in placed[:count]], [*placed[count:], *named]
        if any(one.kind is one.POSITIONAL_ONLY and one.default is one.empty for one in rest):
            continue
        rest = [one for one in rest if one.kind is not one.POSITIONAL_ONLY]
        yield by_place, [one.name for one in rest if one.default is one.empty]
        yield by_place, [*(one.name for one in rest), *more_by_name]
    if Parameter.VAR_POSITIONAL in kinds:
        yield [*(one.name for one in placed), "one more"], [one.name for one in named]
