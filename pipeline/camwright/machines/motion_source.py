"""Where a cam's motion comes from: its segments, a nose polynomial, or riding on a cam that already exists."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from camwright.arrays import Floats
from camwright.checks.verdict import Check, at_least, at_most
from camwright.design.cam import DiscCam
from camwright.design.lobe import Lobe, Nose, Outline
from camwright.errors import DesignError
from camwright.geometry.chain import Chain
from camwright.geometry.point_curves import polygon_chain
from camwright.machines.analysis import Analysis, Plot, Series
from camwright.machines.cam_stage import position_unit
from camwright.mechanisms.cam_layout import lay_out
from camwright.motion.program import Program, Remark, within_one_turn
from camwright.motion.segments import build_program

_MOST_BRIDGES = 12


@dataclass
class MotionSource:
    program: Program
    base_radius: float | None = None
    """Set where the source fixes the size of the cam."""
    checks: list[Check] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def add_to(self, analysis: Analysis) -> Analysis:
        analysis.checks += self.checks
        analysis.results |= self.results
        analysis.plots += self.plots
        analysis.assumptions += self.assumptions
        return analysis


def motion_source(design: DiscCam, lobe: Lobe, prefix: str = "") -> MotionSource:
    """`prefix` begins the keys of `lobe`."""
    if lobe.nose:
        return _from_nose(design, lobe.nose, f"{prefix}nose")
    intended = None
    if lobe.motion or not (lobe.outline and lobe.outline.file):
        intended = build_program(lobe.motion, position_unit(design), design.locate, f"{prefix}motion")
    if lobe.outline:
        return _from_outline(design, lobe.outline, intended, f"{prefix}outline")
    assert intended
    return MotionSource(intended)


def _stated_base_radius(design: DiscCam, reason: str) -> float:
    if design.cam.base_radius == "auto":
        raise DesignError("cam.base_radius", f"must be a number for {reason}")
    return design.cam.base_radius


def _from_nose(design: DiscCam, spec: Nose, key: str) -> MotionSource:
    from camwright.motion.nose import nose_lobe

    lobe = nose_lobe(spec, _stated_base_radius(design, "a nose-polynomial lobe"), design.speed)
    outline = lobe.outline(design.cam.turn)
    if (
        not lobe.base_radius - 1e-6
        <= np.abs(outline).min()
        <= np.abs(outline).max()
        <= lobe.base_radius + spec.lift + 1e-6
        or lobe.height(lobe.base_radius * np.sin(np.radians(np.linspace(0, spec.half_angle, 200)))).max() >= 0
    ):
        raise DesignError(
            key,
            "these inputs give a curve that dips inside the base circle or rises above the nose; "
            "change `slope`, `force` or `half_angle`",
        )
    if lobe.is_convex and design.follower.contact == "flat" and design.follower.motion == "translating":
        source = MotionSource(lobe.flat_tappet_motion(), lobe.base_radius)
    else:
        source = _ridden(design, polygon_chain(outline), 1, 0.0005, None)
    source.results |= {"nose_coefficients": lobe.coefficients, "nose_radius_mm": 1 / lobe.coefficients[0]}
    return source


def _from_outline(design: DiscCam, spec: Outline, intended: Program | None, key: str) -> MotionSource:
    from camwright.mechanisms.outline_file import ExistingOutline, radial_outline, read_outline

    turn = design.cam.turn
    if spec.wall == "outer" and design.cam.closure != "groove":
        raise DesignError(f"{key}.wall", 'only a cam with closure = "groove" has an outer wall')
    if spec.file:
        stated = None if design.cam.base_radius == "auto" else design.cam.base_radius
        outline = read_outline(spec, design.locate(spec.file), key, stated, turn)
    elif spec.form != "radial-lift" or intended is None or design.follower.motion != "translating":
        raise DesignError(
            f"{key}.file",
            'is missing; only form = "radial-lift", with a translating follower, can draw the design\'s own motion',
        )
    else:
        angles = np.arange(0, 360, 0.05)
        radii = _stated_base_radius(design, "r = base + lift") + intended.at(angles)[0] - intended.lowest.value
        outline = ExistingOutline(
            polygon_chain(radial_outline(angles + -turn * spec.turn, radii, turn)), spec.band or 0.0005
        )
    meant = outline.drawn_lift if design.follower.motion == "translating" else None
    if intended:
        meant = intended.grid.angles_deg, intended.samples[0] - intended.lowest.value
    source = _ridden(design, outline.chain, 1 if spec.wall == "inner" else -1, outline.band, meant)
    if outline.other_loops:
        source.checks.append(
            Check(
                "outline-holes",
                "cam",
                "warn",
                outline.other_loops,
                None,
                "loops",
                None,
                "Only the wall is read from the file. The bore and other holes come from [cam], so state them there.",
            )
        )
    if intended and spec.form == "radial-lift":
        true_wall = lay_out(design, intended, _stated_base_radius(design, "r = base + lift")).walls[0]
        advice = (
            "No true cam gives the intended lift to this follower on this base circle either: it would be undercut."
        )
        source.checks.append(
            at_least("intended-undercut", "cam", true_wall.convex_radius or 0.0, 0.0, "mm", advice, breach="warn")
        )
    return source


def _ridden(
    design: DiscCam, chain: Chain, side: int, band_mm: float, meant: tuple[Floats, Floats] | None
) -> MotionSource:
    from camwright.mechanisms.riding import ride_outline
    from camwright.motion.smoothing import find_flats, fit_turn

    ride = ride_outline(
        design.follower, chain, design.cam.turn, side, design.cam.groove_clearance if side < 0 else 0.0, band_mm
    )
    angles, unit = ride.angles_deg, position_unit(design)
    # Wall error shows in the lift magnified by the pressure angle, and the band must hold that too.
    band = 1.5 * band_mm * ride.per_mm
    if ride.positions.max() < 4 * band:
        raise DesignError("outline", "the follower does not move: the outline is a circle about the cam axis")
    base = float(np.median(ride.positions[ride.positions <= 2 * band]))
    flats = find_flats(angles, ride.positions, band, base)
    base = base if any(flat.level == base for flat in flats) else 0.0
    positions = ride.positions - base
    fit = fit_turn(angles, positions, band, [flat._replace(level=flat.level - base) for flat in flats])
    status = "pass" if fit.residual <= band * (1 + 1e-6) else "warn"
    text = (
        ""
        if status == "pass"
        else "The motion has a corner or noise here that no smooth curve follows. Figures near this angle are too mild."
    )
    program = Program(
        within_one_turn(fit.pieces), [Remark("outline-fit", text, fit.at_deg, fit.residual, band, status)]
    )
    source = MotionSource(program, ride.base_radius + (base + program.lowest.value) / ride.per_mm)
    source.results["dwells_deg"] = [[round(flat.first % 360, 2), round(flat.last % 360, 2)] for flat in flats]
    source.assumptions.append(
        "The motion is the smoothest one within the band of what the follower gets from the outline. "
        "The exported wall is drawn from that motion."
    )
    for bridge in ride.bridges[:_MOST_BRIDGES]:
        ends = " and ".join(f"({end.real:.2f}, {end.imag:.2f})" for end in (bridge.first, bridge.last))
        advice = (
            f"The follower bridges a hollow and touches twice, at {ends} mm, so its velocity jumps. "
            "Use a smaller roller, or a true cam for this follower."
        )
        source.checks.append(
            Check("bridging", "cam", "fail", bridge.depth, 0.0, "mm", bridge.at_deg, advice, bound="max")
        )
    if not ride.bridges:
        source.checks.append(Check("bridging", "cam", "pass", 0.0, 0.0, "mm"))
    if meant:
        wanted = np.interp(angles, *meant, period=360)
        worst = int(np.abs(positions - wanted).argmax())
        departure = float(abs(positions - wanted)[worst])
        source.results[f"max_departure_{unit}"] = departure
        source.checks.append(
            at_most(
                "departure",
                "cam",
                departure,
                4 * band,
                unit,
                "The follower does not get the intended motion from this outline.",
                breach="warn",
            )
        )
        source.checks[-1].at_deg = float(angles[worst])
        source.plots.append(
            Plot(
                "Intended and real motion",
                unit,
                [Series("intended", wanted, angles), Series("real", positions, angles)],
            )
        )
    return source
