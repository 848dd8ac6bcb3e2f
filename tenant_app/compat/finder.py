"""An import finder that answers for old names with the objects that they lead to, and warns.

Every process imports this, so it uses only light parts of the standard library.
"""

import importlib
import importlib.util
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class Finder:
    """Serves a table of the shape that `table.py` describes, for the modules of one package."""

    def __init__(self, package: str, moved: Mapping[str, str]) -> None:
        self._prefix = f"{package}."
        self._modules: dict[str, str] = {}
        self._attributes: dict[str, dict[str, str]] = {}
        for old, new in moved.items():
            module, _, attribute = f"{package}.{old}".partition(":")
            if attribute:
                self._attributes.setdefault(module, {})[attribute] = f"{package}.{new}"
            else:
                self._modules[module] = f"{package}.{new}"

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Return None for a module that the table says nothing about, which leaves it to Python."""
        if not name.startswith(self._prefix):
            return None
        successor, attributes = self._successor(name), self._attributes.get(name, {})
        if successor:
            return self._moved(name, successor, attributes)
        if not attributes:
            return None
        for finder in sys.meta_path:
            if finder is not self and (spec := finder.find_spec(name, path, target)):
                spec.loader = _Loader(spec.loader, lambda module: _add(module, attributes))  # type: ignore[assignment]
                return spec
        # The module is gone, and its names have gone different ways.
        return _spec(name, lambda module: _add(module, attributes))

    def _moved(self, name: str, successor: str, attributes: Mapping[str, str]) -> ModuleSpec | None:
        """Describe a module that has moved, or return None if there is none where the table points."""
        try:
            found = importlib.util.find_spec(successor)
        except ModuleNotFoundError:
            return None
        if found is None:
            return None
        if found.submodule_search_locations is None:
            # The old name gives the very module, so a program that patches it still has its effect.
            return _spec(name, lambda module: _replace(module, successor, attributes))
        # Python would load a package's modules a second time under its old name, so a stand-in holds them.
        return _spec(name, lambda module: self._stand_in(module, successor, attributes))

    def _stand_in(self, package: ModuleType, successor: str, attributes: Mapping[str, str]) -> None:
        """Have an empty package give the old package's modules, and the names of its successor."""
        _warn(package.__name__, successor, stacklevel=5)

        def find(name: str) -> Any:
            # After this error Python imports a module of that name, which its own row then serves.
            if name.startswith("__") or f"{package.__name__}.{name}" in self._modules:
                raise AttributeError(name)
            return _resolve(f"{successor}:{name}")

        vars(package)["__getattr__"] = find
        _add(package, attributes)

    def _successor(self, name: str) -> str | None:
        """Return where a module went, by its own row or by that of the nearest package around it."""
        moved = name
        while moved and moved not in self._modules:
            moved = moved.rpartition(".")[0]
        return self._modules[moved] + name.removeprefix(moved) if moved else None


class _Loader:
    """Runs a module's own loader, if it has one, and then `finish`."""

    def __init__(self, own: Any, finish: Callable[[ModuleType], None]) -> None:
        self._own, self._finish = own, finish

    def create_module(self, spec: ModuleSpec) -> None:
        """Have Python make an ordinary module."""

    def exec_module(self, module: ModuleType) -> None:
        if self._own:
            self._own.exec_module(module)
        self._finish(module)

    def __getattr__(self, name: str) -> Any:
        """Tracebacks and `inspect` ask a loader for its module's source."""
        return getattr(self._own, name)


def _spec(name: str, finish: Callable[[ModuleType], None]) -> ModuleSpec:
    # As a package, it lets the modules that were inside it be looked for too.
    return ModuleSpec(name, _Loader(None, finish), is_package=True)  # type: ignore[arg-type]


def _warn(old: str, new: str, stacklevel: int = 3) -> None:
    """Warn in the name of the code that used the old name, since Python filters warnings by module."""
    old, new = old.replace(":", "."), new.replace(":", ".")
    advice = "It has no successor." if ".compat." in new else f"Use {new}."
    warnings.warn(f"{old} is deprecated. {advice}", DeprecationWarning, stacklevel=stacklevel)


def _resolve(name: str) -> Any:
    module, _, attributes = name.partition(":")
    found = importlib.import_module(module)
    for attribute in filter(None, attributes.split(".")):
        found = getattr(found, attribute)
    return found


def _replace(module: ModuleType, successor: str, attributes: Mapping[str, str]) -> None:
    """Make an import of the module give its successor, with the names that it had before it moved."""
    _warn(module.__name__, successor, stacklevel=5)
    moved = importlib.import_module(successor)
    _add(moved, attributes, module.__name__)
    # An import returns whatever `sys.modules` holds when its loader ends.
    sys.modules[module.__name__] = moved


def _add(module: ModuleType, attributes: Mapping[str, str], old_name: str | None = None) -> None:
    """Give a module, and its classes, the attributes that they have lost."""
    if not attributes:
        return
    own_getattr = vars(module).get("__getattr__")

    def find(name: str) -> Any:
        if new := attributes.get(name):
            found = _resolve(new)
            _warn(f"{old_name or module.__name__}:{name}", new)
            return found
        if name == "__all__":
            # `from module import *` asks for this, and would otherwise miss the old names.
            return [known for known in (*vars(module), *attributes) if known[0] != "_" and "." not in known]
        if own_getattr:
            return own_getattr(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = find
    for path, new in attributes.items():
        class_name, _, name = path.rpartition(".")
        if class_name:
            owner = f"{module.__name__}:{class_name}"
            setattr(_resolve(owner), name, _ClassAttribute(f"{owner}.{name}", new))


class _ClassAttribute:
    """Stands in a class for an attribute that was renamed or removed."""

    def __init__(self, old: str, new: str) -> None:
        self._old, self._new = old, new
        old_owner, _, self._name = old.rpartition(".")
        new_owner, _, new_name = new.rpartition(".")
        self._renamed_to = new_name if new_owner == old_owner else None

    def __get__(self, instance: Any, owner: type) -> Any:
        _warn(self._old, self._new)
        if self._renamed_to:
            return getattr(owner if instance is None else instance, self._renamed_to)
        if self._name in getattr(instance, "__dict__", ()):
            return vars(instance)[self._name]
        found = _resolve(self._new)
        # A function becomes a method and a property is read, as if the class itself held them.
        return found.__get__(instance, owner) if hasattr(type(found), "__get__") else found

    def __set__(self, instance: Any, value: Any) -> None:
        _warn(self._old, self._new)
        if self._renamed_to:
            setattr(instance, self._renamed_to, value)
        elif hasattr(type(found := _resolve(self._new)), "__set__"):
            found.__set__(instance, value)
        else:
            vars(instance)[self._name] = value
