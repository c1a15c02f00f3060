"""Writes a job as ISO code. It holds geometry and stops only: generator settings are the shop's."""

from __future__ import annotations

import re
import unicodedata

from camwright.design.common import Design
from camwright.design.units import INCH
from camwright.edm.dialect import Dialect
from camwright.edm.plan import Job, Pass
from camwright.edm.rounding import Move, rounded_moves, snap
from camwright.geometry.edges import Drawn
from camwright.geometry.paths import offset_path

_PLACEHOLDER_FEED_MM_MIN = 1.0
_SAG_SHARE = 0.15
"""Of the tolerance, for lines that stand in for a flat arc. The arc fit uses 0.8 of it."""


def unit_and_decimals(design: Design, dialect: Dialect) -> tuple[float, int]:
    return (INCH, dialect.decimals_in) if design.edm.units == "in" else (1.0, dialect.decimals_mm)


def write_program(job: Job, design: Design, dialect: Dialect) -> str:
    return _Writer(job, design, dialect).program()


class _Writer:
    def __init__(self, job: Job, design: Design, dialect: Dialect) -> None:
        self.job, self.design, self.dialect = job, design, dialect
        self.scale, self.decimals = unit_and_decimals(design, dialect)
        self.step = self.scale * 10.0**-self.decimals
        self.by_control = design.edm.compensation == "control"
        self.blocks: list[str] = []
        self.here = 0j

    def program(self) -> str:
        job, dialect = self.job, self.dialect
        self.blocks += dialect.header
        self._heading()
        self.blocks += [dialect.inches if self.design.edm.units == "in" else dialect.millimetres, *dialect.setup]
        for number, profile in enumerate(job.profiles, 1):
            self._comment(
                f"contour {number} {'hole' if profile.is_hole else 'outline'} - start hole "
                f"{self._size(profile.lead.hole_diameter)} - height {self._size(profile.height)}"
            )
            self.here = snap(profile.start_hole, self.step)
            self.blocks.append(f"G0 {self._words('XY', self.here)}")
            self._comment("thread the wire")
            self.blocks += dialect.thread
            for run in profile.passes:
                self._pass(run, "slug" if profile.is_hole else "part", profile.height)
            self._comment("cut the wire")
            self.blocks += dialect.cut_wire
        ending = "\r\n" if dialect.line_end == "crlf" else "\n"
        return "".join(block + ending for block in [*self.blocks, *dialect.footer] if block)

    def _heading(self) -> None:
        job, dialect = self.job, self.dialect
        self._comment(f"design {self.design.name}")
        self._comment(f"part {job.cut.name} - {job.part.material.name} - {self._size(job.cut.thickness)} thick")
        self._comment(f"dialect {dialect.name}{'' if dialect.tried else ' - untried on a machine'}")
        self._comment("X0 Y0 is the datum of the set-up sheet - seen from +Z")
        self._comment(f"wire {self._size(job.wire)} - set the generator from the machine tables")
        for number, offset in enumerate(job.offsets, 1):
            self._comment(
                f"offset {number} = {self._size(offset)}{'' if self.by_control else ' - already in the path'}"
            )
        if dialect.feed and not self.design.edm.cutting_rate:
            self._comment("the feed is a placeholder")

    def _pass(self, run: Pass, loose: str, height: float) -> None:
        dialect, settings = self.dialect, self.design.edm
        if run.tab_from == 0:
            self._stop(f"secure the {loose} - the tab is cut next")
        self._comment(
            f"pass {run.number} {'tab' if run.tab_from == 0 else 'rough' if run.number == 1 else 'skim'} offset "
            f"{run.offset / self.scale:.6f}"
        )
        rate = (settings.skim_rate if run.number > 1 else None) or settings.cutting_rate
        values = {
            "register": str(run.number),
            "offset": self._number(run.offset),
            "diameter": self._number(2 * run.offset),
            "feed": self._number(max(rate / height if rate else _PLACEHOLDER_FEED_MM_MIN, self.step)),
        }
        side = (dialect.right if run.side > 0 else dialect.left) if self.by_control else ""
        feed, side = (re.sub(r"\{(\w+)\}", lambda name: values[name[1]], block) for block in (dialect.feed, side))
        split = run.tab_from or len(run.wall)
        before, after = (
            edges if self.by_control else offset_path(edges, run.side * run.offset)
            for edges in (run.wall[:split], run.wall[split:])
        )
        self.blocks.append(feed)
        self._move(Move(snap(before[0].start, self.step)), side)
        self._follow(before)
        if after:
            self._stop(f"secure the {loose} - the tab is cut next")
            self._follow(after)
        self._move(Move(snap(run.finish, self.step)), dialect.cancel if self.by_control else "")
        if run.tab_from is not None:
            self._stop(f"remove the {loose}")

    def _follow(self, edges: list[Drawn]) -> None:
        for move in rounded_moves(edges, self.here, self.dialect, self.step, _SAG_SHARE * self.design.export.tolerance):
            self._move(move)

    def _move(self, move: Move, prefix: str = "") -> None:
        if move.centre is None:
            block = f"G1 {self._words('XY', move.end)}"
        else:
            centre = move.centre - (self.here if self.dialect.arc_centre == "incremental" else 0)
            block = f"G{3 if move.counter_clockwise else 2} {self._words('XY', move.end)} {self._words('IJ', centre)}"
        self.blocks.append(f"{prefix} {block}".strip())
        self.here = move.end

    def _stop(self, reason: str) -> None:
        self._comment(reason)
        self.blocks.append(self.dialect.stop)

    def _comment(self, text: str) -> None:
        """Only characters that no control acts on. Each comment opens with our own word, as some controls obey a first
        word.
        """
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()
        self.blocks.append(f"({' '.join(re.sub(r'[^A-Z0-9.+=-]', ' ', plain).split())[:72]})")

    def _number(self, millimetres: float) -> str:
        return f"{round(millimetres / self.scale, self.decimals) + 0.0:.{self.decimals}f}"

    def _size(self, millimetres: float) -> str:
        return f"{self._number(millimetres)} {self.design.edm.units}"

    def _words(self, letters: str, point: complex) -> str:
        return f"{letters[0]}{self._number(point.real)} {letters[1]}{self._number(point.imag)}"
