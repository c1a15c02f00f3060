"""Whether any two parts of an assembly overlap at any angle of the cycle."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from camwright.arrays import Floats, direction
from camwright.checks.verdict import Check
from camwright.geometry.regions import Region
from camwright.motion.grid import Grid
from camwright.parts.assembly import Instance
from camwright.parts.part import Part

DEPTH_MM = 0.02
"""Parts that are meant to touch are compared as polygons, so only an overlap deeper than this counts."""
_POLYGON_TOLERANCE = 0.004


class _Slab(NamedTuple):
    bottom: float
    top: float
    instance: Instance
    region: Region


def interference(
    parts: Mapping[str, Part], instances: Sequence[Instance], grid: Grid, keys: Mapping[str, str] | None = None
) -> Check:
    """`keys` gives, for a part, the design keys that move or size it."""

    @cache
    def shape(region: Region) -> shapely.Geometry:
        shrunk = shapely.make_valid(region.polygon(_POLYGON_TOLERANCE)).buffer(-DEPTH_MM / 2, join_style="mitre")
        shapely.prepare(shrunk)
        return shrunk

    slabs = sorted(
        (
            _Slab(item.z + layer.bottom, item.z + layer.top, item, layer.region)
            for item in instances
            for layer in parts[item.part].layers
        ),
        key=lambda slab: slab.bottom,
    )
    seen, found = set(), []
    for index, first in enumerate(slabs):
        for second in slabs[index + 1 :]:
            if second.bottom >= first.top - 1e-6:
                break
            pair = (first.region, id(first.instance.pose), second.region, id(second.instance.pose))
            if first.instance is not second.instance and pair not in seen:
                seen.add(pair)
                fixed, moved = sorted(
                    (first, second), key=lambda slab: -shapely.get_num_coordinates(shape(slab.region))
                )
                if overlap := _overlap(
                    shape(fixed.region), shape(moved.region), fixed.instance, moved.instance, grid.rows
                ):
                    found.append((overlap[0], float(grid.angles_deg[overlap[1]]), first.instance, second.instance))
    if not found:
        return Check("interference", "assembly", "pass", 0.0, 0.0, "mm2")
    area, at_deg, one, other = max(found, key=lambda item: item[0])
    named = ", ".join(filter(None, ((keys or {}).get(item.part) for item in (one, other))))
    advice = (
        f"The parts {one.name} and {other.name} overlap at {at_deg:g} deg. "
        f"Change {named or 'the lengths of the links'}."
    )
    return Check("interference", one.part, "fail", area, 0.0, "mm2", at_deg, advice, bound="max")


def _overlap(
    fixed: shapely.Geometry, moved: shapely.Geometry, holder: Instance, mover: Instance, samples: Floats
) -> tuple[float, int] | None:
    """The largest area in common and its sample, working in the holder's frame."""
    if fixed.is_empty or moved.is_empty:
        return None
    (origin, angle), (other_origin, other_angle) = holder.placement(samples), mover.placement(samples)
    shift, turn = (other_origin - origin) * direction(-angle), direction(other_angle - angle)
    # Dwells and return strokes repeat relative positions, and bounding circles rule out many more.
    _, distinct = np.unique(
        np.round(np.column_stack([shift.real, shift.imag, 100 * turn.real, 100 * turn.imag]), 3) + 0.0,
        axis=0,
        return_index=True,
    )
    outline = shapely.get_coordinates(moved) @ np.array([1, 1j])
    centre = complex(*np.add(moved.bounds[:2], moved.bounds[2:]) / 2)
    centres = shift[distinct] + centre * turn[distinct]
    near = distinct[shapely.dwithin(fixed, shapely.points(centres.real, centres.imag), np.abs(outline - centre).max())]
    worst = None
    for block in np.array_split(near, 1 + len(near) // 200):
        points = (shift[block, None] + outline * turn[block, None]).ravel()
        copies = shapely.set_coordinates(
            np.full(len(block), moved, dtype=object), np.column_stack([points.real, points.imag])
        )
        hits = np.flatnonzero(shapely.intersects(fixed, copies))
        for hit in hits[:: 1 + len(hits) // 12]:
            worst = max(worst or (0.0, 0), (shapely.intersection(fixed, copies[hit]).area, int(samples[block[hit]])))
    return worst
