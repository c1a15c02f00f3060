"""From a TOML file to a validated design, or to a message that names the key."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from camwright.design.common import FORMAT, Design
from camwright.design.fields import KeyProblem, Table, not_one_of, plain_word
from camwright.design.kinds import KINDS, schema_of
from camwright.design.text import read_text
from camwright.errors import DesignError

SIZE_LIMIT_MB = 1
DEEPEST_NESTING = 8
_LONG_DOTTED_KEY = re.compile(r"^[ \t\[]*(?:[\w\"' -]{1,100}\.){50}", re.MULTILINE)

T = TypeVar("T", bound=Table)


def load_design(path: Path) -> Design:
    return make_design(read_toml(path), path)


def read_toml(path: Path) -> dict[str, Any]:
    """The file's tables, with keys in lower case."""
    text = read_text(path, SIZE_LIMIT_MB)
    try:
        if _LONG_DOTTED_KEY.search(text):
            raise RecursionError
        return _lower_keys(tomllib.loads(text), DEEPEST_NESTING, path)
    except RecursionError:
        raise DesignError("", f"is nested deeper than the limit of {DEEPEST_NESTING} levels", str(path)) from None
    except ValueError as error:
        raise _syntax_error(error, text, path) from None


def make_design(source: dict[str, Any], path: Path | None) -> Design:
    file = str(path or "")
    version = source.get("format", FORMAT)
    if version != FORMAT or isinstance(version, bool):
        raise DesignError("format", f"this Camwright reads format {FORMAT}, not {str(version)[:20]!r}", file)
    if "kind" not in source:
        raise DesignError("kind", f"is missing. Allowed: {', '.join(KINDS)}", file)
    kind = plain_word(source["kind"])
    if kind not in KINDS:
        raise DesignError("kind", not_one_of(source["kind"], KINDS, "kind"), file)
    follower = source.get("follower")
    swings = isinstance(follower, dict) and plain_word(follower.get("motion")) in (
        "oscillating",
        "four-bar",
        "inverted-slider",
    )
    swings = swings or (kind == "rotary-dobby")
    design = validate(schema_of(kind), {**source, "kind": kind}, file, {"position": "angle" if swings else "length"})
    design._source, design._path = source, path
    return design


def validate(schema: type[T], source: dict[str, Any], file: str, context: dict[str, str] | None = None) -> T:
    try:
        return schema.model_validate(source, context=context)
    except ValidationError as invalid:
        first = invalid.errors(include_url=False)[0]
    location = [part for part in first["loc"] if isinstance(part, int) or re.fullmatch(r"[\w-]+", part)]
    cause = first.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        location.append(cause.key)
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    problem = str(cause) if cause else _PLAINER.get(first["type"], first["msg"].replace("Input should", "must"))
    raise DesignError(name.lstrip("."), problem, file)


_PLAINER = {
    "missing": "is missing",
    "list_type": "must be a list; a table that repeats is written with double brackets, as [[motion]] is",
    "tuple_type": "must be a list in square brackets",
    "dict_type": "must be a table of keys",
    "bool_parsing": "must be true or false",
}


def _lower_keys(value: Any, depth: int, path: Path) -> Any:
    if depth < 0:
        raise RecursionError
    if isinstance(value, list):
        return [_lower_keys(item, depth - 1, path) for item in value]
    if not isinstance(value, dict):
        return value
    table: dict[str, Any] = {}
    for name, item in value.items():
        if name.lower() in table:
            raise DesignError(name, "is given twice, in different letter case", str(path))
        table[name.lower()] = _lower_keys(item, depth - 1, path)
    return table


def _syntax_error(error: ValueError, text: str, path: Path) -> DesignError:
    place = re.search(r" \(at line (\d+), column \d+\)", str(error))
    if not place:
        return DesignError("", f"is not valid TOML: {str(error)[:200]}", str(path))
    line = text.split("\n")[int(place[1]) - 1].strip()
    hint = ""
    if re.search(r"=\s*-?\d+,\d", line):
        hint = " Write decimals with a point."
    elif re.search("[\u201c\u201d\u2018\u2019]", line):
        hint = ' Use straight quotes (").'
    elif "\\" in line:
        hint = " Write a path with forward slashes, or in single quotes."
    elif re.search(r"=\s*[^\"'\[{#]*[a-zA-Z]", line):
        hint = ' Put words, and numbers with units, in quotes: "20 mm".'
    problem = f"{str(error).replace(place[0], '')[:200]} in {line[:80]!r}.{hint}"
    return DesignError(f"line {place[1]}", problem, str(path))
