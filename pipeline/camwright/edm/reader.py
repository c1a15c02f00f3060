"""Reads an NC program back into the path of the wire's centre, as a control would."""

from __future__ import annotations

import cmath
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from camwright.design.units import INCH
from camwright.edm.dialect import Dialect
from camwright.errors import DesignError
from camwright.geometry.edges import Arc, Drawn, Line, bulged
from camwright.geometry.paths import offset_path

MOST_BLOCKS = 2_000_000
_LARGEST_COORDINATE = 1e7
_WORD = re.compile(r"([A-Z])\s*([+-]?(?:\d{1,12}\.?\d{0,12}|\.\d{1,12}))\s*", re.ASCII)
_PASS = re.compile(r"\(PASS (\d{1,2}) \w+ OFFSET (\d{1,3}\.\d{1,9})\)", re.ASCII)


@dataclass
class Run:
    """One pass as the program has it: a lead in, the wall, and a lead out."""

    contour: int
    offset: float
    """What the pass's heading says the wire keeps from the wall."""
    compensation: float = 0.0
    """What the control adds: positive to the right of travel."""
    moves: list[Drawn] = field(default_factory=list)
    worst_closure: float = 0.0
    """The most that an arc's two radii differ."""

    def wire_path(self) -> list[Drawn]:
        wall = self.moves[1:-1]
        return offset_path(wall, self.compensation) if self.compensation else wall


def read_program(text: str, dialect: Dialect, registers: Sequence[float]) -> list[Run]:
    """`registers` are the offsets in mm that the operator keys in, from number 1."""
    lines = text.splitlines()
    if len(lines) > MOST_BLOCKS:
        raise DesignError("", f"the program has more than the limit of {MOST_BLOCKS} blocks")
    reader = _Reader(dialect, registers)
    for number, line in enumerate(lines, 1):
        try:
            reader.read(line.strip().upper())
        except ValueError as error:
            raise DesignError(f"line {number}", f"{error}: {line[:60]!r}") from None
    if any(len(run.moves) < 3 for run in reader.runs) or not reader.runs:
        raise DesignError("", "the program has a pass without a lead in, a wall and a lead out")
    return reader.runs


class _Reader:
    def __init__(self, dialect: Dialect, registers: Sequence[float]) -> None:
        self.dialect, self.registers = dialect, registers
        self.runs: list[Run] = []
        self.here, self.scale, self.motion, self.contour = 0j, 1.0, 0, -1
        # The dialect's own blocks may hold any maker's syntax, and none of them moves the wire.
        self.foreign = {
            block.upper()
            for block in (
                *dialect.header,
                *dialect.setup,
                *dialect.footer,
                *dialect.thread,
                *dialect.cut_wire,
                dialect.stop,
            )
        }

    def read(self, line: str) -> None:
        if line in (self.dialect.inches.upper(), self.dialect.millimetres.upper()):
            self.scale = INCH if line == self.dialect.inches.upper() else 1.0
        elif heading := _PASS.fullmatch(line):
            self.runs.append(Run(self.contour, float(heading[2]) * self.scale))
        elif line not in self.foreign:
            code = re.sub(r"\([^()]*\)", "", line).strip()
            if _WORD.sub("", code):
                raise ValueError("this block cannot be read")
            self._obey([(letter, float(number)) for letter, number in _WORD.findall(code)])

    def _obey(self, words: list[tuple[str, float]]) -> None:
        values, codes = dict(words), [number for letter, number in words if letter == "G"]
        for code in codes:
            if code in (0, 1, 2, 3):
                self.motion = int(code)
            elif int(code) in (41, 42):
                self._run().compensation = (1 if int(code) == 42 else -1) * self._offset(values)
            elif code == 91:
                raise ValueError("incremental coordinates are not supported")
        if "X" not in values and "Y" not in values:
            return
        start = self.here
        self.here = complex(
            *(
                values[axis] * self.scale if axis in values else held
                for axis, held in (("X", start.real), ("Y", start.imag))
            )
        )
        centre = complex(values.get("I", 0), values.get("J", 0)) * self.scale + (
            start if self.dialect.arc_centre == "incremental" else 0
        )
        if max(abs(self.here), abs(centre)) > _LARGEST_COORDINATE:
            raise ValueError("a coordinate is out of range")
        if self.motion == 0:
            self.contour += 1
        elif self.here == start or (self.motion > 1 and centre in (start, self.here)):
            raise ValueError("this move has no length, or its arc no radius")
        else:
            self._run().moves.append(Line(start, self.here) if self.motion == 1 else self._arc(start, centre))

    def _arc(self, start: complex, centre: complex) -> Drawn:
        """A control blends the two radii, which is the arc of that sweep through both ends."""
        run = self._run()
        run.worst_closure = max(run.worst_closure, abs(abs(start - centre) - abs(self.here - centre)))
        if abs(cmath.phase((self.here - centre) / (start - centre))) < 1e-11:
            raise ValueError("this arc does not close")
        return bulged(start, self.here, Arc.between(centre, start, self.here, 1 if self.motion == 3 else -1).sweep_rad)

    def _run(self) -> Run:
        if not self.runs:
            raise ValueError("the wire cuts before any pass begins")
        return self.runs[-1]

    def _offset(self, values: dict[str, float]) -> float:
        template = re.search(r"([A-Za-z])\{(register|offset|diameter)\}", self.dialect.left)
        if template is None:
            # The control has one offset in force, which the operator sets for each pass.
            return self._run().offset
        value = values.get(template[1].upper())
        if value is None or (template[2] == "register" and value not in range(1, len(self.registers) + 1)):
            raise ValueError("the offset is not given")
        return (
            self.registers[int(value) - 1]
            if template[2] == "register"
            else value * self.scale / (2 if template[2] == "diameter" else 1)
        )
