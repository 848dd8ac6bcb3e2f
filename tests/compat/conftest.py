import importlib
import sys
import textwrap

import pytest


@pytest.fixture
def write_package(tmp_path_factory, monkeypatch):
    """Write and import a package `kitchen` from its files' texts. Another call replaces it."""

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] == "kitchen"]:
            del sys.modules[name]

    def write(files):
        forget()
        folder = tmp_path_factory.mktemp("source")
        for name, text in ({"__init__.py": ""} | files).items():
            path = folder / "kitchen" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(textwrap.dedent(text))
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("kitchen")

    yield write
    forget()
