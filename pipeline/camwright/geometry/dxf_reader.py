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
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from camwright.design.text import read_bytes, read_text
from camwright.errors import DesignError
from camwright.geometry.edges import Arc, Drawn, Line

# Without a handler, the library's remarks on every repair and on R12's lack of units would reach the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

SIZE_LIMIT_MB = 50
MOST_EDGES = 200_000
DEEPEST_BLOCK = 16
_UNITS = {1: "in", 4: "mm", 5: "cm", 6: "m"}
_FLATNESS = 2e-7
"""How far the chords of a spline or an ellipse may sag, as a share of its size."""


@dataclass
class Drawn2D:
    """A drawing's edges by layer, in its own unit."""

    unit: str | None
    layers: dict[str, list[Drawn]] = field(default_factory=dict)


def read_dxf(path: Path) -> Drawn2D:
    content = read_bytes(path, SIZE_LIMIT_MB)
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(content))
        else:
            lines = (line.rstrip() for line in read_text(path, SIZE_LIMIT_MB).lstrip("\n").split("\n"))
            document, _ = recover.read(io.BytesIO("\n".join(lines).encode()))
        drawing = Drawn2D(_UNITS.get(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else None)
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
            coarse = [_point(vertex) for vertex in entity.flattening(1e30, 16)]
            size = max(abs(point - coarse[0]) for point in coarse)
            for ends in pairwise(map(_point, entity.flattening(max(size, 1e-6) * _FLATNESS, 4))):
                yield layer, Line(*ends)
