"""Columns of numbers from a CSV, text or xlsx file, as people really save them."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from camwright.arrays import Floats
from camwright.design.text import MEGABYTE, read_bytes, text_of
from camwright.errors import DesignError

SIZE_LIMIT_MB = 20
MOST_ROWS = 200_000
MOST_COLUMNS = 100
_UNPACKED_LIMIT_MB = 100
_LARGEST_NUMBER = 1e9
_COMMENT = re.compile(r"\s*\"?(#(?![A-Z/0]+[!?A]\b)|//|%|!)")
_NUMBER = re.compile(
    r"'?([+-]?(?:\d{1,30}[.,]?\d{0,30}|[.,]\d{1,30})(?:e[+-]?\d{1,3})?) ?(\u00b0|deg|mm|cm|m|in|\")?",
    re.IGNORECASE | re.ASCII,
)
_NO_NUMBER = re.compile(r"[+-]?(nan|inf(inity)?|n/a|#.+[!?A])", re.IGNORECASE)
_SCALE = re.compile(r"0?[.,]0\d*|1/10+|[x*\u00d7] ?10+|10\^|\de-\d|hundredth|tenth", re.IGNORECASE)
_UNIT_WORDS = {
    word: unit
    for unit, words in {
        "mm": "mm millimetres millimeters",
        "cm": "cm",
        "m": "m metres meters",
        "um": "um micron microns",
        "in": "in inch inches",
        "thou": "thou thousandths mil mils",
        "rad": "rad radians",
    }.items()
    for word in words.split()
}

Row = tuple[int, list[str]]
"""A line's number and its cells."""


@dataclass(frozen=True)
class Column:
    number: int
    """Counted from 1 among the columns that hold anything."""
    heading: str
    values: Floats

    @property
    def words(self) -> list[str]:
        plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.heading).lower().replace("\u00b5", "u").replace("\u03bc", "u")
        return re.findall(r"[^\W\d_]+", plain)

    @property
    def unit(self) -> str | None:
        """The last unit that the heading names, so that "lift in mm" is in mm.

        A scale such as "0.01 mm", or something unknown in brackets, is returned as it stands.
        """
        if scale := _SCALE.search(self.heading):
            return self.heading[scale.start() :].strip(" )]")
        bracket = re.search(r"[(\[]\s*([^)\]]+)", self.heading)
        unknown = bracket[1].replace('"', "in").replace("\u00b0", "deg").replace("degrees", "deg") if bracket else None
        return next((_UNIT_WORDS[word] for word in reversed(self.words) if word in _UNIT_WORDS), unknown)

    @property
    def degrees(self) -> Floats:
        return np.degrees(self.values) if self.unit == "rad" else self.values

    def is_named(self, names: Iterable[str]) -> bool:
        return bool(set(names) & set(self.words))


@dataclass(frozen=True)
class NumberTable:
    path: Path
    columns: list[Column]

    def choose(self, wanted: int | str, key: str) -> Column:
        for column in self.columns:
            if str(wanted).strip().lower() in (str(column.number), column.heading.lower()):
                return column
        named = [column for column in self.columns if str(wanted).strip().lower() in column.words]
        if len(named) != 1:
            raise DesignError(
                key, f"{self.path.name} has no one column of numbers {wanted!r}; it has {self.described()}"
            )
        return named[0]

    def pair(
        self,
        first_names: Sequence[str],
        second_names: Sequence[str],
        wanted: Sequence[int | str | None],
        keys: Sequence[str],
    ) -> tuple[Column, Column]:
        """Two columns: as the design names them, or by their headings, or because there are no others."""
        found = [None if choice is None else self.choose(choice, key) for choice, key in zip(wanted, keys, strict=True)]
        varying = [column for column in self.columns if np.ptp(column.values) > 0]
        pool = varying if len(varying) >= 2 else self.columns

        def free() -> list[Column]:
            return [column for column in pool if all(column is not taken for taken in found)]

        for index, names in ((1, second_names), (0, first_names)):
            named = [column for column in free() if column.is_named(names)]
            if found[index] is None and len(named) == 1:
                found[index] = named[0]
        if (left := free()) and len(left) == sum(column is None for column in found):
            found = [column or left.pop(0) for column in found]
        if found[0] is None or found[1] is None or found[0] is found[1]:
            missing = dict.fromkeys(key for key, column in zip(keys, found, strict=True) if column is None)
            raise DesignError(
                " and ".join(missing or keys[:1]),
                f"is needed to choose two of the columns of {self.path.name}: {self.described()}",
            )
        return found[0], found[1]

    def described(self) -> str:
        return ", ".join(f"{column.number} {column.heading[:30]!r}".removesuffix(" ''") for column in self.columns[:12])


def read_table(path: Path, sheet: str | None = None, sheet_key: str = "sheet") -> NumberTable:
    content = read_bytes(path, SIZE_LIMIT_MB)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise DesignError("", "is an old Excel file; save it as xlsx or CSV", str(path))
    rows = (
        _worksheet_rows(content, path, sheet, sheet_key)
        if content.startswith(b"PK")
        else _text_rows(text_of(content, path), path)
    )
    if any(len(cells) > MOST_COLUMNS for _, cells in rows):
        raise DesignError("", f"has more than the limit of {MOST_COLUMNS} columns", str(path))
    return NumberTable(path, _columns(rows, path))


def _match_number(cell: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("\u2212", "-"))


def _number(cell: str) -> float | None:
    found = _match_number(cell)
    return float(found[1].replace(",", ".")) if found else None


def _numeric_places(cells: Sequence[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if _number(cell) is not None)


def _split(line: str, separator: str) -> list[str]:
    line = re.sub(r"^\s*\(+\s*([^()]*\d[^()]*?)\s*\)+[;,]?\s*$", r"\1", line) if len(line) < 200 else line
    if separator == " ":
        cells = re.sub(r"\s+(?=[\[(])", "_", line).split()
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip().strip('"').strip() if cell.count('"') > 1 else cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text_rows(text: str, path: Path) -> list[Row]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    if len(lines) > MOST_ROWS or any(len(line) > 10_000 for _, line in lines):
        raise DesignError(
            "", f"has more than the limit of {MOST_ROWS} rows, or a line over 10000 characters", str(path)
        )
    data = [line for _, line in lines if not _COMMENT.match(line)]
    sample = data[:: 1 + len(data) // 200]
    # The comma comes last, since it may be the decimal mark.
    scores = {
        separator: sum(len(_numeric_places(_split(line, separator))) >= 2 for line in sample) for separator in "\t;| ,"
    }
    separator = next(separator for separator, score in scores.items() if score >= 0.8 * max(scores.values()))
    if separator == " " and scores[","] >= scores[" "] and any(", " in line for line in sample[len(sample) // 2 :]):
        separator = ","
    rows = []
    for number, line in lines:
        if not _COMMENT.match(line):
            rows.append((number, _split(line.partition(" #")[0], separator)))
        elif not any(len(_numeric_places(cells)) >= 2 for _, cells in rows[-3:]):
            # A comment above the numbers may be their headings, and often has a separator of its own.
            bare = _COMMENT.sub("", line, count=1)
            cells = _split(
                bare, next((mark for mark in (separator.strip(" "), ",", ";") if mark and mark in bare), " ")
            )
            rows += [] if _numeric_places(cells) else [(number, cells)]
    return rows


def _worksheet_rows(content: bytes, path: Path, sheet: str | None, key: str) -> list[Row]:
    import openpyxl

    try:
        if (
            sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > _UNPACKED_LIMIT_MB * MEGABYTE
        ):
            raise DesignError("", f"unpacks to more than the limit of {_UNPACKED_LIMIT_MB} MB", str(path))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {}
            for page in book.worksheets:
                page.reset_dimensions()
                rows = []
                for number, row in enumerate(page.iter_rows(values_only=True), 1):
                    if any(cell is not None for cell in row):
                        rows.append(
                            (number, ["" if cell is None else str(cell).strip() for cell in row[: MOST_COLUMNS + 1]])
                        )
                    if len(rows) > MOST_ROWS:
                        raise DesignError("", f"has more than the limit of {MOST_ROWS} rows", str(path))
                sheets[page.title] = rows
    except DesignError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere inside the library.
        raise DesignError("", f"is not an xlsx workbook that can be read ({str(error)[:100]})", str(path)) from None
    usable = [name for name, rows in sheets.items() if sum(len(_numeric_places(cells)) >= 2 for _, cells in rows) >= 3]
    chosen = usable if sheet is None else [name for name in sheets if name.strip().lower() == sheet.lower()]
    if len(chosen) != 1 and (usable or sheet):
        raise DesignError(key, f"must name one worksheet of {path.name}: {', '.join(map(repr, usable or sheets))}")
    return sheets[chosen[0]] if chosen else []


def _columns(rows: Sequence[Row], path: Path) -> list[Column]:
    """The columns that are numbers in most rows. Titles above and notes below are passed over, but no row between."""
    parsed = [[_number(cell) for cell in cells] for _, cells in rows]
    shapes = [tuple(index for index, value in enumerate(values) if value is not None) for values in parsed]
    common = Counter(shape for shape in shapes if len(shape) >= 2).most_common(1)
    if not common or common[0][1] < 3:
        raise DesignError("", "holds no two columns of numbers", str(path))
    places = common[0][0]
    whole = [index for index, shape in enumerate(shapes) if set(places) <= set(shape)]
    headers = [cells for _, cells in rows[: whole[0]]]
    for index, ((line, cells), shape) in enumerate(zip(rows, shapes, strict=True)):
        between = whole[0] < index < whole[-1] and any(cells) and cells not in headers and not _COMMENT.match(cells[0])
        # A first or last row with one bad cell must not pass for a title or a note.
        under_headings = (
            index == whole[0] - 1 and index > 0 and not shapes[index - 1] and len(rows[index - 1][1]) >= len(places)
        )
        suspect = under_headings or any(_NO_NUMBER.fullmatch(cell) for cell in cells)
        damaged = (places[0] in shape and (len(cells) > places[1] or index > whole[0])) or (
            suspect and set(places) & set(shape)
        )
        if not set(places) <= set(shape) and (between or damaged):
            bad = next(cells[place] if place < len(cells) else "" for place in places if place not in shape)
            raise DesignError(
                f"line {line}", f"{bad[:40]!r} is not a number" if bad else "a number is missing", str(path)
            )
    values = np.array([[parsed[index][place] for place in places] for index in whole], dtype=float)
    if np.abs(values).max() > _LARGEST_NUMBER:
        raise DesignError(
            f"line {rows[whole[int(np.abs(values).max(axis=1).argmax())]][0]}",
            "holds a number that is too large",
            str(path),
        )
    filled = sorted({index for row in whole[:50] for index, cell in enumerate(rows[row][1]) if cell} | set(places))
    return [
        Column(filled.index(place) + 1, _heading(headers, rows[whole[-1]][1], place, places[-1]), values[:, index])
        for index, place in enumerate(places)
    ]


def _heading(headers: Sequence[list[str]], sample: list[str], place: int, last_place: int) -> str:
    """The cell above a column, with a row of units beneath it or a unit written after the numbers."""
    wide = [cells for cells in headers if last_place < len(cells) <= len(sample) + 2 and sum(map(bool, cells)) > 1][-2:]
    units_only = len(wide) == 2 and all(len(cell) <= 7 for cell in wide[1])
    suffix = _match_number(sample[place])
    unit = (suffix[2] or "").replace('"', "in") if suffix else ""
    return " ".join([*(cells[place] for cells in wide[0 if units_only else -1 :]), unit]).strip()
