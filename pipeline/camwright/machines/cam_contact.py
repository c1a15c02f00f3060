"""The force between cam and follower: which wall carries it, its stress, and the speeds that it allows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camwright.arrays import Floats
from camwright.checks.cam_shape import base_radius_levers
from camwright.checks.verdict import Check, Lever, at_least, at_most
from camwright.design.cam import CamDesign
from camwright.dynamics.contact import allowable_pressure, hertz_factor, speed_reaching
from camwright.dynamics.planar import DRIVE, Body, Joint, Lump, Solution, Wrench, contact, coupling, pin
from camwright.machines.analysis import Analysis, Track
from camwright.machines.cam_stage import WALL_LABEL, WALL_SUFFIX
from camwright.machines.sizing import slower
from camwright.mechanisms.cam_layout import CamLayout
from camwright.mechanisms.cam_wall import CamWall
from camwright.mechanisms.pose import shaft_pose
from camwright.motion.grid import Grid
from camwright.parts.part import Part, material_of

CONTACT = "cam-contact"


def camshaft(layout: CamLayout, grid: Grid, parts: list[Part]) -> tuple[Body, list[Joint]]:
    """The cam's body, and its joints with the frame and with the body named "follower". `grid` may span turns."""
    turns = len(grid) // len(layout.program.grid)
    # A stated or imported cam stands for its ring and backplate too, unless they have values of their own.
    whole = parts[0].source != "solid"
    lumps = [Lump.of(part) for part in parts if not (whole and part.source == "solid" and part.name != "cam-conjugate")]
    pushes = [Wrench(np.tile(wall.contact.point, turns), np.tile(wall.contact.normal, turns)) for wall in layout.walls]
    joints = [pin("cam-bearing", "cam", None, 0j), coupling(DRIVE, "cam"), contact(CONTACT, "follower", "cam", *pushes)]
    return Body("cam", shaft_pose(grid.angles_rad, layout.walls[0].turn), lumps), joints


@dataclass(frozen=True)
class WallLoad:
    """The load on one wall, over the whole grid."""

    wall: CamWall
    grid: Grid
    static: Floats
    inertial: Floats
    speed_rad_s: float
    factor: Floats
    """The square of the Hertz pressure for each newton."""
    limit_mpa: float

    @cached_property
    def force(self) -> Floats:
        """Negative where this wall would have to pull."""
        return self.static + self.speed_rad_s**2 * self.inertial

    @cached_property
    def stress(self) -> Floats:
        return np.sqrt(np.maximum(self.force, 0) * self.factor)

    @cached_property
    def peak_stress(self) -> tuple[float, float]:
        squared, at_deg = self.grid.maximum(self.force * self.factor)
        return max(squared, 0.0) ** 0.5, at_deg

    @property
    def safe_speed_rpm(self) -> float:
        return speed_reaching(self.grid, self.static * self.factor, self.inertial * self.factor, self.limit_mpa**2)


def is_cuttable(layout: CamLayout) -> bool:
    """Stress means nothing on a wall that is undercut."""
    return all(wall.convex_radius is None or wall.convex_radius.value > 1e-6 for wall in layout.walls)


def wall_loads(design: CamDesign, layout: CamLayout, grid: Grid, solution: Solution, width: float) -> list[WallLoad]:
    turns, spec = len(grid) // len(layout.program.grid), design.follower
    tip = material_of(design, "roller" if spec.contact == "roller" else "follower")
    tip_curvature = {"roller": 1 / spec.roller_radius, "knife-edge": 1 / spec.tip_radius, "flat": 0.0}[spec.contact]
    loads = []
    for wall in layout.walls:
        # Whichever wall pushes must do the same work on the follower.
        share = np.tile(layout.walls[0].lever / wall.lever, turns)
        material = material_of(design, wall.part)
        factor = np.tile(hertz_factor(tip_curvature + wall.curvature, width, material, tip), turns)
        limit = design.limits.contact_stress or allowable_pressure(material, tip, spec.contact == "roller")
        static, inertial = share * solution.static[CONTACT][0], share * solution.inertial[CONTACT][0]
        loads.append(WallLoad(wall, grid, static, inertial, solution.speed_rad_s, factor, limit))
    return loads


def spring_pull(unsprung: Solution, margin: float) -> Floats:
    """The contact force that a spring must add. The margin holds on that force, and on the square of the speed."""
    static, inertial = unsprung.static[CONTACT][0], unsprung.speed_rad_s**2 * unsprung.inertial[CONTACT][0]
    return -np.minimum(margin * (static + inertial), static + margin * inertial)


def width_needed(layout: CamLayout, loads: list[WallLoad], width: float) -> float:
    if not is_cuttable(layout):
        return width
    return width * max((load.peak_stress[0] / load.limit_mpa) ** 2 for load in loads)


def add_contact(analysis: Analysis, design: CamDesign, layout: CamLayout, loads: list[WallLoad], width: float) -> None:
    """Sets `max_safe_speed_rpm` from the contact stress; a machine lowers it for its other limits."""
    grid, cuttable = loads[0].grid, is_cuttable(layout)
    force = loads[0].force if len(loads) == 1 else np.where(loads[0].force >= 0, loads[0].force, -loads[1].force)
    analysis.curves["contact_force_n"] = force
    analysis.results |= {
        "width_mm": width,
        "peak_contact_force_n": max(max(grid.maximum(load.force).value for load in loads), 0.0),
        "peak_contact_stress_mpa": max(load.peak_stress[0] for load in loads) if cuttable else None,
        "max_safe_speed_rpm": min(load.safe_speed_rpm for load in loads) if cuttable else 0.0,
    }
    second = WALL_LABEL[WALL_SUFFIX[loads[-1].wall.part]]
    analysis.plot(
        "Contact force" if len(loads) == 1 else f"Contact force, negative on the {second}",
        "N",
        {"contact_force_n": "force"},
        (0,),
    )
    levers = [slower(design.speed)]
    if analysis.feedback.converged:
        levers = [Lever("cam.width", "width", "mm", width, 1), *levers, *base_radius_levers(design, layout)[:1]]
    for load in loads:
        analysis.checks.append(_stress_check(design, load, cuttable, levers))
        if cuttable:
            analysis.curves[f"contact_stress{WALL_SUFFIX[load.wall.part]}_mpa"] = load.stress
        analysis.tracks.append(_track(load))
    analysis.plot(
        "Contact stress",
        "MPa",
        {f"contact_stress{suffix}_mpa": label for suffix, label in WALL_LABEL.items()},
        (min(load.limit_mpa for load in loads),),
    )
    analysis.chosen |= {
        "limits.contact_stress": loads[0].limit_mpa,
        "cam.material": material_of(design, layout.walls[0].part).name,
    }
    analysis.assumptions.append(
        "Contact stress is the Hertz pressure of two cylinders that touch along the cam's whole width."
    )
    if design.follower.contact == "roller":
        analysis.assumptions.append("A roller's own spin takes no torque; its mass moves with the follower.")
    if len(loads) > 1:
        changes = analysis.results["load_reversal_deg"] = sorted(
            {round(angle, 1) % 360 for angle in grid.sign_changes(force)}
        )
        advice = (
            f"The load changes sides at {', '.join(f'{angle:.1f}' for angle in changes[:24])} deg; "
            "any clearance is crossed there with a knock."
        )
        analysis.checks.append(
            Check(
                "load-reversal",
                "cam",
                "warn" if changes else "pass",
                len(changes),
                0,
                "changes",
                changes[0] if changes else None,
                advice if changes else "",
            )
        )


def add_jump(
    analysis: Analysis, load: WallLoad, part: str, preload: float, rate: float, more_levers: Sequence[Lever] = ()
) -> None:
    """Whether the spring keeps the follower on the cam, and up to what speed."""
    least = load.grid.minimum(load.force)
    # The search for a preload multiplies its start, which must therefore not be next to nothing.
    levers = [
        Lever("spring.preload", "spring preload", "N", max(preload, -least.value / 10), 1),
        slower(analysis.design.speed),
        *more_levers,
    ]
    check = at_least("follower-jump", part, least, 0.0, "N", "The spring cannot hold the follower on the cam.", levers)
    jump = speed_reaching(load.grid, -load.static, -load.inertial, 0.0)
    if check.failed:
        check.stretches = load.grid.stretches(load.force < 0)
    elif analysis.design.speed > 0.9 * jump:
        check.status, check.advice = ("warn", f"The follower jumps at {jump:.4g} rpm, and an elastic one sooner.")
    analysis.checks.append(check)
    analysis.results |= {
        "min_contact_force_n": least.value,
        "jump_speed_rpm": jump,
        "spring_preload_n": preload,
        "spring_rate_n_mm": rate,
    }
    analysis.results["max_safe_speed_rpm"] = min(analysis.results["max_safe_speed_rpm"], jump)


def _stress_check(design: CamDesign, load: WallLoad, cuttable: bool, levers: list[Lever]) -> Check:
    part = load.wall.part
    if not cuttable:
        return Check(
            "contact-stress",
            part,
            "warn",
            None,
            load.limit_mpa,
            "MPa",
            None,
            "Not worked out while a wall is undercut.",
        )
    check = at_most(
        "contact-stress", part, load.peak_stress[0], load.limit_mpa, "MPa", "The surface would pit or scuff.", levers
    )
    check.at_deg = load.peak_stress[1]
    if check.failed:
        check.stretches = load.grid.stretches(load.stress > load.limit_mpa)
    elif design.follower.contact == "knife-edge":
        check.status = "warn"
        check.advice = (
            f"A sharp edge has no finite stress; this figure is for a tip radius of {design.follower.tip_radius:g} "
            "mm. Keep knife edges for light loads."
        )
    return check


def _track(load: WallLoad) -> Track:
    wall, program = load.wall, load.wall.program
    force = np.maximum(load.force.reshape(-1, len(program.grid)).max(axis=0), 0)
    gain = 1 / max(float(np.cos(np.radians(wall.pressure_angle_deg)).min()), 0.01)
    return Track(
        wall.part,
        0 if wall.side > 0 else 1,
        program.grid.angles_deg,
        wall.points,
        force,
        program.dwelling,
        wall.lift_error,
        gain,
        (program, wall.lever, np.abs(wall.contact.travel) * np.ones(len(force))),
    )
