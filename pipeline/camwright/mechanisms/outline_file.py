"""The outline of a cam that already exists, from a DXF file or a list of points."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import shapely

from camwright.arrays import Floats, Points, as_xy, direction, polar
from camwright.design.lobe import Outline
from camwright.design.table_file import read_table
from camwright.errors import DesignError
from camwright.geometry.point_curves import polygon_chain, smooth_outline
from camwright.mechanisms.outline_dxf import outline_from_dxf
from camwright.mechanisms.outline_source import DRAWING_BAND_MM, ExistingOutline, outline_scale, winds_once
from camwright.motion.lift_file import LIFT_WORDS, POINT_WORDS
from camwright.motion.smoothing import noise_band

_FEWEST_POINTS = 8
_LARGEST_GAP_DEG = 8.0


def radial_outline(angles_deg: Floats, radii: Floats, turn: int) -> Points:
    """The cam that gives a centred knife edge on +Y these radii."""
    return 1j * radii * direction(-turn * np.radians(angles_deg))


def read_outline(spec: Outline, path: Path, key: str, base_radius: float | None, turn: int) -> ExistingOutline:
    outline = (
        outline_from_dxf(spec, path, key)
        if path.suffix.lower() == ".dxf"
        else _from_points(spec, path, key, base_radius, turn)
    )
    points = outline.chain.sample(3)[::3] if len(outline.chain.edges) > 200 else outline.chain.sample(33)
    face = shapely.Polygon(as_xy(points))
    if not face.buffer(0).area > 0.999 * face.area or not winds_once(points):
        raise DesignError(
            f"{key}.centre",
            f"the outline in {path.name} does not run once round the cam axis; "
            "say where the axis lies, or put the points in order",
        )
    return outline


def _from_points(spec: Outline, path: Path, key: str, base_radius: float | None, turn: int) -> ExistingOutline:
    table = read_table(path, spec.sheet, f"{key}.sheet")
    first, second = table.pair(*POINT_WORDS, spec.columns or (None, None), [f"{key}.columns"] * 2)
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
        scale = outline_scale(spec, second.unit, float(np.abs(points - points.mean()).max()), key)
        points, drawn = points * scale - complex(*spec.centre), None
    else:
        angles, rows = np.unique(np.round(first.degrees, 9) % 360, return_index=True)
        if form == "polar":
            points, drawn = (
                second.values[rows]
                * outline_scale(spec, second.unit, float(second.values.max()), key)
                * direction(np.radians(angles)),
                None,
            )
        elif base_radius is None:
            raise DesignError("cam.base_radius", "must be a number for an outline drawn as r = base + lift")
        else:
            # A lift is a few times smaller than the cam that it is drawn on.
            lift = second.values[rows] * outline_scale(spec, second.unit, 4 * float(np.abs(second.values).max()), key)
            drawn = _filled_with_base_circle(angles, lift)
            points = radial_outline(drawn[0], base_radius + drawn[1], turn)
    if len(np.unique(np.round(points, 4))) < _FEWEST_POINTS or np.abs(points).min() < 1e-3:
        raise DesignError(
            f"{key}.file", f"{path.name} needs at least {_FEWEST_POINTS} different points, all clear of the axis"
        )
    turned = np.angle(np.roll(points, -1) / points)
    gaps = np.degrees(np.abs(turned))
    if abs(turned.sum()) > 1 and gaps.max() > (spec.largest_gap or max(_LARGEST_GAP_DEG, 6 * np.median(gaps))):
        near = points[gaps.argmax()]
        problem = f"the points of {path.name} skip {gaps.max():.3g} deg after ({near.real:.2f}, {near.imag:.2f}) mm"
        raise DesignError(
            f"{key}.largest_gap", f"{problem}; measure that stretch, or state the gap that a spline may bridge"
        )
    along = np.cumsum(np.abs(turned) + 1e-9)
    band = spec.band or max(noise_band(np.roll(along, 1)[1:], np.abs(points)[1:]), DRAWING_BAND_MM)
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
