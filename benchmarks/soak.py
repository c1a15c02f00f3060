"""Random designs of every kind must each end in a sound package or a clear refusal.

Usage: soak.py [COUNT [FIRST_SEED [BUILD_EVERY]]]
"""

import json
import os
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import camwright
from random_designs import write_design

READ_BACK = {
    "cut-deviation",
    "cut-tangency",
    "cut-breadth",
    "lift-error",
    "nc-deviation",
    "mass-agreement",
    "power-balance",
}
HANG_SECONDS = 120


def outcome(seed: int, build: bool) -> str:
    """`refused`, `failed`, `passed` or `built`. Anything unsound raises."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error", category=RuntimeWarning):
        path, out = write_design(seed, Path(folder)), Path(folder, "out")
        try:
            result = camwright.build(path, out) if build else camwright.analyze(path)
        except camwright.DesignError as error:
            assert error.key, f"the refusal names no key: {error}"
            assert not out.exists(), "a refused design left output"
            return "refused"
        json.dumps(result.report, allow_nan=False)
        assert all(np.isfinite(values).all() for values in result.curves.values())
        failed = [check for check in result.checks if check["status"] == "fail"]
        assert all(check["advice"] for check in failed), "a failure gives no advice"
        assert not [check for check in failed if check["id"] in READ_BACK], f"a file did not read back: {failed[-1]}"
        if build:
            assert (out / "report.html").is_file()
            assert all(any(out.glob(pattern)) == result.passed for pattern in ("dxf/*.dxf", "step/*.step", "nc/*.nc"))
        return "failed" if failed else "built" if build else "passed"


def timed(seed: int, build: bool) -> tuple[str, float]:
    began = time.perf_counter()
    try:
        verdict = outcome(seed, build)
    except Exception:
        verdict = f"FAULT in seed {seed}:\n{traceback.format_exc(limit=-2)}"
    return verdict, time.perf_counter() - began


def main(count: int = 2000, first: int = 0, build_every: int = 5) -> int:
    tally, slowest = Counter(), (0.0, first)
    with ProcessPoolExecutor() as pool:
        futures = {seed: pool.submit(timed, seed, seed % build_every == 0) for seed in range(first, first + count)}
        for seed, future in futures.items():
            verdict, seconds = future.result(timeout=HANG_SECONDS)
            slowest = max(slowest, (seconds, seed))
            if verdict.startswith("FAULT"):
                print(verdict, flush=True)
            tally[verdict.split()[0]] += 1
    print(dict(tally), f"slowest: {slowest[0]:.1f} s, seed {slowest[1]}")
    return 1 if tally["FAULT"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
