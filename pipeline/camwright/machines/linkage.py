"""`kind = "linkage"`: a four-bar, a slider-crank or an inverted slider-crank."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from camwright.arrays import RAD_S_PER_RPM, wrap
from camwright.checks.interference import interference
from camwright.checks.structure import wall_thickness
from camwright.checks.verdict import Check, Lever, at_least
from camwright.design.linkage import Linkage, LinkageDesign
from camwright.dynamics.planar import DRIVE, Body, Lump, Solution, System, Wrench, coupling, pin, slider, solve
from camwright.geometry.regions import Region
from camwright.geometry.shapes import circle
from camwright.machines.analysis import Analysis, Plot, Series
from camwright.machines.loads import add_joint_forces, add_shaft_loads
from camwright.mechanisms.linkages import (
    LinkageMotion,
    crank_reach,
    grashof_class,
    move_linkage,
    reaches,
    transmission_deg,
)
from camwright.mechanisms.pose import Pose
from camwright.motion.grid import Grid
from camwright.parts.assembly import Instance
from camwright.parts.follower_body import SIDE_GAP
from camwright.parts.links import LinkStock
from camwright.parts.part import Part, plate

HEADLINE = (
    "grashof_class",
    "output_stroke",
    "min_transmission_angle_deg",
    "time_ratio",
    "peak_shaft_torque_nm",
    "peak_crank_pin_n",
)
_USUAL_TRANSMISSION_DEG = 40.0


@dataclass(frozen=True)
class _Links:
    crank: Part
    coupler: Part
    output: Part
    pin: Part
    stock: LinkStock


def analyze(design: LinkageDesign) -> Analysis:
    spec, ranges = design.linkage, crank_reach(design.linkage)
    first, last = spec.input_range or (spec.start_angle, spec.start_angle + 360)
    analysis = Analysis(
        design, angle_name="crank_deg", headline=HEADLINE, checks=[_assembly(spec, ranges, first, last)]
    )
    analysis.results |= {
        "grashof_class": grashof_class(spec),
        "full_turn": ranges is None,
        "crank_reach_deg": [[0, 360]] if ranges is None else ranges,
    }
    if analysis.passed:
        _add_mechanism(analysis, design, first, last)
    elif within := analysis.checks[0].fix.get("linkage.input_range"):
        # What the crank can reach is still worth seeing.
        _add_mechanism(analysis, design, *within)
    return analysis


def _assembly(spec: Linkage, ranges: list[tuple[float, float]] | None, first: float, last: float) -> Check:
    if ranges is None or reaches(ranges, first, last):
        return Check(
            "assembly",
            "crank",
            "pass",
            360.0 if ranges is None else max(high - low for low, high in ranges),
            last - first,
            "deg",
        )
    if not ranges:
        levers = [
            Lever(f"linkage.{name}", name, "mm", length, way)
            for name in ("coupler", "rocker", "ground")
            if (length := getattr(spec, name))
            for way in (1, -1)
        ]
        return Check(
            "assembly",
            "crank",
            "fail",
            0.0,
            last - first,
            "deg",
            None,
            "The links do not meet at any angle of the crank.",
            bound="min",
            levers=levers,
        )
    low, high = min(ranges, key=lambda span: abs(wrap(first - sum(span) / 2)))
    margin = min(2.0, (high - low) / 10)
    inside = [round(low + margin, 2), round(high - margin, 2)]
    reach = " and ".join(f"from {start:.2f} to {end:.2f} deg" for start, end in ranges)
    why = (
        "the links fall into line there and could go on along either branch"
        if sum(end - start for start, end in ranges) > 359.5
        else "beyond that the links do not meet"
    )
    advice = (
        f"The crank cannot {'work over its stated range' if spec.input_range else 'make a full turn'}. "
        f"It reaches {reach}; {why}. State linkage.input_range = {inside}, or change the lengths."
    )
    return Check(
        "assembly",
        "crank",
        "fail",
        high - low,
        last - first,
        "deg",
        high % 360,
        advice,
        {"linkage.input_range": inside} if inside[1] - inside[0] >= 0.1 else {},
        "min",
    )


def _add_mechanism(analysis: Analysis, design: LinkageDesign, first: float, last: float) -> None:
    spec = design.linkage
    grid = analysis.grid = Grid([(first, last, 96)], origin_deg=first)
    motion = move_linkage(spec, grid.angles_rad)
    tracer = complex(*spec.coupler_point) if spec.coupler_point else complex((spec.coupler or 0.0) / 2)
    _add_kinematics(analysis, design, grid, motion, tracer)
    links = _make_links(design, motion, tracer)
    _add_parts(analysis, design, grid, motion, links)
    solution = _solve(design, grid, motion, links, tracer)
    add_shaft_loads(analysis, grid, solution, links.crank.name)
    sliding = {"slider-crank": "output-bearing", "inverted-slider-crank": "joint"}.get(spec.type)
    forces = {
        ("slider_side_force" if name == sliding else name.replace("-", "_")): solution.scalar(name)
        if name == sliding
        else solution.force(name)
        for name in ("crank-bearing", "crank-pin", "joint", "output-bearing")
    }
    add_joint_forces(analysis, grid, forces, "Joint forces")
    analysis.assumptions.append(
        "Each link is a plain plate in a plane of its own. The crank is carried from behind, and the output from "
        "the front. Links and pins are not checked for strength."
    )


def _add_kinematics(
    analysis: Analysis, design: LinkageDesign, grid: Grid, motion: LinkageMotion, tracer: complex
) -> None:
    spec, speed, curves = design.linkage, design.speed * RAD_S_PER_RPM, analysis.curves
    slides = spec.type == "slider-crank"
    for name, pose in (("coupler", motion.coupler), ("rocker", motion.output))[: 1 if slides else 2]:
        curves |= {
            f"{name}_deg": np.degrees(np.unwrap(pose.angle)),
            f"{name}_rad_s": pose.rate * speed,
            f"{name}_rad_s2": pose.acceleration * speed**2,
        }
    if slides:
        position, velocity, acceleration = (value.real for value in motion.output.origin)
        curves |= {
            "slider_mm": position,
            "slider_m_s": velocity * speed / 1000,
            "slider_m_s2": acceleration * speed**2 / 1000,
        }
    point = motion.coupler.path(tracer)
    for unit, values in (
        ("mm", point.position),
        ("m_s", point.velocity * speed / 1000),
        ("m_s2", point.acceleration * speed**2 / 1000),
    ):
        curves |= {f"point_x_{unit}": values.real, f"point_y_{unit}": values.imag}
    for ending, title, unit in (
        ("deg", "Angle", "deg"),
        ("rad_s", "Angular velocity", "rad/s"),
        ("rad_s2", "Angular acceleration", "rad/s2"),
    ):
        analysis.plot(title, unit, {f"{name}_{ending}": name for name in ("coupler", "rocker")})
    for ending, title, unit in (
        ("mm", "Slider position", "mm"),
        ("m_s", "Slider velocity", "m/s"),
        ("m_s2", "Slider acceleration", "m/s2"),
    ):
        analysis.plot(title, unit, {f"slider_{ending}": "slider"})
    for ending, title, unit in (
        ("m_s", "Velocity of the coupler point", "m/s"),
        ("m_s2", "Acceleration of the coupler point", "m/s2"),
    ):
        analysis.plot(title, unit, {f"point_{axis}_{ending}": axis for axis in "xy"})
    analysis.plots.append(
        Plot(
            "Coupler curve",
            "y, mm",
            [Series("point", point.position.imag, point.position.real)],
            x_label="x, mm",
            same_scale=True,
            section="Path",
        )
    )
    ends = motion.output.origin.position if slides else np.array([0, motion.output.origin.position])
    analysis.traces += [point.position, ends]
    output, rate = (
        (curves["slider_mm"], curves["slider_m_s"]) if slides else (curves["rocker_deg"], curves["rocker_rad_s"])
    )
    dead = grid.sign_changes(rate)
    low, high = grid.minimum(output).value, grid.maximum(output).value
    span = dead[1] - dead[0] if len(dead) == 2 and grid.is_closed else None
    curves["transmission_angle_deg"] = transmission = transmission_deg(spec, motion)
    worst, stated = grid.minimum(90 - np.abs(transmission - 90)), design.limits.transmission_angle
    limit = _USUAL_TRANSMISSION_DEG if stated is None else stated
    levers = [
        Lever("linkage.crank", "crank", "mm", spec.crank, -1),
        *(Lever("linkage.coupler", "coupler", "mm", spec.coupler, way) for way in (1, -1) if spec.coupler),
    ]
    analysis.checks.append(
        at_least(
            "transmission-angle",
            "coupler",
            worst,
            limit,
            "deg",
            "Much of the joint's force goes into the bearings and not into motion.",
            levers,
            "warn" if stated is None else "fail",
        )
    )
    analysis.plot("Transmission angle", "deg", {"transmission_angle_deg": "angle"}, (limit, 180 - limit))
    analysis.results |= {
        "output_min": low,
        "output_max": high,
        "output_stroke": high - low,
        "output_unit": "mm" if slides else "deg",
        "dead_centres_deg": dead,
        "time_ratio": max(span, 360 - span) / min(span, 360 - span) if span else None,
        "min_transmission_angle_deg": worst.value,
        "transmission_range_deg": [grid.minimum(transmission).value, grid.maximum(transmission).value],
    }


def _make_links(design: LinkageDesign, motion: LinkageMotion, tracer: complex) -> _Links:
    spec = design.linkage
    lengths = [
        length for length in (spec.crank if spec.drive == "crank" else None, spec.coupler, spec.rocker) if length
    ]
    travel = ((motion.coupler.origin.position - motion.output.origin.position) / motion.output.heading).real
    if spec.type == "inverted-slider-crank":
        lengths += [max(abs(spec.offset), float(np.abs(travel).min())) / 2, float(np.abs(travel).max())]
    stock = LinkStock.suiting(
        min(lengths), max(lengths), design.limits.min_wall, design.links.pin_diameter, design.links.thickness
    )
    journal = spec.crank + stock.boss if spec.drive == "eccentric" else 0.0
    if journal:
        crank = plate(
            design, "eccentric", Region(circle(spec.crank, journal), [circle(0, stock.pin / 2)]), stock.thickness
        )
    else:
        crank = stock.bar(design, "crank", [0j, complex(spec.crank)])
    if spec.type == "inverted-slider-crank":
        coupler, output = (
            stock.block(design),
            stock.slotted(design, spec.offset, (float(travel.min()), float(travel.max()))),
        )
    else:
        coupler = stock.bar(
            design, "coupler", [0j, complex(spec.coupler or 0.0)], journal, tracer if spec.coupler_point else None
        )
        output = stock.bar(design, "rocker", [0j, complex(spec.rocker)]) if spec.rocker else stock.block(design)
    return _Links(
        crank,
        coupler,
        output,
        stock.pin_part(design, 2 * stock.thickness + SIDE_GAP, sum(map(len, _pin_places(spec)))),
        stock,
    )


def _pin_places(spec: Linkage) -> tuple[list[complex], list[complex]]:
    """In the crank's frame, and in the output's."""
    return [complex(spec.crank)] if spec.drive == "crank" else [], [complex(spec.rocker or 0.0)] if spec.coupler else []


def _add_parts(analysis: Analysis, design: LinkageDesign, grid: Grid, motion: LinkageMotion, links: _Links) -> None:
    spec, level = design.linkage, links.stock.thickness + SIDE_GAP
    coupler_z = level if spec.drive == "crank" else 0.0
    placed = (
        (links.crank, motion.crank, 0.0),
        (links.coupler, motion.coupler, coupler_z),
        (links.output, motion.output, coupler_z + level * bool(spec.coupler)),
    )
    analysis.parts = {part.name: part for part in (links.crank, links.coupler, links.output, links.pin)}
    analysis.instances = [Instance(part.name, part.name, pose, z) for part, pose, z in placed]
    for name, places, pose, z in zip(
        ("crank-pin", "joint-pin"), _pin_places(spec), (motion.crank, motion.output), (0.0, coupler_z), strict=True
    ):
        analysis.instances += [Instance(name, "pin", Pose(pose.path(place)), z) for place in places]
    levers = [
        Lever("links.pin_diameter", "pin diameter", "mm", links.stock.pin, -1),
        Lever("limits.min_wall", "wall limit", "mm", design.limits.min_wall, -1),
    ]
    for part, *_ in placed:
        analysis.checks += wall_thickness(part.name, [part.layers[0].region], design.limits.min_wall, levers)
    analysis.chosen |= {"links.pin_diameter": links.stock.pin, "links.thickness": links.stock.thickness}
    if analysis.passed:
        analysis.slow_checks.append(lambda: [interference(analysis.parts, analysis.instances, grid)])


def _solve(design: LinkageDesign, grid: Grid, motion: LinkageMotion, links: _Links, tracer: complex) -> Solution:
    spec, load, (on_crank, on_output) = design.linkage, design.load, _pin_places(design.linkage)
    payload = [Lump("load", load.mass, 0j, load.inertia)] if load.mass or load.inertia else []
    bodies = [
        Body("crank", motion.crank, Lump.carrying(links.crank, links.pin, on_crank)),
        Body("coupler", motion.coupler, [Lump.of(links.coupler)]),
        Body("output", motion.output, Lump.carrying(links.output, links.pin, on_output) + payload),
    ]
    crank_pin, at = motion.coupler.origin.position, motion.output.origin.position
    joints = [
        pin("crank-bearing", "crank", None, 0j),
        coupling(DRIVE, "crank"),
        pin("crank-pin", "coupler", "crank", crank_pin),
        pin("joint", "output", "coupler", motion.coupler.locate(spec.coupler))
        if spec.coupler
        else slider("joint", "output", "coupler", crank_pin, motion.output.heading),
        slider("output-bearing", "output", None, at, 1 + 0j)
        if spec.type == "slider-crank"
        else pin("output-bearing", "output", None, at),
    ]
    loads = [
        ("output", Wrench(at, complex(-load.force), -load.torque)),
        ("coupler", Wrench(motion.coupler.locate(tracer), complex(*load.coupler_force))),
    ]
    return solve(System(bodies, joints, loads, len(grid), design.gravity), design.speed * RAD_S_PER_RPM)
