"""`kind = "valve-train"`: an intake and an exhaust lobe for each cylinder, on one camshaft."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from camwright.arrays import RAD_S_PER_RPM, round_up, wrap
from camwright.checks.verdict import Lever, at_least, at_most
from camwright.design.units import INCH
from camwright.design.valve import ValveTrain
from camwright.dynamics.planar import DRIVE, Body, Lump, Solution, System, Wrench, contact, coupling, pin, solve
from camwright.dynamics.springs import size_spring
from camwright.dynamics.valve_spring import SpringModel, spring_model
from camwright.machines.analysis import Analysis, Listing, Plot, Series
from camwright.machines.cam_contact import (
    CONTACT,
    LEAST_WIDTH_MM,
    WallLoad,
    add_contact,
    add_jump,
    camshaft,
    wall_loads,
    width_needed,
)
from camwright.machines.cam_stage import add_cam_shape, smallest_base_radius, with_base_radius
from camwright.machines.loads import add_joint_forces, add_shaft_loads
from camwright.machines.sizing import Pass, Sizes, feedback_check, settle
from camwright.machines.valve_lobe import (
    Moving,
    TimedLobe,
    lift_table_csv,
    timed_lobes,
    train_bodies,
    valve_motion,
    valve_open_span,
)
from camwright.machines.valve_speed import add_elastic, add_harmonics
from camwright.mechanisms.cam_layout import CamLayout, lay_out
from camwright.mechanisms.pose import Path, Pose, shaft_pose
from camwright.motion.grid import Grid
from camwright.parts.assembly import Instance
from camwright.parts.cam_body import CamOutlines, cam_outlines, cam_plate
from camwright.parts.follower_body import FACE_MARGIN, roller_part
from camwright.parts.part import Part
from camwright.parts.valve_parts import (
    bucket_part,
    camshaft_part,
    cylinder_delays,
    retainer_part,
    roller_tappet_part,
    stem_and_length,
    valve_part,
)

HEADLINE = (
    "lobe_separation_deg",
    "overlap_deg",
    "min_curvature_radius_mm",
    "peak_contact_stress_mpa",
    "jump_speed_rpm",
    "float_speed_rpm",
)
_CHECKING_LIFTS = {"duration_at_1mm_deg": 1.0, "duration_at_050in_deg": 0.05 * INCH}


@dataclass(frozen=True)
class _Lobe:
    timed: TimedLobe
    layout: CamLayout
    outlines: CamOutlines


@dataclass(frozen=True)
class _Loaded:
    """One pass of the sizing loop."""

    width: float
    parts: dict[str, Part]
    seat_height: float
    """From the tappet's origin to the valve's tip."""
    trains: list[Moving]
    loads: list[WallLoad]


def analyze(design: ValveTrain) -> Analysis:
    timed, timing = timed_lobes(design)

    def on_base_circle(layout: CamLayout) -> Analysis:
        layouts = [
            lay_out(design, lobe.program, lobe.source.base_radius or layout.base_radius, f"{lobe.side}-cam")
            for lobe in timed
        ]
        return _analyze(
            design,
            [_Lobe(lobe, own, cam_outlines(design, own)) for lobe, own in zip(timed, layouts, strict=True)],
            timing,
        )

    free = [lobe.program for lobe in timed if lobe.source.base_radius is None]
    if not free:
        return on_base_circle(lay_out(design, timed[0].program, timed[0].source.base_radius or 0.0))
    return with_base_radius(
        design, max(free, key=lambda program: smallest_base_radius(design, program)), on_base_circle
    )


def _analyze(design: ValveTrain, lobes: Sequence[_Lobe], timing: dict[str, float]) -> Analysis:
    spring = spring_model(design.spring)

    def evaluate(sizes: Sizes) -> Pass[_Loaded]:
        loaded = _load(design, lobes, spring, sizes["width_mm"])
        needed = max(
            width_needed(lobe.layout, [load], loaded.width) for lobe, load in zip(lobes, loaded.loads, strict=True)
        )
        figures = {
            "moving_mass_kg": loaded.trains[0].mass_at_valve(design.valves.rocker_ratio),
            "spring_preload_n": loaded.trains[0].preload,
            "peak_contact_force_n": max(float(load.force.max()) for load in loaded.loads),
        }
        return Pass(
            loaded, {"width_mm": round_up(needed, 0.1) if design.cam.width == "auto" else loaded.width}, figures
        )

    loaded, feedback = settle(
        evaluate, {"width_mm": LEAST_WIDTH_MM if design.cam.width == "auto" else design.cam.width}
    )
    grid = Grid([(0, 360, 1440)])
    analysis = Analysis(design, grid, headline=HEADLINE, feedback=feedback, parts=loaded.parts)
    analysis.results |= {f"{name}_deg": value for name, value in timing.items()}
    _add_timing(analysis, design, grid, [lobe.timed for lobe in lobes])
    for lobe, load, moving in zip(lobes, loaded.loads, loaded.trains, strict=True):
        own = Analysis(design, lobe.layout.program.grid, feedback=feedback)
        add_cam_shape(own, design, lobe.layout, lobe.outlines)
        add_contact(own, design, lobe.layout, [load], loaded.width)
        add_jump(own, load, f"{lobe.timed.side}-cam", moving.preload, moving.rate, _spring_levers(design))
        own.results["moving_mass_kg"] = moving.mass_at_valve(design.valves.rocker_ratio)
        _merge(analysis, grid, lobe.timed.source.add_to(own), lobe.timed.side)
        analysis.files[f"lift/{lobe.timed.side}-cam.csv"] = lift_table_csv(design, lobe.layout.program)
    if design.cam.width == "auto":
        analysis.checks.append(feedback_check(feedback, "intake-cam", design.speed))
    _add_spring(analysis, design, spring, loaded.trains[0])
    if design.valves.tappet_diameter and design.follower.contact == "flat":
        stated = design.valves.tappet_diameter
        analysis.checks.append(
            at_most(
                "tappet-diameter",
                "follower",
                2 * _face_reach(lobes),
                stated,
                "mm",
                "The contact runs off the tappet's edge.",
                [Lever("valves.tappet_diameter", "tappet diameter", "mm", stated, 1)],
            )
        )
    solution = _whole_shaft(analysis, design, grid, lobes, loaded)
    add_shaft_loads(analysis, grid, solution, "camshaft")
    add_joint_forces(
        analysis, grid, {"cam_bearing": solution.force("cam-bearing")}, "Bearing force, all journals together"
    )
    timed = [lobe.timed for lobe in lobes]
    add_harmonics(analysis, design, timed, loaded.trains, spring.surge_hz)
    analysis.slow_checks.append(lambda: add_elastic(analysis, design, timed, loaded.trains))
    analysis.chosen |= dict(zip(("valves.stem_diameter", "valves.length"), stem_and_length(design), strict=True))
    return analysis


def _face_reach(lobes: Sequence[_Lobe]) -> float:
    return max(abs(end.value) for lobe in lobes for end in lobe.layout.walls[0].face_travel)


def _load(design: ValveTrain, lobes: Sequence[_Lobe], spring: SpringModel, width: float) -> _Loaded:
    spec, count = design.valves, len(design.camshaft.firing_order)
    cams = [
        cam_plate(design, design.cam, name, region, width, lobe.outlines.hub, count)
        for lobe in lobes
        for name, region in lobe.outlines.regions.items()
    ]
    roller = None
    if design.follower.contact == "flat":
        tappet, seat_height = bucket_part(
            design, spec.tappet_diameter or round_up(2 * math.hypot(_face_reach(lobes), width / 2) + FACE_MARGIN, 0.5)
        )
    else:
        (tappet, seat_height), roller = (
            roller_tappet_part(design, width),
            roller_part(design, design.follower.roller_radius, width, 2 * count),
        )
    valves = [
        valve_part(design, "intake-valve", spec.intake_diameter),
        valve_part(design, "exhaust-valve", spec.exhaust_diameter),
    ]
    retainer = retainer_part(design)
    extras = [
        Lump(name, mass) for name, mass in (("spring", spring.moving_mass_kg), ("extra", spec.extra_mass)) if mass
    ]
    # Turned parts stand on the line of travel, wherever their centroids lie along it.
    on_axis = [replace(lump, centroid=0j) for lump in Lump.carrying(tappet, roller, [0j])]
    if design.follower.mass is not None:
        trains = [Moving([], [Lump("follower", max(design.follower.mass, 1e-6)), *extras])] * 2
    else:
        trains = [
            Moving(on_axis, [*(Lump(part.name, max(part.mass.mass_kg, 1e-6)) for part in (valve, retainer)), *extras])
            for valve in valves
        ]

    def solved(lobe: _Lobe, cam: Part, moving: Moving) -> Solution:
        program = lobe.layout.program
        shaft, joints = camshaft(lobe.layout, program.grid, [cam])
        bodies, train_joints, spring_load = train_bodies(design, lobe.layout.walls[0], program.samples, moving)
        return solve(
            System([shaft, *bodies], joints + train_joints, [spring_load], len(program.grid), design.gravity),
            design.speed * RAD_S_PER_RPM,
        )

    preload, rate = spring.preload, spring.rate
    if preload is None or rate is None:
        pulls = [
            -solved(*each).scalar(CONTACT) * each[0].layout.walls[0].lever / spec.rocker_ratio
            for each in zip(lobes, cams, trains, strict=True)
        ]
        lifts = [valve_motion(design, lobe.layout.program, lobe.layout.program.samples)[0][0] for lobe in lobes]
        preload, rate = size_spring(design.spring.margin * np.concatenate(pulls), np.concatenate(lifts), preload, rate)
    trains = [moving.with_spring(preload, rate) for moving in trains]
    loads = [
        wall_loads(design, lobe.layout, lobe.layout.program.grid, solved(lobe, cam, moving), width)[0]
        for lobe, cam, moving in zip(lobes, cams, trains, strict=True)
    ]
    return _Loaded(
        width,
        {part.name: part for part in (*cams, tappet, roller, retainer, *valves) if part},
        seat_height,
        trains,
        loads,
    )


def _merge(analysis: Analysis, grid: Grid, own: Analysis, side: str) -> None:
    """Takes in one lobe's analysis. A result without a side's name is the worse of the two lobes'."""
    assert own.grid
    analysis.checks += [replace(check, part=f"{side}-cam") for check in own.checks]
    analysis.tracks += own.tracks
    analysis.assumptions += own.assumptions
    analysis.chosen |= own.chosen
    for name, value in own.results.items():
        analysis.results[f"{side}_{name}"] = value
        if not isinstance(value, list):
            both = [value, analysis.results.get(name, value)]
            lower_is_worse = name.startswith(("min_", "base_", "jump_", "max_safe_", "face_from"))
            analysis.results[name] = None if None in both else min(both) if lower_is_worse else max(both)
    analysis.curves |= {
        f"{side}_{name}": np.interp(grid.angles_deg, own.grid.angles_deg, values) for name, values in own.curves.items()
    }
    for plot in own.plots:
        series = [
            replace(
                each,
                label=side if len(plot.series) == 1 else f"{side} {each.label}",
                x=own.grid.angles_deg if each.x is None else each.x,
            )
            for each in plot.series
        ]
        twin = next((index for index, other in enumerate(analysis.plots) if other.title == plot.title), None)
        if twin is None:
            analysis.plots.append(replace(plot, series=series))
        else:
            analysis.plots[twin] = replace(plot, series=[*analysis.plots[twin].series, *series])


def _add_timing(analysis: Analysis, design: ValveTrain, grid: Grid, lobes: Sequence[TimedLobe]) -> None:
    rows, lifts, arcs = [], [], []
    analysis.curves["crank_deg"] = 2 * grid.angles_deg
    for lobe, diameter, radius in zip(
        lobes, (design.valves.intake_diameter, design.valves.exhaust_diameter), (1.0, 0.8), strict=True
    ):
        program = lobe.program
        lift = valve_motion(design, program, program.samples)[0][0]
        area = 2 * math.degrees(program.grid.integral(lift)[-1])
        figures = {"duration_deg": 2 * (lobe.closes_deg - lobe.opens_deg)}
        for name, height in _CHECKING_LIFTS.items():
            span = valve_open_span(design, program, height)
            figures[name] = 2 * (span[1] - span[0]) if span else 0.0
        figures |= {
            "valve_lift_mm": program.grid.maximum(lift).value,
            "valve_lift_area_mm_deg": area,
            "time_area_mm2_s": math.pi * diameter * area / (12 * design.speed),
        }
        analysis.results |= {f"{lobe.side}_{name}": value for name, value in figures.items()}
        analysis.results[f"{lobe.side}_peak_lift_at_deg"] = 2 * wrap(program.highest.at_deg)
        rows.append([lobe.side, 2 * lobe.opens_deg, 2 * lobe.closes_deg, *figures.values()])
        analysis.curves[f"{lobe.side}_valve_lift_mm"] = valve_motion(design, program, program.at(grid.angles_deg))[0][0]
        crank = np.arange(-360.0, 361.0)
        lifts.append(Series(lobe.side, valve_motion(design, program, program.at(crank / 2))[0][0], crank))
        turned = np.radians(2 * np.linspace(lobe.opens_deg, lobe.closes_deg, 120))
        spokes = np.array([0, *[radius] * len(turned), 0]) * 1j * np.exp(-1j * np.array([0, *turned, 0]))
        arcs.append(
            Series(
                f"{lobe.side} from {2 * lobe.opens_deg:z.1f} to {2 * lobe.closes_deg:z.1f} deg",
                spokes.imag,
                spokes.real,
            )
        )
    columns = (
        "valve",
        "opens",
        "closes",
        "duration",
        "at 1 mm",
        "at 0.050 in",
        "lift, mm",
        "lift area, mm deg",
        "time-area, mm\u00b2 s",
    )
    analysis.listings.append(
        Listing(
            "Valve events",
            columns,
            rows,
            "Angles are crank degrees from top dead centre at overlap. "
            "Time-area is that of the curtain round the valve's head.",
        )
    )
    analysis.plots += [
        Plot("Valve lift", "mm", lifts, x_label="crank angle from top dead centre, deg", section="Timing"),
        Plot("Crank circle, clockwise from TDC at the top", "", arcs, x_label="", same_scale=True, section="Timing"),
    ]


def _spring_levers(design: ValveTrain) -> list[Lever]:
    length = design.spring.installed_length
    return [Lever("spring.installed_length", "installed length", "mm", length, -1)] if length else []


def _add_spring(analysis: Analysis, design: ValveTrain, spring: SpringModel, moving: Moving) -> None:
    found = {
        "spring_moving_mass_kg": spring.moving_mass_kg,
        "spring_fit_residual_n": spring.fit_residual_n,
        "spring_surge_hz": spring.surge_hz,
    }
    analysis.results |= {name: value for name, value in found.items() if value}
    if spring.solid_length and (free := design.spring.free_length):
        lift = max(analysis.results["intake_valve_lift_mm"], analysis.results["exhaust_valve_lift_mm"])
        installed = free - moving.preload / moving.rate
        levers = (
            [Lever("spring.installed_length", "installed length", "mm", installed, 1)]
            if design.spring.installed_length
            else []
        )
        levers.append(Lever("spring.free_length", "free length", "mm", free, 1))
        analysis.checks.append(
            at_least(
                "coil-bind",
                "spring",
                installed - lift - spring.solid_length,
                design.limits.coil_clearance,
                "mm",
                "The spring's coils close up at full lift.",
                levers,
            )
        )


def _whole_shaft(
    analysis: Analysis, design: ValveTrain, grid: Grid, lobes: Sequence[_Lobe], loaded: _Loaded
) -> Solution:
    """Every cylinder on the one camshaft: the assembly, and its dynamics."""
    spec, width, tappet = design.valves, loaded.width, loaded.parts["follower"]
    flat = design.follower.contact == "flat"
    across = 2 * tappet.layers[0].region.outer.reach if flat else tappet.layers[-1].top - tappet.layers[0].bottom
    shaft_size = lobes[0].outlines.bore or min(lobe.layout.base_radius for lobe in lobes)
    shaft, places = camshaft_part(
        design,
        [lobe.layout.walls[0].contour for lobe in lobes],
        shaft_size,
        width,
        max(across, spec.intake_diameter, spec.exhaust_diameter),
    )
    analysis.parts["camshaft"] = shaft
    pose = shaft_pose(grid.angles_rad, design.cam.turn)
    analysis.instances.append(Instance("camshaft", "camshaft", pose))
    analysis.stand_ins = {f"{lobe.timed.side}-cam": "camshaft" for lobe in lobes}
    bodies, joints, springs = (
        [Body("cam", pose, [Lump.of(shaft)])],
        [pin("cam-bearing", "cam", None, 0j), coupling(DRIVE, "cam")],
        [],
    )
    for number, (delay, heights) in enumerate(zip(cylinder_delays(design), places, strict=True), 1):
        for lobe, moving, z in zip(lobes, loaded.trains, heights, strict=True):
            wall, side = lobe.layout.walls[0], lobe.timed.side
            motion, tag = wall.program.at(grid.angles_deg - delay), f" {side} {number}"
            (follower, valve), train_joints, spring = train_bodies(design, wall, motion, moving, tag)
            touch = wall.contact_for(motion)
            bodies += [follower, valve]
            joints += [*train_joints, contact(f"contact{tag}", follower.name, "cam", Wrench(touch.point, touch.normal))]
            springs.append(spring)
            # A rocker is not drawn, so a gap stands for it.
            gap = spec.lash + (0 if spec.rocker_ratio == 1 else 2 + abs(spec.rocker_ratio - 1) * wall.program.stroke)
            shut = complex(
                design.follower.offset,
                wall.follower.carrier.rest + wall.program.lowest.value + loaded.seat_height + gap,
            )
            stem = Pose(Path(shut + valve.pose.origin.position))
            analysis.instances += [
                Instance(f"{side}-follower-{number}", "follower", follower.pose, z + flat * width / 2, flat),
                Instance(f"{side}-valve-{number}", f"{side}-valve", stem, z + width / 2, True),
                Instance(
                    f"{side}-retainer-{number}",
                    "retainer",
                    Pose(stem.path(0.5j * stem_and_length(design)[0])),
                    z + width / 2,
                    True,
                ),
            ]
            analysis.instances += [] if flat else [Instance(f"{side}-roller-{number}", "roller", follower.pose, z)]
    return solve(System(bodies, joints, springs, len(grid), design.gravity), design.speed * RAD_S_PER_RPM)
