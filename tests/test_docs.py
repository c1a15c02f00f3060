"""The manual's examples run, its generated pages are current, and its links lead somewhere."""

import json
import re
import runpy
import shlex
import subprocess
import sys
import tomllib

import jsonschema
import pytest

from helpers import CASES, ROOT, TEMPLATES, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(\w+)([^\n]*)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    """A `toml` block may name its file, and where in it the block starts. A `text` block quotes the last output."""
    output = ""
    for language, options, body in blocks(page):
        if language == "toml":
            assert tomllib.loads(body)
            if named := dict(option.split("=") for option in options.split()):
                path = tmp_path / named["file"]
                path.write_text((path.read_text().partition(named["from"])[0] if "from" in named else "") + body)
        elif language == "python":
            subprocess.run([sys.executable, "-c", body], cwd=tmp_path, check=True)
        elif language == "text":
            assert body.strip() in output
        elif language == "sh":
            for line in (line for line in body.splitlines() if line.startswith("camwright")):
                done = run(*shlex.split(line, comments=True)[1:], cwd=tmp_path)
                assert done.returncode == line.endswith("# exit 1"), done.stdout + done.stderr
                output = done.stdout


def test_the_generated_pages_are_current():
    for name, make in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == make(), "run `make docs`"


def test_the_json_schema_takes_every_design_and_no_typo():
    validator = jsonschema.Draft202012Validator(json.loads((ROOT / "docs" / "design.schema.json").read_text()))
    for path in (*CASES.glob("*.toml"), *TEMPLATES.glob("*.toml")):
        design = tomllib.loads(path.read_text())
        validator.validate(design)
        assert not validator.is_valid(design | {"sped": 1})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\(([^)\s]+)\)", page.read_text(encoding="utf-8"))
    ):
        assert (page.parent / target).is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
