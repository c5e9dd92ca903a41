"""Roles through every writer and export: they come back, or there is an error or a warning."""

import json
import random
import warnings

import jsonschema
import networkx
import pytest
import xgi
from oracle import certificate, random_with_roles

from isalhg_ml import Hypergraph, InputError, IsalHGWarning, as_hypergraph, read, write

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

SIDES = ("tail", "head")
ANY_ROLES = ("tail", "head", 0, "0", -3, None, "", "a,b", "é\n", "NA")
MIXED = Hypergraph([[0, 1], [1]], roles=[["x", None], [(0, "head")]])


def many(roles, count=60, labels=None):
    rng = random.Random(3)
    return [random_with_roles(rng, roles, labels=labels) for _ in range(count)]


def sides_of(h):
    return [
        tuple({v for v, own in zip(*edge, strict=True) if side in own} for side in SIDES)
        for edge in zip(h.edges, h.roles, strict=True)
    ]


@pytest.mark.parametrize(
    ("format", "roles", "labels"),
    [
        ("jsonl", ANY_ROLES, (None, 2, "2")),
        ("hif", ANY_ROLES, (None, 2, "2")),
        ("hif", SIDES, (None, 2, "2")),
        ("hif", (*SIDES, None), None),
        ("incidence", (*SIDES, "Tail", 0, -3, None, "+", "-", "a b", "é", "007"), None),
        ("cnf", "+-", None),
    ],
)
def test_roles_come_back_without_a_flag(tmp_path, format, roles, labels):
    hs = many(roles, labels=labels)
    write(hs, tmp_path, format=format)
    assert list(read(tmp_path)) == hs


def test_one_table_holds_many(tmp_path):
    hs = [*many((*SIDES, 1, None)), Hypergraph.directed([(["a"], ["b", "a"])]), Hypergraph([[0]])]
    write(hs, tmp_path / "a.csv.gz")
    found = list(read(tmp_path / "a.csv.gz"))
    assert [(h, list(h.node_ids)) for h in found] == [(h, list(h.node_ids)) for h in hs]


def test_tuples_come_back_from_an_edge_list(tmp_path):
    rng = random.Random(4)
    tuples = [[rng.choices(range(4), k=rng.randint(1, 4)) for _ in range(3)] for _ in range(60)]
    hs = list(map(Hypergraph.ordered, [*tuples, [("head", "tail"), ("a", "a")]]))
    write(hs, tmp_path, format="edges")
    assert list(read(tmp_path)) == hs


@pytest.mark.parametrize("roles", [["a", "b"], [0, 0], [0, 2], [0, None], ["0", "1"]])
def test_an_edge_list_reports_other_roles(tmp_path, roles):
    with pytest.warns(IsalHGWarning, match="roles"):
        write(Hypergraph([[0, 1]], roles=[roles]), tmp_path / "a.txt")
    assert list(read(tmp_path / "a.txt")) == [Hypergraph([[0, 1]])]


@pytest.mark.parametrize(
    ("role", "name"),
    [("tail", "a.cnf"), (None, "a.cnf"), (("+", 1), "a.cnf")]
    + [(role, "a.csv") for role in ("2", "2.0", "", " a", "a,b", "NA", "3#", "e\u0301")],
)
def test_a_role_that_a_format_cannot_spell_is_refused(tmp_path, role, name):
    with pytest.raises(InputError, match=r"hypergraph 0: .*role.*JSON Lines"):
        write(Hypergraph([[0, 1]], roles=[["+", role]]), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a.cnf", "a.csv"])
def test_formulas_and_tables_report_what_they_cannot_hold(tmp_path, name):
    h = Hypergraph([[(0, 1)]], roles=[["+"]], node_labels="a", edge_labels="b", target=0)
    with pytest.warns(IsalHGWarning, match="edge labels.*node ids.*node labels.*targets"):
        write(h, tmp_path / name)


def test_python_sat_loads_our_formulas_and_we_read_its(tmp_path):
    formula = pytest.importorskip("pysat.formula")
    for h in many("+-"):
        write(h, tmp_path / "ours.cnf")
        theirs = formula.CNF(from_file=str(tmp_path / "ours.cnf"))
        assert list(map(set, theirs.clauses)) == [
            {int(f"{sign}{v + 1}") for v, own in zip(*edge, strict=True) for sign in own}
            for edge in zip(h.edges, h.roles or (), strict=True)
        ]
        if h.num_edges:
            theirs.to_file(str(tmp_path / "theirs.cnf"))
            [back] = read(tmp_path / "theirs.cnf")
            assert (back.edges, back.roles) == (h.edges, h.roles)


def test_our_hif_fits_the_schema(tmp_path, data_dir):
    schema = json.loads((data_dir / "hif" / "hif_schema.json").read_text())
    for h, kind in [(Hypergraph.directed([([0], [0, 1])]), "directed"), (MIXED, "undirected")]:
        write(h, tmp_path / "a.json")
        document = json.loads((tmp_path / "a.json").read_text())
        jsonschema.validate(document, schema)
        assert document["network-type"] == kind


def test_xgi_agrees_on_tails_and_heads(tmp_path):
    for h in filter(lambda h: h.roles, many(SIDES, labels=(None, "a"))):
        network = h.to_xgi()
        assert network.edges.dimembers() == sides_of(h)
        assert as_hypergraph(network) == h
        write(h, tmp_path / "ours.json")
        assert xgi.read_hif(tmp_path / "ours.json").edges.dimembers() == sides_of(h)
        xgi.write_hif(network, tmp_path / "theirs.json")
        assert list(read(tmp_path / "theirs.json")) == [h]


def test_roles_that_xgi_dropped_from_our_hif_are_missed(tmp_path):
    write(MIXED, tmp_path / "a.json")
    xgi.write_hif(xgi.read_hif(tmp_path / "a.json"), tmp_path / "a.json")
    with pytest.raises(InputError, match="lost them"):
        next(read(tmp_path / "a.json"))
    assert next(read(tmp_path / "a.json", ignore_direction=True)) == Hypergraph(MIXED.edges)


def test_networkx_digraphs_come_back():
    rng = random.Random(5)
    for _ in range(100):
        arcs = [tuple(rng.choices(range(4), k=2)) for _ in range(rng.randint(1, 6))]
        graph = (
            networkx.MultiDiGraph(arcs) if len(set(arcs)) < len(arcs) else networkx.DiGraph(arcs)
        )
        h = as_hypergraph(graph)
        assert h == Hypergraph.directed([([u], [v]) for u, v in graph.edges()])
        back = h.to_networkx()
        assert (type(back), sorted(back.edges())) == (type(graph), sorted(arcs))


def test_the_labels_of_arcs_come_back():
    h = Hypergraph.directed([([1], [0]), ([0], [1]), ([1], [0])], edge_labels="xyz")
    assert certificate(as_hypergraph(h.to_networkx())) == certificate(h)


def test_the_incidence_graph_keeps_any_roles():
    for h in many(ANY_ROLES, labels=(None, "a")):
        assert as_hypergraph(h.to_networkx(bipartite=True)) == h


@pytest.mark.parametrize(
    "export", ["to_xgi", "to_networkx", "to_hypernetx", "to_scipy", "to_hyperedge_index"]
)
def test_an_export_warns_once_of_the_roles_that_it_drops(export):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        getattr(MIXED, export)()
    [warning] = [warning for warning in caught if warning.category is IsalHGWarning]
    assert ("left out 3 role(s)" in str(warning.message), warning.filename) == (True, __file__)


def test_two_tails_are_no_arc():
    with pytest.warns(IsalHGWarning, match="bipartite=True"):
        assert not Hypergraph.directed([([0, 1], [])]).to_networkx().is_directed()


def test_ignore_direction_drops_the_roles_of_objects():
    for value in (MIXED, MIXED.to_networkx(bipartite=True)):
        with pytest.warns(IsalHGWarning, match=r"roles \(3\)"):
            assert as_hypergraph(value, ignore_direction=True) == Hypergraph(MIXED.edges)
