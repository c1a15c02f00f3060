"""The lines and arcs of anyone's DXF file."""

from __future__ import annotations

import io
import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.entities import Spline
from ezdxf.lldxf.tagger import binary_tags_loader

from camwright.arrays import Points
from camwright.design.text import read_bytes, text_of
from camwright.errors import DesignError
from camwright.geometry.edges import Arc, Drawn, Line
from camwright.geometry.point_curves import smooth_outline

# Without a handler, the library's remarks on every repair and on R12's lack of units would reach the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

SIZE_LIMIT_MB = 50
MOST_EDGES = 200_000
DEEPEST_BLOCK = 16
_UNITS = {1: "in", 4: "mm", 5: "cm", 6: "m"}
_SPLINE_POINTS = 3000


@dataclass
class DxfDrawing:
    """A drawing's edges by layer, in its own unit."""

    unit: str | None
    layers: dict[str, list[Drawn]] = field(default_factory=dict)
    hidden: set[str] = field(default_factory=set)
    """Layers that are frozen or switched off, in lower case."""


def read_dxf(path: Path) -> DxfDrawing:
    content = read_bytes(path, SIZE_LIMIT_MB)
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(content))
        else:
            lines = (line.rstrip() for line in text_of(content, path).lstrip("\n").split("\n"))
            document, _ = recover.read(io.BytesIO("\n".join(lines).encode()))
        drawing = DxfDrawing(
            _UNITS.get(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else None
        )
        drawing.hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen() or layer.is_off()}
        for count, (layer, edge) in enumerate(_edges(document.modelspace(), "0", 0, [0])):
            if count > MOST_EDGES:
                raise DesignError("", f"holds more than the limit of {MOST_EDGES} edges")
            if not math.isfinite(edge.length + abs(edge.start)):
                raise DesignError("", "holds a coordinate that is not a number")
            if edge.length > 0:
                drawing.layers.setdefault(layer, []).append(edge)
    except DesignError as error:
        raise DesignError("", error.problem, str(path)) from None
    except (
        ezdxf.DXFError,
        ArithmeticError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        StopIteration,
    ) as error:
        # A damaged file can fail anywhere inside the library.
        raise DesignError("", f"is not a DXF file that can be read ({str(error)[:100]})", str(path)) from None
    return drawing


def plain_edge(entity: Any) -> Drawn:
    """A LINE, ARC or CIRCLE as seen from +Z; one whose extrusion points down is mirrored."""
    if entity.dxftype() == "LINE":
        return Line(_point(entity.dxf.start), _point(entity.dxf.end))
    start, sweep = 0.0, 360.0
    if entity.dxftype() == "ARC":
        start, sweep = entity.dxf.start_angle, (entity.dxf.end_angle - entity.dxf.start_angle) % 360 or 360.0
    centre, radius = _point(entity.dxf.center), abs(entity.dxf.radius)
    if entity.dxf.extrusion[2] < 0:
        return Arc(-centre.conjugate(), radius, math.radians(180 - start), -math.radians(sweep))
    return Arc(centre, radius, math.radians(start), math.radians(sweep))


def _point(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _edges(entities: Iterable[Any], inherited: str, depth: int, seen: list[int]) -> Iterator[tuple[str, Drawn]]:
    if depth > DEEPEST_BLOCK:
        raise DesignError("", f"nests blocks deeper than the limit of {DEEPEST_BLOCK}")
    for entity in entities:
        seen[0] += 1
        if seen[0] > MOST_EDGES:
            raise DesignError("", f"holds more than the limit of {MOST_EDGES} entities")
        kind, layer = (entity.dxftype(), entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0")
        layer = inherited if layer == "0" else layer
        if kind in ("LINE", "ARC", "CIRCLE"):
            yield layer, plain_edge(entity)
        elif kind == "INSERT" and entity.mcount > 1:
            yield from _edges(entity.multi_insert(), layer, depth + 1, seen)
        elif kind in ("INSERT", "LWPOLYLINE", "POLYLINE"):
            yield from _edges(entity.virtual_entities(), layer, depth + 1, seen)
        elif kind in ("SPLINE", "ELLIPSE"):
            points = _spline_points(entity if kind == "SPLINE" else Spline.from_arc(entity))
            yield from ((layer, Line(*ends)) for ends in pairwise(points.tolist()))


def _spline_points(entity: Any) -> Points:
    """ezdxf runs a periodic spline past its ends, and leaves one of closed fit points open."""
    from scipy.interpolate import BSpline

    if len(entity.control_points) and len(entity.knots):
        poles, knots, weights, degree = entity.control_points, entity.knots, entity.weights, entity.dxf.degree
    elif entity.closed and len(entity.fit_points):
        points = smooth_outline(np.array([_point(vertex) for vertex in entity.fit_points]))
        return np.append(points, points[0])
    else:
        tool = entity.construction_tool()
        poles, knots, weights, degree = tool.control_points, tool.knots(), tool.weights(), tool.degree
    weights = np.array(weights) if len(weights) else np.ones(len(poles))
    weighted = np.column_stack([np.array([_point(pole) for pole in poles]) * weights, weights])
    breaks = np.unique(np.array(knots)[degree:-degree])
    steps = int(np.clip(_SPLINE_POINTS // len(breaks), 2, 400))
    t = np.interp(np.arange((len(breaks) - 1) * steps + 1) / steps, np.arange(len(breaks)), breaks)
    above, below = BSpline(np.array(knots), weighted, degree)(t).T
    return above / below
