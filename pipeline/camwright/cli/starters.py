"""The templates and dialects that ship with Camwright, and the copying of them."""

from __future__ import annotations

import tomllib
from pathlib import Path

from camwright.design.fields import not_one_of
from camwright.errors import CamwrightError

_PACKAGE = Path(__file__).parents[1]


def templates() -> dict[str, Path]:
    """A wheel holds them inside the package, and a checkout at its top."""
    folder = _PACKAGE / "starters" if (_PACKAGE / "starters").is_dir() else _PACKAGE.parents[1] / "templates"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)}


def title_of(path: Path) -> str:
    return str(tomllib.loads(path.read_text(encoding="utf-8"))["name"])


def copy_starter(name: str, shipped: dict[str, Path], noun: str, target: Path | None) -> list[Path]:
    """Copies a file with any table that goes with it, and overwrites nothing."""
    source = shipped.get(name.lower().removesuffix(".toml"))
    if source is None:
        raise CamwrightError(not_one_of(name, shipped, noun))
    target = target or Path()
    target = target / source.name if target.is_dir() else target
    copies = {target: source} | {
        target.with_name(table.name): table for table in source.parent.glob(f"{source.stem}.csv")
    }
    written = []
    try:
        for copy, original in copies.items():
            if copy.exists() and (copy == target or copy.read_bytes() != original.read_bytes()):
                raise CamwrightError(f"{copy} is already there; give another file name after the {noun}'s")
        for copy, original in copies.items():
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                written.append(copy)
                copy.write_bytes(original.read_bytes())
    except OSError as error:
        for copy in written:
            copy.unlink(missing_ok=True)
        raise CamwrightError(f"cannot write {target}: {error.strerror}") from None
    return written
