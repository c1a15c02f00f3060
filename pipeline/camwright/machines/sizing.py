"""The feedback loop: sizes give solids, solids give masses, masses give loads, and loads give sizes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from camwright.arrays import round_up
from camwright.checks.verdict import Check, Lever
from camwright.machines.analysis import Feedback

MOST_PASSES = 60
LEAST_WIDTH_MM, LARGEST_SIZE_MM, SIZE_STEP_MM = 5.0, 500.0, 0.1

T = TypeVar("T")
Sizes = dict[str, float]


@dataclass(frozen=True)
class Pass(Generic[T]):
    outcome: T
    needed: Sizes
    """The sizes that this pass's loads call for."""
    figures: dict[str, float]
    """What to report of it."""


def settle(evaluate: Callable[[Sizes], Pass[T]], start: Sizes) -> tuple[T, Feedback]:
    """Starts from the smallest sizes and grows them, so it ends at the least that carry their own loads."""
    sizes, feedback = dict(start), Feedback()
    growths: list[float] = []
    while True:
        done = evaluate(sizes)
        feedback.iterations.append({"pass": len(feedback.iterations) + 1, **sizes, **done.figures})
        grown = {name: max(size, done.needed[name]) for name, size in sizes.items()}
        if grown == sizes:
            return done.outcome, feedback
        name = max(sizes, key=lambda name: (grown[name] > max(LARGEST_SIZE_MM, sizes[name]), grown[name] - sizes[name]))
        growths.append(grown[name] - sizes[name])
        running_away = len(growths) >= 5 and growths[-1] > growths[-2] > growths[-3] > growths[-4] > 1
        if running_away or grown[name] > LARGEST_SIZE_MM or len(growths) == MOST_PASSES:
            feedback.converged = False
            ending = f", past the limit of {LARGEST_SIZE_MM:g} mm" if grown[name] > LARGEST_SIZE_MM else ""
            feedback.message = (
                f"The sizes do not settle: in pass {len(growths)} the loads still ask for {name} to grow from "
                f"{sizes[name]:.4g} to {grown[name]:.4g}{ending}. Wider parts are heavier, and the loop runs away."
            )
            return done.outcome, feedback
        sizes = grown


def settle_width(
    stated: float | str,
    load: Callable[[float], T],
    needed: Callable[[T], float],
    figures: Callable[[T], dict[str, float]],
) -> tuple[T, Feedback]:
    """The loop for a machine whose only automatic size is its cam's width."""

    def evaluate(sizes: Sizes) -> Pass[T]:
        loaded = load(sizes["width_mm"])
        return Pass(
            loaded, {"width_mm": round_up(needed(loaded), SIZE_STEP_MM)} if stated == "auto" else sizes, figures(loaded)
        )

    return settle(evaluate, {"width_mm": LEAST_WIDTH_MM if isinstance(stated, str) else stated})


def feedback_check(feedback: Feedback, part: str, speed_rpm: float) -> Check:
    status = "pass" if feedback.converged else "fail"
    return Check(
        "feedback",
        part,
        status,
        len(feedback.iterations),
        MOST_PASSES,
        "passes",
        None,
        feedback.message,
        levers=[slower(speed_rpm)],
    )


def slower(speed_rpm: float) -> Lever:
    return Lever("speed", "speed", "rpm", speed_rpm, -1)
