"""The outline of a cam that already exists, from a DXF file or a list of points."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from camwright.arrays import Floats, Points, as_xy, direction, polar
from camwright.design.fields import LARGEST_MM, not_one_of
from camwright.design.lobe import Outline
from camwright.design.table_file import read_table
from camwright.design.units import unit_factor
from camwright.errors import DesignError
from camwright.geometry.chain import Chain
from camwright.geometry.edges import Drawn, Line
from camwright.geometry.joining import enclosed_area, join_edges
from camwright.geometry.point_curves import polygon_chain, smooth_outline
from camwright.motion.lift_file import ANGLE_WORDS, LIFT_WORDS
from camwright.motion.smoothing import noise_band

_JOIN_GAP_MM = 0.01
_SURELY_MM = 8.0
_FEWEST_POINTS = 8
_DRAWING_BAND_MM = 0.001


@dataclass(frozen=True)
class ExistingOutline:
    chain: Chain
    band: float
    """How closely the file can be taken to describe the cam."""
    drawn_lift: tuple[Floats, Floats] | None = None
    """Cam angles and lift, if it was drawn as r = base + lift."""
    other_loops: int = 0


def radial_outline(angles_deg: Floats, radii: Floats, turn: int) -> Points:
    """The cam that gives a centred knife edge on +Y these radii."""
    return 1j * radii * direction(-turn * np.radians(angles_deg))


def read_outline(spec: Outline, path: Path, key: str, base_radius: float | None, turn: int) -> ExistingOutline:
    outline = (
        _from_dxf(spec, path, key)
        if path.suffix.lower() == ".dxf"
        else _from_points(spec, path, key, base_radius, turn)
    )
    points = outline.chain.sample(3)[::3] if len(outline.chain.edges) > 200 else outline.chain.sample(33)
    if not shapely.Polygon(as_xy(points)).buffer(0).area > 0.999 * abs(
        shapely.Polygon(as_xy(points)).area
    ) or not _winds_once(points):
        raise DesignError(
            f"{key}.centre",
            f"the outline in {path.name} does not run once round the cam axis; "
            "say where the axis lies, or put the points in order",
        )
    return outline


def _winds_once(points: Points) -> bool:
    return bool(np.abs(points).min() > 1e-3 and abs(np.angle(np.roll(points, -1) / points).sum() - math.tau) < 1)


def _scale(spec: Outline, declared: str | None, reach: float, key: str) -> float:
    unit = spec.unit or (None if declared == "rad" else declared)
    if unit is None and reach < _SURELY_MM:
        raise DesignError(
            f"{key}.unit",
            f'is needed: the file names no unit, and an outline that reaches {reach:.4g} could be in "mm", "cm", "m" '
            'or "in"',
        )
    scale = unit_factor(unit or "mm", "length")
    if not 1 <= reach * scale <= LARGEST_MM / 4:
        raise DesignError(
            f"{key}.unit",
            f'an outline that reaches {reach:.4g} {unit or "mm"} is no cam; set it to "mm", "cm", "m" or "in"',
        )
    return scale


def _from_dxf(spec: Outline, path: Path, key: str) -> ExistingOutline:
    from camwright.geometry.dxf_reader import read_dxf

    drawing = read_dxf(path)
    names = [name for name in drawing.layers if spec.layer is None or name.lower() == spec.layer.lower()]
    if not names:
        raise (
            DesignError(f"{key}.layer", not_one_of(spec.layer, drawing.layers, "layer"))
            if drawing.layers
            else DesignError(f"{key}.file", f"{path.name} holds no lines, arcs, polylines or splines")
        )
    edges = [edge for name in names for edge in drawing.layers[name]]
    size = float(
        np.abs((points := np.array([edge.at(share) for edge in edges for share in (0, 0.5)])) - points.mean()).max()
    )
    scale = _scale(spec, drawing.unit, size, key)
    turn = polar(1, spec.turn)
    # An entity that was drawn twice would send the search for loops back on itself.
    distinct = {
        (frozenset(np.round([edge.start, edge.end], 6).tolist()), complex(np.round(edge.at(0.5), 6))): edge
        for edge in (edge.placed(scale * turn, -complex(*spec.centre) * turn) for edge in edges)
    }
    loops, loose = join_edges(list(distinct.values()), _JOIN_GAP_MM)
    around = [loop for loop in loops if _winds_once(Chain(loop).sample(9)) and not _is_frame_or_bore(loop)]
    walls = sorted(around, key=enclosed_area)
    longest = max(loose, key=lambda chain: sum(edge.length for edge in chain), default=[])
    # Without this, a keyed bore would be taken for a cam whose own outline has a gap.
    if len(longest) > 2 and sum(edge.length for edge in longest) > max(
        (sum(edge.length for edge in loop) for loop in walls), default=0
    ):
        end = longest[-1].end / turn + complex(*spec.centre)
        raise DesignError(
            f"{key}.file",
            f"the outline in {path.name} is open near ({end.real:.3f}, {end.imag:.3f}) mm; "
            f"close it, or name its layer with {key}.layer",
        )
    if not walls:
        raise DesignError(
            f"{key}.centre",
            f"no closed cam outline in {path.name} runs round the axis at {list(spec.centre)} mm; "
            "say where the axis lies",
        )
    chain = Chain(walls[-1])
    return ExistingOutline(chain, spec.band or max(_DRAWING_BAND_MM, _facet_depth(chain)), other_loops=len(loops) - 1)


def _is_frame_or_bore(loop: list[Drawn]) -> bool:
    """A drawing's border, or a circle about the axis."""
    radii = np.abs(Chain(loop).sample(5))
    return (len(loop) == 4 and all(isinstance(edge, Line) for edge in loop)) or np.ptp(radii) < 1e-3


def _facet_depth(chain: Chain) -> float:
    """How far chords lie from the smooth wall that they stand for."""
    kinks = np.abs(chain.kinks_rad)
    turn = np.minimum(kinks, np.roll(kinks, 1))
    return 1.2 * float((chain.lengths * turn / 8)[(chain.sweeps == 0) & (turn < 0.35)].max(initial=0))


def _from_points(spec: Outline, path: Path, key: str, base_radius: float | None, turn: int) -> ExistingOutline:
    table = read_table(path, spec.sheet, f"{key}.sheet")
    first, second = table.pair(
        ("x", *ANGLE_WORDS), ("y", "r", "radius", *LIFT_WORDS), spec.columns or (None, None), [f"{key}.columns"] * 2
    )
    form = spec.form
    if form is None:
        steps = np.diff(first.values)
        form = "radial-lift" if second.is_named(LIFT_WORDS) else "polar" if second.is_named(("r", "radius")) else "xy"
        if form == "xy" and not second.is_named(("y",)) and ((steps >= 0).all() or (steps <= 0).all()):
            raise DesignError(
                f"{key}.form", f'is needed: {path.name} holds angles, with radii ("polar") or with lift ("radial-lift")'
            )
    if form == "xy":
        points = first.values + 1j * second.values
        scale = _scale(spec, second.unit, float(np.abs(points - points.mean()).max()), key)
        points, drawn = points * scale - complex(*spec.centre), None
    else:
        angles, rows = np.unique(
            np.round(np.degrees(first.values) if first.unit == "rad" else first.values, 9) % 360, return_index=True
        )
        if form == "polar":
            points, drawn = (
                second.values[rows]
                * _scale(spec, second.unit, float(second.values.max()), key)
                * direction(np.radians(angles)),
                None,
            )
        elif base_radius is None:
            raise DesignError("cam.base_radius", "must be a number for an outline drawn as r = base + lift")
        else:
            # A lift is a few times smaller than the cam that it is drawn on.
            lift = second.values[rows] * _scale(spec, second.unit, 4 * float(np.abs(second.values).max()), key)
            drawn = _filled_with_base_circle(angles, lift)
            points = radial_outline(drawn[0], base_radius + drawn[1], turn)
    if len(np.unique(np.round(points, 4))) < _FEWEST_POINTS or np.abs(points).min() < 1e-3:
        raise DesignError(
            f"{key}.file", f"{path.name} needs at least {_FEWEST_POINTS} different points, all clear of the axis"
        )
    turned = np.angle(np.roll(points, -1) / points)
    if np.abs(turned).max() > 1.0 and abs(turned.sum()) > 1 and np.abs(turned).max() > 4 * np.median(np.abs(turned)):
        raise DesignError(
            f"{key}.file",
            f"the points of {path.name} leave a gap of {math.degrees(np.abs(turned).max()):.0f} deg; "
            "they must go all round the cam, in order",
        )
    along = np.cumsum(np.abs(turned) + 1e-9)
    band = spec.band or max(noise_band(np.roll(along, 1)[1:], np.abs(points)[1:]), _DRAWING_BAND_MM)
    return ExistingOutline(polygon_chain(smooth_outline(points * polar(1, spec.turn))), band, drawn)


def _filled_with_base_circle(angles: Floats, lift: Floats) -> tuple[Floats, Floats]:
    """Rows for the stretches that a table leaves out because the lift there is zero."""
    gaps, low = np.diff(angles, append=angles[0] + 360), np.abs(lift) < 0.01 * np.abs(lift).max()
    usual = max(float(np.median(gaps)), 0.25)
    extra = [
        np.linspace(angles[i], angles[i] + gaps[i], round(gaps[i] / usual) + 1)[1:-1] % 360
        for i in np.flatnonzero((gaps > 3 * usual) & low & np.roll(low, -1))
    ]
    every = np.concatenate([angles, *extra])
    order = np.argsort(every)
    return every[order], np.append(lift, np.zeros(len(every) - len(lift)))[order]
