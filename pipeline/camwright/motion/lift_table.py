"""`law = "table"`: smooth pieces from a lift table, with a remark on everything that was made good."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from camwright.arrays import Floats, Mask, round_up, wrap
from camwright.design.motion import Segment
from camwright.errors import DesignError
from camwright.motion.lift_file import LiftRows, read_lift
from camwright.motion.program import Piece, Program, Remark, within_one_turn
from camwright.motion.smoothing import Flat, find_flats, fit_turn, noise_band
from camwright.motion.table_repairs import runout, stray_rows

_LARGEST_STEP_SHARE = 0.2


@dataclass
class _Table:
    """Rows in the follower's unit, by rising cam angle within one turn."""

    x: Floats
    y: Floats
    trusted: Mask
    band: float
    key: str
    unit: str
    source: LiftRows
    shift: float
    remarks: list[Remark]

    def place(self, cam_deg: float) -> str:
        """An angle as the file has it."""
        first = float(self.source.angles_deg.min()) - 1e-6
        angle = first + (cam_deg - self.shift - first) % 360
        return (
            f"{round(angle * self.source.per_cam_degree, 2):g} "
            f"{'crank' if self.source.per_cam_degree == 2 else 'cam'} deg"
        )


def table_pieces(
    spec: Segment,
    key: str,
    span: tuple[float, float],
    levels: tuple[float, float],
    unit: str,
    locate: Callable[[str], Path],
    remarks: list[Remark],
) -> list[Piece]:
    """A lone table keeps its own angles. One among other segments starts where its segment does."""
    source = read_lift(spec, locate(spec.file or ""), key, unit)
    alone = span[1] - span[0] > 360 - 1e-6
    shift = spec.shift + (0 if alone else span[0] - float(source.angles_deg.min()))
    x, rows = np.unique(
        np.round(source.angles_deg + shift, 9) % 360 if alone else source.angles_deg + shift, return_inverse=True
    )
    y = np.bincount(rows, source.lifts) / np.bincount(rows)
    band = spec.band or noise_band(x, y) * source.scale
    table = _Table(x, y * source.scale, np.ones(len(x), dtype=bool), band, key, unit, source, shift, remarks)
    disagreement = np.abs(source.lifts - y[rows]) * source.scale
    if disagreement.max() > max(3 * band, 0.005 * np.ptp(table.y)):
        raise DesignError(
            f"{key}.file",
            f"two rows give different lifts at {table.place(x[rows[disagreement.argmax()]])}, a turn apart or at the "
            "same angle",
        )
    _drop_stray_rows(table)
    flats = _whole_turn(table) if alone else _within_segment(table, span, levels)
    fit = fit_turn(table.x, table.y, band, flats, table.trusted)
    fits = fit.residual <= band * (1 + 1e-6)
    text = f"Peak {table.y.max():.4g} {unit} at {table.place(table.x[table.y.argmax()])}, read in {source.lift_unit}."
    fix = {}
    if not fits:
        fix = {f"{key}.band": round_up(fit.residual, 10 ** math.floor(math.log10(fit.residual) - 1))}
        text = (
            f"No smooth curve stays in the band at {table.place(fit.at_deg)}. "
            f"Check that row, or use a band of {fix[f'{key}.band']:g} {unit} or more ({key}.band)."
        )
    remarks.append(
        Remark(
            "table-fit", text, fit.at_deg, fit.residual, band, "pass" if fits else "fail" if spec.band else "warn", fix
        )
    )
    pieces = within_one_turn(fit.pieces)
    _warn_of_swings(table, Program(pieces))
    return [
        replace(piece, start=max(piece.start, span[0]), end=min(piece.end, span[1]))
        for piece in pieces
        if min(piece.end, span[1]) - max(piece.start, span[0]) > 1e-7
    ]


def _warn_of_swings(table: _Table, fitted: Program) -> None:
    """Between rows that lie far apart, nothing holds the curve."""
    after = np.roll(table.y, -1)
    middles = table.x + np.diff(table.x, append=table.x[0] + 360) / 2
    beyond = np.abs(fitted.at(middles)[0] - (table.y + after) / 2) - np.abs(table.y - after) / 2
    beyond[~(table.trusted & np.roll(table.trusted, -1))] = 0
    if beyond.max() > max(0.02 * np.ptp(table.y), 3 * table.band):
        at_deg = float(middles[beyond.argmax()] % 360)
        text = (
            f"Near {table.place(at_deg)} the curve swings {beyond.max():.3g} {table.unit} beyond the rows on either "
            "side. Add rows there if that is not meant."
        )
        table.remarks.append(Remark("overshoot", text, at_deg, float(beyond.max())))


def _within_segment(table: _Table, span: tuple[float, float], levels: tuple[float, float]) -> list[Flat]:
    if table.x[0] < span[0] - 1e-6 or table.x[-1] > span[1] + 1e-6:
        raise DesignError(f"{table.key}.span", f"is too short for the table, which covers {np.ptp(table.x):g} cam deg")
    slack = max(3 * table.band, 0.005 * np.ptp(table.y))
    if abs(table.y[0] - levels[0]) > slack and abs(table.y[0]) <= slack:
        table.y = table.y + levels[0]
    for end, index, level in (("starts", 0, levels[0]), ("ends", -1, levels[1])):
        if abs(table.y[index] - level) > slack:
            raise DesignError(
                f"{table.key}.to" if index else f"{table.key}.file",
                f"the table {end} at {table.y[index]:g} {table.unit}, but the segment {end} at {level:g}",
            )
    moving = [np.flatnonzero(np.abs(table.y - level) > table.band) for level in levels]
    first, last = table.x[max(moving[0][0] - 1, 0)], table.x[min(moving[1][-1] + 1, len(table.x) - 1)]
    # The rest of the turn is filled with flats, which are then cut off again.
    middle = (span[1] + span[0] + 360) / 2
    return [
        Flat(middle - 360, first, levels[0], 0, min(4, first - span[0])),
        Flat(last, middle, levels[1], min(4, span[1] - last), 0),
    ]


def _whole_turn(table: _Table) -> list[Flat]:
    _take_out_runout(table)
    clipped = _clip_negative_lift(table)
    lowest = table.y <= table.y.min() + 2 * table.band
    base = 0.0 if table.y.min() <= 2 * table.band else float(np.median(table.y[lowest]))
    gaps = np.diff(table.x, append=table.x[0] + 360)
    usual, lower = float(np.median(gaps)), np.minimum(table.y, np.roll(table.y, -1))
    # A long gap beside a low row is a part of the turn that the table leaves to the base circle.
    uncovered = (gaps > max(20, 4 * usual)) & (lower < _LARGEST_STEP_SHARE * table.y.max())
    if uncovered.any():
        inset = min(usual, 1.0)
        beyond = np.concatenate([table.x[uncovered] + inset, (table.x + gaps)[uncovered] - inset]) % 360
        base = base if lowest.sum() > len(lowest) / 10 else 0.0
        order = np.argsort(np.append(table.x, beyond))
        table.x = np.append(table.x, beyond)[order]
        table.y, table.trusted, clipped = (
            np.append(rows, [filler] * len(beyond))[order]
            for rows, filler in ((table.y, base), (table.trusted, False), (clipped, False))
        )
    flats = find_flats(table.x, table.y, table.band, base)
    return [
        flat._replace(
            ease_in=_ramp(table, flat, -1, clipped) or flat.ease_in,
            ease_out=_ramp(table, flat, 1, clipped) or flat.ease_out,
        )
        if flat.level == base
        else flat
        for flat in flats
    ]


def _drop_stray_rows(table: _Table) -> None:
    strays = stray_rows(table.x, table.y, table.band)
    for row in strays:
        text = f"The row at {table.place(table.x[row])} stands far off its neighbours, and is left out. Check it."
        table.remarks.append(Remark("table-stray-row", text, float(table.x[row]), float(table.y[row])))
    table.x, table.y, table.trusted = (np.delete(rows, strays) for rows in (table.x, table.y, table.trusted))


def _take_out_runout(table: _Table) -> None:
    if found := runout(table.x, table.y, table.band):
        circle, rows = found
        size, at_deg = float(np.abs(table.y[rows]).max()), float(table.x[rows][np.abs(table.y[rows]).argmax()])
        text = (
            f"The base circle reads up to {size:.2g} {table.unit} off zero. "
            "That runout is taken out of every row, and the base circle is made flat."
        )
        table.remarks.append(Remark("table-runout", text, at_deg, size, table.band))
        table.y = np.where(rows, 0.0, table.y - circle)


def _clip_negative_lift(table: _Table) -> Mask:
    negative = table.y < -table.band
    if table.y.max() < -table.y.min():
        raise DesignError(
            f"{table.key}.file",
            f"the lift is mostly negative, down to {table.y.min():.4g} {table.unit}; "
            "lift counts away from the cam axis, so set lift_scale = -1",
        )
    if negative.any():
        at_deg = float(table.x[table.y.argmin()])
        text = (
            f"The table has negative lift, down to {table.y.min():.3g} {table.unit} at {table.place(at_deg)}. "
            "It is read as zero: the follower is then on the base circle."
        )
        table.remarks.append(Remark("table-negative-lift", text, at_deg, float(table.y.min()), 0.0))
        table.y = np.where(negative, 0.0, table.y)
    return negative


def _ramp(table: _Table, flat: Flat, way: int, clipped: Mask) -> float | None:
    """Where the lift leaves the base circle by a step or a corner, the length of a ramp that eases it."""
    edge = flat.last if way > 0 else flat.first
    rows = (int(np.abs(wrap(table.x - edge)).argmin()) + way * np.arange(3)) % len(table.x)
    (near, far), (height, higher) = (way * (table.x[rows[1:]] - edge)) % 360, table.y[rows[1:]] - flat.level
    slope, peak = max((higher - height) / (far - near), 0.0), float(table.y.max() - flat.level)
    is_step = height > 5 * table.band and height > 2.5 * slope * near and (near < 5 or not table.trusted[rows[0]])
    distance = wrap(way * (table.x - edge))
    if not is_step and not clipped[np.abs(distance) < 3].any():
        return None
    if height > _LARGEST_STEP_SHARE * peak:
        raise DesignError(
            f"{table.key}.file",
            f"the lift jumps by {height:.4g} {table.unit} at {table.place(table.x[rows[1]])}; "
            "the table must bring it back to the base circle",
        )
    # A quarter of the acceleration that a parabolic lobe of this size needs.
    gentle = 8 * peak / (360 - (flat.last - flat.first)) ** 2
    length = min(max(math.sqrt(6 * height / gentle) if is_step else slope / gentle, 4.0), 30.0)
    table.trusted &= ~((distance > -length) & (distance <= (1e-9 if is_step else length / 3)))
    what = f"steps by {height:.3g} {table.unit}" if is_step else "leaves zero at a corner"
    text = (
        f"The lift {what} at {table.place(table.x[rows[1]])}. A smooth ramp of up to {length:.0f} cam deg is put "
        "there, and the rows under it are left out of the fit."
    )
    table.remarks.append(Remark("table-step", text, float(table.x[rows[1]]), float(height) if is_step else None))
    return length
