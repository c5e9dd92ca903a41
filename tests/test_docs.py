"""Every example of the README and the docs runs, and every link between them resolves."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run: .*? -->\n)?^```(python|bash)\n(.*?)^```", re.M | re.S)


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        linked = page.parent / (target or page.name)
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
