"""What every machine reports of its solved dynamics."""

from __future__ import annotations

import numpy as np

from camwright.checks.structure import power_balance
from camwright.dynamics.planar import Solution
from camwright.machines.analysis import Analysis
from camwright.motion.grid import Grid

RIGID_ASSUMPTION = "Parts are rigid, joints have no friction or play, and the shaft turns at a steady speed."


def add_shaft_loads(analysis: Analysis, grid: Grid, solution: Solution, part: str) -> None:
    torque, balance = solution.shaft_torque_nm, power_balance(solution, part)
    peak = grid.peak(torque).value
    analysis.checks.append(balance)
    analysis.curves |= {"shaft_torque_nm": torque, "power_kw": solution.shaft_power_w / 1000}
    analysis.results |= {
        "peak_shaft_torque_nm": peak,
        "rms_shaft_torque_nm": grid.mean(torque**2) ** 0.5,
        "peak_power_kw": peak * solution.speed_rad_s / 1000,
        "power_residual": balance.value,
    }
    inertia = solution.reflected_inertia()
    total = np.sum(list(inertia.values()), axis=0)
    fastest = int(total.argmax())
    analysis.results["peak_reflected_inertia_kg_m2"] = float(total[fastest])
    if total[fastest] > 0:
        analysis.inertia_shares = {name: float(values[fastest] / total[fastest]) for name, values in inertia.items()}
    analysis.assumptions += [
        RIGID_ASSUMPTION,
        "Gravity acts along -Y." if solution.system.gravity else "Gravity is left out.",
    ]
    analysis.plot("Shaft torque", "N m", {"shaft_torque_nm": "torque"})
    analysis.plot("Shaft power", "kW", {"power_kw": "power"})


def add_joint_forces(
    analysis: Analysis, grid: Grid, forces: dict[str, np.ndarray], title: str = "Bearing forces"
) -> None:
    """Complex forces get a column for each axis; the plot and the peak are of the magnitude."""
    for name, force in forces.items():
        if np.iscomplexobj(force):
            analysis.curves |= {f"{name}_x_n": force.real, f"{name}_y_n": force.imag}
        analysis.curves[f"{name}_n"] = np.abs(force)
        analysis.results[f"peak_{name}_n"] = grid.peak(force).value
    analysis.plot(title, "N", {f"{name}_n": name.replace("_", " ") for name in forces})
