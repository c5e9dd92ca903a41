import math
import random
from collections import Counter

import numpy as np
import pytest
from matplotlib.collections import (
    EllipseCollection,
    LineCollection,
    PatchCollection,
    PathCollection,
    PolyCollection,
)
from matplotlib.image import imread
from oracle import random_hypergraph, random_with_roles
from scipy.spatial.distance import pdist

from isalhg_ml import Hypergraph, InputError, generate
from isalhg_ml.cli import main
from isalhg_ml.draw import draw, draw_comparison, draw_grid, draw_steps
from isalhg_ml.draw.layout import layout


def artists(ax, kind):
    return [collection for collection in ax.collections if type(collection) is kind]


def drawn_edges(ax):
    """The edges as a viewer reads them: the nodes inside each hull, or at the ends of a line."""
    (nodes,) = artists(ax, PathCollection)
    points = np.asarray(nodes.get_offsets())
    hulls = [path for hulls in artists(ax, PatchCollection) for path in hulls.get_paths()]
    lines = [line for lines in artists(ax, LineCollection) for line in lines.get_segments()]
    edges = [np.flatnonzero(hull.contains_points(points)) for hull in hulls]
    edges += [[np.abs(points - end).sum(axis=1).argmin() for end in line] for line in lines]
    edges += [[np.abs(points - ring.center).sum(axis=1).argmin()] for ring in ax.patches]
    return sorted(tuple(sorted(map(int, edge))) for edge in edges)


def words(ax):
    return [text.get_text() for text in ax.texts]


def test_a_small_picture_shows_exactly_its_edges():
    rng = random.Random(0)
    for h in [*generate("design:fano"), *(random_hypergraph(rng, 9, 8, 5) for _ in range(25))]:
        ax = draw(h)
        assert drawn_edges(ax) == sorted(h.edges)
        assert words(ax) == list(map(str, range(h.num_nodes)))


def test_a_sparse_picture_widens_until_it_shows_exactly_its_edges():
    for h in generate("hypertree:n=16-24,p=0.6,count=20"):
        assert drawn_edges(draw(h)) == sorted(h.edges)


def test_a_comparison_has_each_set_beside_its_heading():
    triple, path = [(0, 1, 2)], [(0, 1), (1, 2)]
    figure = draw_comparison([triple] * 5, [path])
    assert [text.get_text() for text in figure.texts] == ["real", "1 of 1", "generated", "4 of 5"]
    for heading, expected in zip(figure.texts[::2], ([path], [triple] * 4), strict=True):
        beside = [
            ax for ax in figure.axes if ax.get_position().containsy(heading.get_position()[1])
        ]
        assert list(map(drawn_edges, beside)) == expected


def drawn_roles(ax):
    """The edges with roles as a viewer reads them, from lines, dots, arrowheads and names."""
    (nodes,), (lines,), (heads,) = (
        artists(ax, kind) for kind in (PathCollection, LineCollection, PolyCollection)
    )
    dots = [dot for discs in artists(ax, EllipseCollection) for dot in discs.get_offsets()]
    spots, n = np.array([*nodes.get_offsets(), *dots]), len(nodes.get_offsets())
    tips = [path.vertices[0] for path in heads.get_paths()]
    names = {text.get_position(): text.get_text() for text in ax.texts}
    edges = {}
    for place, line in enumerate(lines.get_segments()):
        # An arrow's line stops one point short of its tip.
        is_arrow = bool(tips) and math.dist(2 * line[-1] - line[-2], tips[0]) < 0.03
        last = tips.pop(0) if is_arrow else line[-1]
        start, end = (int(np.linalg.norm(spots - p, axis=1).argmin()) for p in (line[0], last))
        if max(start, end) < n:
            edges["arrow", place] = {(start, "tail"), (end, "head")}
            continue
        roles = [role for point in line for role in names.get(tuple(point), "").split(",") if role]
        roles += ["tail" if start < n else "head"] * is_arrow
        edges.setdefault(max(start, end), set()).update((min(start, end), r) for r in roles or [""])
    assert not tips
    return Counter(map(frozenset, edges.values()))


def test_a_small_picture_shows_exactly_its_roles():
    rng = random.Random(0)
    for h in (random_with_roles(rng, ("tail", "head", "tail", "head", 7)) for _ in range(15)):
        if h.num_edges:
            assert drawn_roles(draw(h)) == Counter(
                frozenset((v, str(r)) for v, own in zip(*edge, strict=True) for r in own)
                for edge in zip(h.edges, h.roles, strict=True)
            )


def test_opposite_arrows_are_apart():
    ax = draw(Hypergraph.directed([([0], [1]), ([1], [0])]))
    there, back = artists(ax, LineCollection)[0].get_segments()
    assert not artists(ax, EllipseCollection)
    assert math.dist(there[len(there) // 2], back[len(back) // 2]) > 0.3


def test_roles_stay_text_and_edges_without_them_are_hulls(tmp_path):
    ax = draw(Hypergraph([[0, 1, 2], [2, 3]], roles=[[None] * 3, [r"$\oops$", None]]))
    ax.figure.savefig(tmp_path / "roles.png")
    assert sorted(words(ax)) == [r"$\oops$", *"0123"]
    assert sum(len(hulls.get_paths()) for hulls in artists(ax, PatchCollection)) == 1


def test_the_machine_takes_an_edge_and_its_roles_in_one_step():
    text = "V1,1 r=tail r=head P2 C2 r=head,tail r=head"
    titles, _, tapes, pictures = np.reshape(draw_steps(text, frames=9).axes, (4, 4))
    assert (words(titles[-1]), words(tapes[0])) == (["step 3 of 3"], text.split())
    first, second = {(0, "tail"), (1, "head")}, {(0, "head"), (0, "tail"), (1, "head")}
    assert list(drawn_roles(pictures[1])) == [first]
    assert list(drawn_roles(pictures[3])) == [first, second]


def test_nodes_never_overlap_and_layouts_repeat():
    twins = Hypergraph([range(30), range(28, 40), [50, 51], [52]], num_nodes=60)
    for h in (twins, next(generate("sbm:"))):
        assert pdist(layout(h)).min() > 0.6
        assert np.array_equal(layout(h), layout(h))


def test_names_stay_text(tmp_path):
    h = Hypergraph([["a", "b"]], node_labels=[r"$\oops$", "<b>\n"], edge_labels=["$^$"])
    figure = draw_grid([h], titles=[r"$\frac$"])
    figure.savefig(tmp_path / "names.png")
    assert sorted(words(figure.axes[0])) == [r"$\oops$", "$^$", "<b> "]


def test_a_label_has_one_colour_in_a_grid():
    hs = [Hypergraph([[0, 1]], node_labels=labels) for labels in ("ab", "bc")]
    first, second = (artists(ax, PathCollection)[0].get_facecolor() for ax in draw_grid(hs).axes)
    assert np.array_equal(first[1], second[0])
    assert not np.array_equal(first[0], second[0])


def test_the_machine_on_the_papers_example():
    figure = draw_steps("V1,2 P2 C2", frames=9)
    titles, rings, tapes, pictures = np.reshape(figure.axes, (4, 4))
    assert [words(ax)[0] for ax in titles] == ["start", "step 1 of 3", "step 2 of 3", "step 3 of 3"]
    assert all(words(ax) == ["V1,2", "P2", "C2"] for ax in tapes)
    assert list(map(drawn_edges, pictures)) == [[], [(0, 1, 2)], [(0, 1, 2)], [(0, 1), (0, 1, 2)]]

    def under(pointer, ax):
        where = {text.get_text(): text.get_position() for text in ax.texts}
        return min(filter(str.isdigit, where), key=lambda v: math.dist(where[v], where[pointer]))

    assert [under("p1", ax) + under("p2", ax) for ax in rings] == ["00", "00", "01", "01"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["hypertree:n=8,count=9", "--count", "2", "--skip", "1"],
        ["er:n=40,c=2", "--sampler", "ego", "--samples", "2"],
        ["design:fano", "--steps", "--frames", "2", "--scheme", "sweep"],
        ["--string", ""],
        ["--string", "", "--steps"],
        ["--string", "n=a V1,5 e=x P6 C6 . " + "V1,1 P1 " * 20, "--steps", "--frames", "3"],
    ],
)
def test_the_command_writes_a_picture(arguments, tmp_path):
    assert main(["draw", *arguments, "--out", str(tmp_path / "new" / "picture.png")]) == 0
    assert imread(tmp_path / "new" / "picture.png")[..., :3].min() < 0.3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "either a source or --string"),
        (["sbm:", "--string", "W"], "either a source or --string"),
        (["--string", "V1,2 X"], "'X'"),
        (["--string", "V1,2500"], "too many to draw"),
        (["--string", "W", "--steps", "--frames", "1"], "frames"),
        (["sbm:", "--skip", "1"], "no hypergraphs"),
        (["sbm:", "--count", "101"], "--count"),
        (["sbm:", "--columns", "0"], "columns"),
        (["design:fano", "--out", "picture.doc"], ".png"),
    ],
)
def test_the_command_explains_mistakes(arguments, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["draw", "--out", "picture.png", *arguments]) == 1
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_an_endless_grid_is_refused():
    with pytest.raises(InputError, match="at most 100"):
        draw_grid(iter(lambda: [[0, 1]], None))
