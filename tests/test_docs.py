"""Every example of the README and the docs runs, and their prose is wrapped.

`make docs` checks the links between the pages. This checks the links that it does not see.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run: .*? -->\n)?^```(python|bash)\n(.*?)^```", re.M | re.S)
FENCE = re.compile(r"^ *```.*?^ *```", re.M | re.S)
LINK = re.compile(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)")


def program_of(page):
    """One script for the page: Python blocks share a namespace, and shell blocks run between."""
    steps = ["import subprocess as _subprocess"]
    for skipped, language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            compile(code, page.name, "exec")
        if not skipped:
            shell = f"_subprocess.run(['bash', '-euc', {code!r}], check=True)"
            steps.append(code if language == "python" else shell)
    return "\n".join(steps) if len(steps) > 1 else None


@pytest.mark.parametrize("page", [page for page in PAGES if program_of(page)], ids=lambda p: p.name)
def test_examples_run(page, tmp_path):
    (tmp_path / "data_scripts").symlink_to(ROOT / "data_scripts")
    (tmp_path / "page.py").write_text(program_of(page))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "HF_HOME": str(tmp_path / "cache")},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-3000:]


def prose_of(page):
    """The page with blank lines in place of its code blocks."""
    return FENCE.sub(lambda block: "\n" * block[0].count("\n"), page.read_text())


def test_links_of_the_readme_resolve():
    for target, anchor in LINK.findall(prose_of(ROOT / "README.md")):
        linked = ROOT / (target or "README.md")
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_of(linked), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_pages_link_only_to_what_the_site_checks():
    """Its build passes over a link to a folder, or to a file that is no page or picture."""
    unchecked = [
        (page.name, target)
        for page in ROOT.glob("docs/**/*.md")
        for target, _ in LINK.findall(prose_of(page))
        if target and not target.endswith(".md") and not is_picture_of_the_site(page, target)
    ]
    assert unchecked == []


def is_picture_of_the_site(page, target):
    return (page.parent / target).resolve() in ROOT.resolve().glob("docs/**/*.png")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_prose_is_wrapped(page):
    lines = enumerate(prose_of(page).splitlines(), 1)
    too_long = [number for number, line in lines if len(line) > 100 and not line.startswith("|")]
    assert too_long == []
