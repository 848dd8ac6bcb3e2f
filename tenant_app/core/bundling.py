"""Joins a module and those it imports into one file, at start-up, so that there is no build step to forget.

It knows only the forms that `static/js` uses: named and namespace imports, and exported declarations.
A module that calls `import()` must be in the entry's folder, since the bundle is served from there.
"""

import posixpath
import re
from collections.abc import Mapping

_IMPORT = re.compile(r'^import (?:\* as )?(.+) from "(.+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|const|class) (\w+))", re.MULTILINE)


def _resolve(importer: str, path: str) -> str:
    return posixpath.normpath(f"{importer}/../{path}")


def needed_by(name: str, sources: Mapping[str, str]) -> list[str]:
    """Each after those that it imports."""
    direct = (_resolve(name, path) for _, path in _IMPORT.findall(sources[name]))
    return list(dict.fromkeys(one for module in direct for one in (*needed_by(module, sources), module)))


def bundle(entry: str, sources: Mapping[str, str]) -> str:
    def scoped(name: str) -> str:
        body = _IMPORT.sub(
            lambda match: f'const {match[1]} = modules["{_resolve(name, match[2])}"];', sources[name]
        )
        exports = ", ".join(match[2] for match in _EXPORT.finditer(body))
        body = _EXPORT.sub(r"\1", body)
        return f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    return "const modules = {};\n" + "".join(map(scoped, [*needed_by(entry, sources), entry]))
