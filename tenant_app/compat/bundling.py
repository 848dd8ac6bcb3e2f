"""Keeps the released `core.bundling` working. The application's own bundles come from `bin/bundle.py`.

These functions cannot call esbuild, which an installed wheel lacks. They understand only one-line named and
namespace imports without aliases, and exported functions, constants and classes.
"""

import posixpath
import re
from collections.abc import Mapping

_IMPORT = re.compile(r'^import (?:\* as )?(.+) from "(.+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|const|class) (\w+))", re.MULTILINE)


def _resolve(importer: str, path: str) -> str:
    return posixpath.normpath(f"{importer}/../{path}")


def needed_by(name: str, sources: Mapping[str, str]) -> list[str]:
    """Return the modules that `name` imports, directly or not, each after its own imports."""
    direct = (_resolve(name, path) for _, path in _IMPORT.findall(sources[name]))
    return list(dict.fromkeys(path for module in direct for path in (*needed_by(module, sources), module)))


def bundle(entry: str, sources: Mapping[str, str]) -> str:
    """Return one script that holds `entry` and the modules that it imports."""

    def scoped(name: str) -> str:
        body = _IMPORT.sub(
            lambda match: f'const {match[1]} = modules["{_resolve(name, match[2])}"];', sources[name]
        )
        exports = ", ".join(match[2] for match in _EXPORT.finditer(body))
        body = _EXPORT.sub(r"\1", body)
        return f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    return "const modules = {};\n" + "".join(map(scoped, [*needed_by(entry, sources), entry]))
