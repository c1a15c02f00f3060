"""Replaces an earlier output whole or not at all, and never deletes a file that it did not write.

New files are written to a stage first. A manifest of names and hashes says which files are ours. A folder that
holds nothing else is exchanged with the stage in one step, where the system can. Otherwise files are moved one
by one with signals held off, all old ones out before any new one in, and moved back on any error.
"""

from __future__ import annotations

import ctypes
import hashlib
import json
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from camwright.errors import CamwrightError

_STAGE = ".camwright-stage-"
_ABANDONED_AFTER_S = 3600
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


class Stage:
    """The files of an output that is not yet in place."""

    def __init__(self, root: Path, manifest: str) -> None:
        self.root, self.manifest = root, manifest
        self.hashes: dict[str, str] = {}

    def write(self, name: str, text: str) -> Path:
        path, content = self.root / name, text.encode("utf-8")
        path.parent.mkdir(exist_ok=True)
        with path.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        self.hashes[name] = hashlib.sha256(content).hexdigest()
        return path

    def clear(self) -> None:
        shutil.rmtree(self.root)
        self.root.mkdir()
        self.hashes.clear()


@contextmanager
def replacing(out: Path, job: str) -> Iterator[Stage]:
    """Yields a stage whose files replace the same job's earlier output in `out` if the block ends without an error."""
    try:
        out = out.resolve()
        if out.exists() and not out.is_dir():
            raise CamwrightError(f"{out} is a file; give a folder for the output")
        out.parent.mkdir(parents=True, exist_ok=True)
        beside = not out.exists() or (os.access(out.parent, os.W_OK) and not os.path.ismount(out))
        with _workspace(out.parent if beside else out) as work:
            stage = Stage(work / "new", f".camwright-{job}.json")
            stage.root.mkdir()
            yield stage
            files = dict(sorted(stage.hashes.items()))
            stage.write(stage.manifest, json.dumps(files, indent=1) + "\n")
            with _signals_held():
                _commit(stage, out, work / "old")
    except OSError as error:
        raise CamwrightError(
            f"cannot write {out}: {error.strerror or error}. Any earlier output is unchanged."
        ) from None


@contextmanager
def _workspace(parent: Path) -> Iterator[Path]:
    for left in parent.glob(f"{_STAGE}*"):
        if _abandoned(left):
            shutil.rmtree(left, ignore_errors=True)
    work = Path(tempfile.mkdtemp(prefix=f"{_STAGE}{os.getpid()}-", dir=parent))
    try:
        yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _abandoned(work: Path) -> bool:
    """Whether a stage was left by a build that was killed."""
    try:
        if os.name == "posix":
            os.kill(int(work.name.removeprefix(_STAGE).split("-")[0]), 0)
        return time.time() - work.stat().st_mtime > _ABANDONED_AFTER_S
    except ProcessLookupError:
        return True
    except (OSError, ValueError, OverflowError):
        return False


@contextmanager
def _signals_held() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    before = {
        number: signal.signal(number, lambda caught, _: held.append(caught))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
        for caught in held[:1]:
            signal.raise_signal(caught)


def _earlier_files(out: Path, manifest: str) -> dict[str, bool]:
    """The files of the earlier output that are still there, and whether each is still as it was written."""
    try:
        listed = dict(json.loads((out / manifest).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    # A manifest can be edited, so nothing in it may lead out of the folder.
    paths = {name: out / name for name in listed if isinstance(name, str) and name.isprintable()}
    inside = {
        name: path for name, path in paths.items() if path.resolve() == path and out in path.parents and path.is_file()
    }
    return {name: hashlib.sha256(path.read_bytes()).hexdigest() == listed[name] for name, path in inside.items()} | {
        manifest: True
    }


def _commit(stage: Stage, out: Path, backup: Path) -> None:
    if not out.exists():
        stage.root.rename(out)
        return
    earlier = _earlier_files(out, stage.manifest)
    for name, digest in stage.hashes.items():
        path = out / name
        if name not in earlier and os.path.lexists(path):
            if name != stage.manifest and not (
                path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == digest
            ):
                raise CamwrightError(
                    f"{path} is in the way, and Camwright did not write it. Move it, or choose another folder."
                )
            earlier[name] = True
    folders = {(out / name).parent for name in earlier} | {out}
    only_ours = all(
        entry in folders or earlier.get(entry.relative_to(out).as_posix())
        for folder in folders
        for entry in folder.iterdir()
    )
    if (
        only_ours
        and not Path.cwd().is_relative_to(out)
        and not stage.root.is_relative_to(out)
        and _exchange(stage.root, out)
    ):
        return
    # The reports leave first and arrive last, so a folder that has them is complete. The manifest does the opposite.
    order = sorted(
        earlier.keys() | stage.hashes.keys(), key=lambda name: (name != stage.manifest, "/" not in name, name)
    )
    moves = [
        (out / name, backup / name if earlier[name] else _kept_name(out / name))
        for name in order[::-1]
        if name in earlier
    ]
    _move_all(moves + [(stage.root / name, out / name) for name in order if name in stage.hashes])
    for folder in folders - {out}:
        with suppress(OSError):
            folder.rmdir()


def _kept_name(path: Path) -> Path:
    """A file that someone has edited is kept, under a name that no machine will load."""
    return next(kept for number in count(1) if not (kept := path.with_name(f"{path.name}.edited-{number}")).exists())


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            os.replace(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            os.replace(target, source)
        raise


def _exchange(new: Path, out: Path) -> bool:
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    shutil.copymode(out, new)
    return swap is not None and swap(_AT_FDCWD, os.fsencode(new), _AT_FDCWD, os.fsencode(out), _RENAME_EXCHANGE) == 0
