"""Indents the templates with DjHTML, and reports lines that are too long.

Usage: python bin/indent_templates.py [--check]

DjHTML changes only the whitespace at the ends of lines. A formatter that also moves line breaks, such as
djLint's, would add them inside elements that show whitespace, like `.as-typed`.

DjHTML does not recognize a Jinja tag that spans lines, and leaves comments where they are. So it is given
a copy in which each such tag is on one line, and each comment looks like an expression.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

TEMPLATES = Path(__file__).resolve().parents[1] / "templates"
WIDTH = 140

_JINJA_TAG = re.compile(r"\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}", re.DOTALL)
# A hidden line break holds the indentation of the next line, relative to the line where its tag opens.
_HIDDEN_BREAK = re.compile(r"␤(-?\d+)␤")
# A message cannot be wrapped, so a line may be too long if it holds one string and no other.
_LONE_STRING = re.compile(r"""\s*(\{\{-? )?(\w+=)?(_\()?('[^']*'|"[^"]*")[),]*( -?\}\})?""")


def indentation(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def disguise(text: str) -> str:
    """Return the text with each Jinja tag on one line, and with comments written as expressions."""

    def on_one_line(tag: re.Match[str]) -> str:
        margin = indentation(text[text.rfind("\n", 0, tag.start()) + 1 : tag.end()])
        joined = re.sub(r"\n( *)", lambda line: f"␤{len(line[1]) - margin}␤", tag[0])
        return f"{{{{␛{joined[2:-2]}␛}}}}" if joined.startswith("{#") else joined

    return _JINJA_TAG.sub(on_one_line, text)


def reveal(text: str) -> str:
    """Undo `disguise`, keeping the shape of each tag under its line's new indentation."""

    def unfold(line: str) -> str:
        return _HIDDEN_BREAK.sub(lambda hidden: "\n" + " " * (indentation(line) + int(hidden[1])), line)

    return "\n".join(map(unfold, text.split("\n"))).replace("{{␛", "{#").replace("␛}}", "#}")


def indent(texts: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        copies = [Path(scratch, f"{number}.html") for number in range(len(texts))]
        for copy, text in zip(copies, texts, strict=True):
            copy.write_text(disguise(text), "utf-8")
        djhtml = [sys.executable, "-m", "djhtml", "--tabwidth", "2", scratch]
        result = subprocess.run(djhtml, capture_output=True, text=True)
        if result.returncode:
            sys.exit(result.stderr)
        return [reveal(copy.read_text("utf-8")) for copy in copies]


def main(only_check: bool) -> list[str]:
    """Indent every template, unless `only_check` is set. Return what is still wrong."""
    texts = {file: file.read_text("utf-8") for file in sorted(TEMPLATES.rglob("*.html"))}
    problems = []
    for (file, text), indented in zip(texts.items(), indent(list(texts.values())), strict=True):
        name = file.relative_to(TEMPLATES.parent)
        if indented != text and only_check:
            problems.append(f"{name}: run bin/format to indent it")
        elif indented != text:
            file.write_text(indented, "utf-8")
        for number, line in enumerate(indented.splitlines(), 1):
            if len(line) > WIDTH and not _LONE_STRING.fullmatch(line):
                problems.append(f"{name}:{number}: over {WIDTH} columns. See docs/contributing.md")
    return problems


if __name__ == "__main__":
    sys.exit("\n".join(main(only_check="--check" in sys.argv)) or None)
