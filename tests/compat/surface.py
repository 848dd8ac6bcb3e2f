"""Describes what a program can rely on: routes, commands, listeners and public Python names.

Run as a script, it prints that as JSON. Older commits run it too, so it asks only for what they had.
"""

import ast
import dataclasses
import functools
import importlib
import inspect
import json
import sys
import tempfile
from pathlib import Path

import click
import pydantic

import tenant_app
from tenant_app import cli, factory
from tenant_app.core.events import LISTENERS
from tenant_app.core.settings import Settings

VALUE = "value"
"""Describes a name that need only exist. A function is described by its parameters, in brackets."""


def application(folder):
    """Build the application with all of its routes. It connects to nothing, so it needs no servers."""
    urls = {"database_url": f"postgresql:///none?host={folder}", "redis_url": f"unix://{folder}/none"}
    return factory.build(Settings(demo=True, data_dir=folder, secret_key="no secret " * 4, **urls))


def routes(app):
    """Map each method and rule, as in `GET /readyz`, to its endpoint."""
    rules = sorted(app.url_map.iter_rules(), key=lambda rule: rule.rule)
    return {
        f"{method} {rule.rule}": rule.endpoint
        for rule in rules
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"})
    }


def commands(command=cli.main, path="sidework"):
    """Map each command to its flags, and to its arguments by their places."""
    inputs, arguments = {}, [one for one in command.params if isinstance(one, click.Argument)]
    for parameter in command.params:
        is_argument = parameter in arguments
        names = [f"argument {arguments.index(parameter) + 1}"] if is_argument else parameter.opts
        is_bare = not is_argument and (parameter.is_flag or parameter.count)
        facts = {
            "takes": "nothing" if is_bare else "many" if parameter.multiple or parameter.nargs < 0 else "one",
            "required": parameter.required,
            "choices": [str(choice) for choice in getattr(parameter.type, "choices", ())],
        }
        inputs |= dict.fromkeys([*names, *parameter.secondary_opts], facts)
    found, context = {path: inputs}, click.Context(command)
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def listeners():
    """Map each listener's full name to its parameters. Both are stored in waiting outbox rows."""
    return {name: parameters(LISTENERS[name].handle) for name in sorted(LISTENERS)}


def parameters(function, *, skip=0):
    """Write a signature without its annotations, and with `...` for each default."""
    if inspect.isclass(function) and issubclass(function, pydantic.BaseModel):
        # A model with a forward reference has no signature of its own until something has used it.
        function.model_rebuild(raise_errors=False)
    bare = [
        one.replace(annotation=one.empty, default=one.empty if one.default is one.empty else ...)
        for one in list(inspect.signature(function).parameters.values())[skip:]
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=...")


def method_parameters(owner, name):
    """Write the parameters that an instance's caller gives, and so not `self`."""
    method = getattr(owner, name)
    takes_self = inspect.isfunction(inspect.unwrap(method)) and not inspect.ismethod(method)
    # By the function's own name too, since `compat` may be serving it under an older one.
    held = (inspect.getattr_static(owner, known, None) for known in (name, getattr(method, "__name__", name)))
    is_static = any(isinstance(attribute, staticmethod) for attribute in held)
    return parameters(method, skip=int(takes_self and not is_static))


def names(package=tenant_app):
    """Map each module to its public names. A class's members are listed as `Class.member`."""
    root, found = Path(package.__file__).parent, {}
    for path in sorted(root.rglob("*.py")):
        parts = [part for part in path.relative_to(root.parent).with_suffix("").parts if part != "__init__"]
        if not any(part.startswith("_") or part == "compat" for part in parts):
            module = importlib.import_module(".".join(parts))
            found[module.__name__] = dict(_module_names(module))
    return found


def _module_names(module):
    defined = dict.fromkeys(getattr(module, "__all__", ())) | dict(_defined(_source_of(module.__name__).body))
    for name, node in defined.items():
        if name.startswith("_") or name not in vars(module):
            continue
        thing = vars(module)[name]
        if isinstance(node, ast.ClassDef):
            yield from _class_names(name, thing)
        else:
            # A decorator may have made something else of a function, such as a command.
            is_function = isinstance(node, ast.FunctionDef) and inspect.isfunction(inspect.unwrap(thing))
            yield name, parameters(thing) if is_function else VALUE


def _class_names(name, owner):
    members = members_of(owner)
    has_fields = dataclasses.is_dataclass(owner) or issubclass(owner, tuple | pydantic.BaseModel)
    # A constructor that is inherited from a library is that library's to change.
    yield name, parameters(owner) if has_fields or "__init__" in members else VALUE
    for member, node in members.items():
        if not member.startswith("_"):
            held = inspect.getattr_static(owner, member, None)
            is_method = inspect.isfunction(held) or isinstance(held, classmethod | staticmethod)
            is_written_as_one = isinstance(node, ast.FunctionDef) and is_method
            yield f"{name}.{member}", method_parameters(owner, member) if is_written_as_one else VALUE


def members_of(owner):
    """Map what the package's own source gives a class and its instances, by its bases too, to its syntax."""
    package, found = owner.__module__.partition(".")[0], {}
    for base in reversed(owner.__mro__):
        if base.__module__.partition(".")[0] != package:
            continue
        written = dict(_defined(_source_of(base.__module__).body)).get(base.__name__)
        if isinstance(written, ast.ClassDef):
            found |= dict.fromkeys(_set_on_self(written)) | dict(_defined(written.body))
    return found


def _source_of(module_name):
    return _parsed(sys.modules[module_name].__file__)


@functools.cache
def _parsed(path):
    return ast.parse(Path(path).read_text())


def _defined(body):
    """Yield each name that these statements define or explicitly re-export, with its statement."""
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                stored = (one for one in ast.walk(target) if isinstance(one, ast.Name))
                yield from ((one.id, node) for one in stored if isinstance(one.ctx, ast.Store))
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from ((alias.name, node) for alias in node.names if alias.asname == alias.name)
        elif isinstance(node, ast.If | ast.Try | ast.With):
            yield from _defined([*node.body, *getattr(node, "orelse", ())])


def _set_on_self(written):
    for node in ast.walk(written):
        is_stored = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if is_stored and isinstance(node.value, ast.Name) and node.value.id == "self":
            yield node.attr


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        app = application(Path(scratch))
        whole = {"routes": routes(app), "commands": commands(), "listeners": listeners(), "names": names()}
    click.echo(json.dumps(whole, indent=1))
