"""The commands. Each imports what it needs when it runs, so that the others start quickly."""

from __future__ import annotations

from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

import camwright
from camwright.cli.display import print_report
from camwright.cli.starters import copy_starter, templates, title_of

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="The design file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the report alone on stdout.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder to write into; by default one under outputs/.")
]
Target = Annotated[
    Path | None, typer.Argument(metavar="[FILE]", help="Where to write it; by default its own name, here.")
]


@app.callback(invoke_without_command=True)
def about(
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """From one design file to checked DXF, STEP and wire-EDM files.

    Exit status: 0 passed, 1 a check failed, 2 bad input or usage.
    """
    if show_version:
        print(f"camwright {version('camwright')}")
        raise typer.Exit


@app.command()
def new(
    template: Annotated[str | None, typer.Argument(help="Left out, the templates are listed.")] = None,
    file: Target = None,
) -> None:
    """List the templates, or write one to start from."""
    _list_or_copy(template, templates(), "template", file)


@app.command()
def check(design: DesignFile, as_json: AsJson = False) -> None:
    """Analyse a design and print the verdicts. Nothing is written."""
    result = camwright.analyze(design)
    _print(result, as_json)
    raise typer.Exit(0 if result.passed else 1)


@app.command()
def build(design: DesignFile, out: Out = None, as_json: AsJson = False) -> None:
    """Write the report and, if the design passes, its DXF, STEP and NC files."""
    folder = out or Path("outputs", design.stem)
    try:
        result = camwright.build(design, folder)
    except camwright.DesignError as error:
        if (folder / "report.json").exists():
            raise camwright.CamwrightError(
                f"{error}\nNothing was built: {folder} still holds an earlier build."
            ) from None
        raise
    _print(result, as_json)
    if not as_json:
        print(
            f"{'Package' if result.passed else 'No cutting file was written. Report'}: {folder / 'report.html'}"
        )
    raise typer.Exit(0 if result.passed else 1)


@app.command()
def dialect(
    name: Annotated[str | None, typer.Argument(help="Left out, the dialects are listed.")] = None,
    file: Target = None,
) -> None:
    """List the NC dialects, or write one to edit for your control."""
    from camwright.edm.dialect import shipped_dialects

    _list_or_copy(name, shipped_dialects(), "dialect", file)


def _list_or_copy(name: str | None, shipped: dict[str, Path], noun: str, file: Path | None) -> None:
    if name is None:
        for stem, path in shipped.items():
            print(f"{stem:<26}{title_of(path)}")
    else:
        for path in copy_starter(name, shipped, noun, file):
            print(f"Wrote {path}")


def _print(result: camwright.Result, as_json: bool) -> None:
    from camwright.export.tables import json_text

    if as_json:
        print(json_text(result.report), end="")
    else:
        print_report(result.report, result._analysis.headline)
