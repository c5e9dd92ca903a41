"""The site has every page and public name, needs no other host, and refuses broken links."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from released.surface import public_objects

ROOT = Path(__file__).parents[1]
# What a browser fetches unasked. Links in the text are `<a href>`.
FETCHED = re.compile(r'(?:\bsrc="|<link [^>]*href="|url\(["\']?|@import ["\'])([^"\')]*)')


def build(folder):
    """Build the pages in `folder`/docs as `make docs` does, and leave the checkout alone."""
    shutil.copy(ROOT / "zensical.toml", folder)
    for name in ("docs_site", "isalhg_ml"):
        (folder / name).symlink_to(ROOT / name)
    command = [sys.executable, "-m", "zensical", "build", "--strict"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "docs", folder / "docs")
    _, output = build(folder)  # `make docs` reports broken links.
    return folder / "build/site", output


def test_reference_has_every_public_name(built):
    pages = built[0].glob("reference/*.html")
    described = {name for page in pages for name in re.findall(r' id="(.+?)"', page.read_text())}
    objects = dict(public_objects())

    def is_described(path):
        # A constructor is shown with its class. `isalhg_ml.read` is under `isalhg_ml.formats`.
        path = path.removesuffix(".__init__")
        tail = path.removeprefix("isalhg_ml")
        aliases = (p for p in objects if p.endswith(tail) and objects[p] == objects[path])
        return path in described or any(alias in described for alias in aliases)

    assert [path for path in objects if not is_described(path)] == []


def test_docstrings_agree_with_their_signatures(built):
    """Griffe only prints such faults, even in a strict build."""
    assert re.findall(r"griffe: .*", built[1]) == []


def test_nothing_is_loaded_from_another_host(built):
    files = [*built[0].rglob("*.html"), *built[0].rglob("*.css")]
    fetched = {address for file in files for address in FETCHED.findall(file.read_text())}
    assert "../site.css" in fetched
    assert [address for address in fetched if re.match(r"(https?:)?//", address)] == []


def test_navigation_has_exactly_the_pages():
    """A strict build checks neither direction."""
    listed = re.findall(r'"([^"]+\.md)"', (ROOT / "zensical.toml").read_text())
    pages = [page.relative_to(ROOT / "docs").as_posix() for page in ROOT.glob("docs/**/*.md")]
    assert sorted(listed) == sorted(pages)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("[text](index.md#a---flag)", None),
        ("[text](gone.md)", "page does not exist"),
        ("[text](index.md#gone)", "anchor does not exist"),
        ("![text](gone.png)", "image does not exist"),
        ("[text][isalhg_ml.gone]", "unresolved autoref"),
        ("::: isalhg_ml.gone", "Could not collect"),
    ],
)
def test_strict_build_fails_on_what_is_broken(line, complaint, tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/index.md").write_text(f"# A --flag\n\n{line}\n")
    status, output = build(tmp_path)
    assert (status != 0 and complaint in output) if complaint else status == 0, output
