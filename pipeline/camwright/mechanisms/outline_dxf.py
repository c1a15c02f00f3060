"""Finds a cam's wall in a drawing."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from camwright.arrays import polar
from camwright.design.fields import not_one_of
from camwright.design.lobe import Outline
from camwright.errors import DesignError
from camwright.geometry.chain import Chain
from camwright.geometry.dxf_reader import read_dxf
from camwright.geometry.edges import Drawn, Line
from camwright.geometry.joining import enclosed_area, join_edges
from camwright.mechanisms.outline_source import DRAWING_BAND_MM, ExistingOutline, outline_scale, winds_once

_JOIN_GAP_MM = 0.01


def outline_from_dxf(spec: Outline, path: Path, key: str) -> ExistingOutline:
    drawing = read_dxf(path)
    names = [
        name
        for name in drawing.layers
        if (name.lower() == spec.layer.lower() if spec.layer else name.lower() not in drawing.hidden)
    ]
    if not names and drawing.layers:
        raise DesignError(f"{key}.layer", not_one_of(spec.layer or "", drawing.layers, "layer"))
    if not names:
        raise DesignError(f"{key}.file", f"{path.name} holds no lines, arcs, polylines or splines")
    points = np.array([edge.at(share) for name in names for edge in drawing.layers[name] for share in (0, 0.5)])
    scale, turn = (
        outline_scale(spec, drawing.unit, float(np.abs(points - points.mean()).max()), key),
        polar(1, spec.turn),
    )
    # An entity that was drawn twice would send the search for loops back on itself.
    distinct, layer_of = {}, {}
    for name in names:
        for edge in (edge.placed(scale * turn, -complex(*spec.centre) * turn) for edge in drawing.layers[name]):
            distinct[frozenset(map(_rounded, (edge.start, edge.end))), _rounded(edge.at(0.5))] = edge
            layer_of[_rounded(edge.at(0.5))] = name
    loops, loose = join_edges(list(distinct.values()), _JOIN_GAP_MM)
    walls = sorted(
        (loop for loop in loops if winds_once(Chain(loop).sample(9)) and not _is_frame_or_bore(loop)),
        key=enclosed_area,
        reverse=True,
    )
    longest = max(loose, key=_length, default=[])
    if len(longest) > 2 and _length(longest) > max(map(_length, walls), default=0):
        end = longest[-1].end / turn + complex(*spec.centre)
        problem = f"the outline in {path.name} is open near ({end.real:.3f}, {end.imag:.3f}) mm"
        raise DesignError(f"{key}.file", f"{problem}; close it, or name its layer with {key}.layer")
    if not walls:
        problem = f"no closed cam outline in {path.name} runs round the axis at {list(spec.centre)} mm"
        raise DesignError(f"{key}.centre", f"{problem}; say where the axis lies")
    if (spec.loop is None and len(walls) > 1) or (spec.loop or 1) > len(walls):
        found = "; ".join(
            f"{number}, on layer {layer_of.get(_rounded(loop[0].at(0.5)), '?')!r}, from radius "
            f"{np.abs(Chain(loop).sample(9)).min():.4g} mm"
            for number, loop in enumerate(walls[:6], 1)
        )
        raise DesignError(f"{key}.loop", f"or {key}.layer must say which loop round the axis is the wall: {found}")
    chain = Chain(walls[(spec.loop or 1) - 1])
    return ExistingOutline(chain, spec.band or max(DRAWING_BAND_MM, _facet_depth(chain)), other_loops=len(loops) - 1)


def _rounded(point: complex) -> complex:
    return complex(round(point.real, 6), round(point.imag, 6))


def _length(edges: list[Drawn]) -> float:
    return sum(edge.length for edge in edges)


def _is_frame_or_bore(loop: list[Drawn]) -> bool:
    """A drawing's border, or a circle about the axis with or without a keyway."""
    chain = Chain(loop)
    radii = np.abs(chain.sample(5)).reshape(-1, 5)
    round_share = chain.lengths[radii.max(axis=1) - radii.min() < 1e-3].sum() / chain.lengths.sum()
    is_keyed = round_share > 0.6 and (np.abs(chain.kinks_rad) > 0.8).sum() >= 2
    return (len(loop) == 4 and all(isinstance(edge, Line) for edge in loop)) or round_share > 0.999 or is_keyed


def _facet_depth(chain: Chain) -> float:
    """How far chords lie from the smooth wall that they stand for."""
    kinks = np.abs(chain.kinks_rad)
    turn = np.minimum(kinks, np.roll(kinks, 1))
    return 1.2 * float((chain.lengths * turn / 8)[(chain.sweeps == 0) & (turn < 0.35)].max(initial=0))
