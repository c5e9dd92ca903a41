"""Reading roles: from files, with --ordered, and without them on request."""

import gzip
import json
import warnings

import pytest
import xgi

from isalhg_ml import Hypergraph, InputError, IsalHGWarning, LimitError, encode, read
from isalhg_ml.formats.options import ReadOptions, stored_read_options

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

TOY = Hypergraph([[0, 1, 2], [2, 3]], num_nodes=5, roles=[["+", "-", "+"], ["-", "+"]])
SIDES = [([0, 1], [1, 2]), ([2], [])]
DIRECTED = Hypergraph.directed(SIDES)
OBJECTS = [{"tail": tail, "head": head} for tail, head in SIDES]
ROWS = "0,0,tail\n0,1,tail\n0,1,head\n0,2,head\n1,2,tail\n"
HIF = {
    "incidences": [
        {"edge": int(edge), "node": int(node), "direction": side}
        for edge, node, side in (row.split(",") for row in ROWS.split())
    ]
}


def entries(h):
    """Each edge as the set of its (node id, role) pairs."""
    return [
        {(h.node_ids[node], role) for node, own in zip(*edge, strict=True) for role in own}
        for edge in zip(h.edges, h.roles, strict=True)
    ]


@pytest.mark.parametrize("name", ["a.cnf", "a.dimacs", "a.txt", "a.jsonl", "a", "a.cnf.gz"])
@pytest.mark.parametrize(
    "text",
    [
        "c toy\np cnf 5 2\n1 -2 3 0\n-3 4 0\n",
        "p  cnf\t5  2 \r\n 1 -2\r\nc 7 0\r\n3 0 -3\r\n4\r\n0",
        "c\ncomment\n\np cnf 5 2\n1 -2 3 0\n%\n-3 4 0\n%\n0\n\n",
    ],
)
def test_a_formula(load, text, name):
    h = load(gzip.compress(text.encode()) if name.endswith(".gz") else text, name)
    assert (h, list(h.node_ids)) == (TOY, [1, 2, 3, 4, 5])


def test_both_signs_make_one_member(load):
    assert load("p cnf 2 1\n1 -1 2 0\n").roles == ((("+", "-"), ("+",)),)


@pytest.mark.parametrize(
    ("text", "lost"),
    [
        ("p cnf 5 3\n1 -2 3 0\n0\n-3 4 0\n", "empty edges"),
        ("p cnf 5 2\n1 -2 3 1 0\n-3 4 0\n", "repeated members"),
        ("p cnf 5 2\n1 -2 3 0\n-3 4\n", "missing zeros"),
        ("p cnf 5 2\n1 -2 3 0\n-3 4\n%\n0\n", "missing zeros"),
    ],
)
def test_what_a_formula_loses_is_counted(load, text, lost):
    with pytest.warns(IsalHGWarning, match=lost):
        assert load(text) == TOY


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("p cnf 2 2\n1 2 0\n", "a.txt", "line 1: the header declares 2 clause.*has 1"),
        ("p cnf 2 1\n1 2 0\n%\n0\n1 0\n", "a.txt", "declares 1 clause.*has 2"),
        ("p cnf 2 2\n1 2\n-1 2\n", "a.txt", "must end in 0"),
        ("p cnf 2 1\n1 -3 0\n", "a.txt", "line 2: the literal -3"),
        ("p cnf 2 1\nx1 2 0\n", "a.txt", "line 2: expected literals"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n2 0\n", "a.txt", "line 3"),
        ("p cnf 2\n1 0\n", "a.txt", "line 1: expected the DIMACS header"),
        ("p cnf -2 1\n1 0\n", "a.txt", "negative"),
        ("p wcnf 2 1 9\n2 1 2 0\n", "a.txt", "'wcnf'.*weights"),
        ("2 1 2 0\n1 -1 0\n", "a.wcnf", "'wcnf'.*weights"),
        ("p edge 2 1\ne 1 2\n", "a.dimacs", "expected the DIMACS header"),
        ("1 2 0\n", "a.cnf", "expected the DIMACS header"),
        ("c only\n", "a.cnf", "ends before"),
        ("My formula\np cnf 2 1\n1 2 0\n", "a.txt", "line 2: .*--format cnf"),
    ],
)
def test_a_doubtful_formula_is_refused(load, text, name, cause):
    with pytest.raises(InputError, match=cause):
        load(text, name)


def test_a_formula_is_not_sized_by_its_header(load):
    with pytest.raises(LimitError):
        load(f"p cnf {10**12} 1\n1 0\n")


def test_an_edge_of_the_nodes_p_and_cnf_is_no_header(load):
    assert load("p cnf x\nx y\n").node_ids == ("p", "cnf", "x", "y")


DIRECTED_FILES = [
    json.dumps(HIF),
    json.dumps(HIF | {"network-type": "directed"}),
    json.dumps({"edges": OBJECTS}),
    json.dumps(OBJECTS),
    json.dumps({"edges": SIDES, "directed": True}),
    json.dumps({"edge-dict": dict(enumerate(SIDES)), "type": "dihypergraph"}),
    '{"edges": [[0, 1, 2], [2]], "roles": [["tail", ["head", "tail"], "head"], ["tail"]]}',
    '{"edges": {"a": [0, 1, 1, 2], "b": [2]},'
    ' "roles": {"b": ["tail"], "a": ["tail", "tail", "head", "head"]}}',
    "edge,node,ROLE\n" + ROWS,
    "Edge,Node,Direction\n" + ROWS.upper(),
    "edge,node,role,direction\n" + ROWS.replace("\n", ",\n"),
    json.dumps({"text": encode(DIRECTED)}),
    f"<rings=2> <x=0.5:1.0> <y=a> <z=b> <w=c> {encode(DIRECTED)}",
    f"<rings=2>{encode(DIRECTED)}",
]


@pytest.mark.parametrize("text", DIRECTED_FILES)
def test_direction_needs_no_flag(load, text):
    assert encode(load(text)) == encode(DIRECTED)


@pytest.mark.parametrize("text", [*DIRECTED_FILES, "p cnf 3 2\n1 2 -2 -3 0 3 0"])
def test_ignore_direction_drops_every_role(load, text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", IsalHGWarning)
        assert encode(load(text, ignore_direction=True)) == encode([[0, 1, 2], [2]])


def test_dropping_roles_keeps_all_else(load):
    h = Hypergraph.directed(SIDES, node_labels="abc", edge_labels="xy")
    with pytest.warns(IsalHGWarning, match=r"roles \(5\)"):
        plain = load(json.dumps({"text": encode(h), "target": 7}), ignore_direction=True)
    assert encode(plain) == encode(Hypergraph(h.edges, node_labels="abc", edge_labels="xy"))
    assert plain.target == 7


def test_a_line_of_conditions_alone_is_a_string(load):
    assert load("<rings=0>\n").num_nodes == 1


def test_hif_whose_directions_disagree_with_its_type(load):
    with pytest.warns(IsalHGWarning, match=r"directions \(5\)"):
        assert load(json.dumps(HIF | {"network-type": "undirected"})).roles is None
    incidences = [{"edge": 0, "node": 0}, {"edge": 0, "node": 1, "direction": "head"}]
    with pytest.warns(IsalHGWarning, match=r"missing directions \(1\)"):
        h = load(json.dumps({"network-type": "directed", "incidences": incidences}))
    assert h.roles == (((), ("head",)),)


def test_a_strangers_role_attribute_is_no_role(load):
    assert load('{"incidences": [{"edge": 0, "node": 0, "attrs": {"role": "x"}}]}').roles is None


def test_xgi_json_that_lost_its_direction_is_refused(load):
    text = json.dumps(xgi.to_hypergraph_dict(xgi.DiHypergraph([([1], [0])])))
    with pytest.raises(InputError, match=r"write_hif.*--ignore-direction"):
        load(text)
    with pytest.warns(IsalHGWarning, match="directions"):
        assert load(text, ignore_direction=True).edges == ((0, 1),)


def test_arcs_and_attributes_in_json(load):
    arcs = Hypergraph.directed([([1], [0]), ([0], [0])])
    assert load('{"directed": true, "edges": [[1, 0], [0, 0]]}') == arcs
    text = '[{"tail": 1, "head": 0, "kind": "x"}, {"tail": [0], "head": 0, "weight": 2}]'
    with pytest.warns(IsalHGWarning, match=r"weights \(1\)"):
        h = load(text, edge_label="kind")
    assert (h.roles, h.edge_labels) == (arcs.roles, ("x", None))


def test_roles_that_are_asked_for_as_labels_are_labels(load):
    for text, name in [
        ('{"edges": [[0, 1]], "roles": ["a", "b"]}', "roles"),
        ("node,edge,role\n0,0,a\n1,0,b\n", "role"),
    ]:
        assert load(text, node_label=name) == Hypergraph([[0, 1]], node_labels="ab")


def test_a_role_column_by_name_or_number(load):
    assert load("edge,node,side\n" + ROWS, role_column="Side") == DIRECTED
    assert load(ROWS, edge_column=1, node_column=2, role_column=3) == DIRECTED
    h = load("edge,node,role\n0,0,1.0\n0,1,\n0,2,2\n")
    assert h.roles == (((1,), (), (2,)),)
    with pytest.warns(IsalHGWarning, match=r"missing values \(1\), roles outside an edge \(1\)"):
        h = load("edge,node,role\n0,0,NA\n0,1,head\n,2,tail\n")
    assert h.roles == (((), ("head",)),)


FACTS = [{("a", 0), ("b", 1), ("a", 2)}, {("b", 0), ("c", 1)}]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,r,b,a\nb,7,c\n", {"relation_column": 2}),
        ("a,r,b,a\nb,7,c,\n", {"relation_column": 2}),
        ("r\ta\tb\ta\n7\tb\tc\n", {"relation_column": 1}),
        ("who,does,what\na,r,b,a\nb,7,c\n", {"relation_column": 2, "header": True}),
        ("node1,kind,node2,node3\na,r,b,a\nb,7,c\n", {"relation_column": 2}),
        ("node1,kind,node2,node3\na,r,b,a\nb,7,c\n", {"edge_label": "kind"}),
        ('{"edges": [["a", "b", "a"], ["b", "c"]], "edge_labels": ["r", 7]}', {}),
    ],
)
def test_tuples_with_a_relation(load, text, options):
    h = load(text, ordered=True, **options)
    assert (entries(h), h.edge_labels) == (FACTS, ("r", 7))


@pytest.mark.parametrize("header", ["Subject,Relation,Object", "My facts\nh,r,t"])
def test_a_header_of_tuples_is_no_tuple(load, header):
    with pytest.warns(IsalHGWarning, match="title lines"):
        h = load(f"{header}\na,r,b,a\nb,7,c\n", ordered=True, relation_column=2)
    assert entries(h) == FACTS


def test_a_gap_in_a_tuple_keeps_its_place(load):
    with pytest.warns(IsalHGWarning, match="missing values"):
        h = load("5,,6\nNaN,6,5\n", ordered=True)
    assert entries(h) == [{(5, 0), (6, 2)}, {(6, 1), (5, 2)}]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("2 0 1\n1 1\n", "a.txt"),
        ("e1: 2 0 1\ne2: 1 1\n", "a.txt"),
        ("[[2, 0, 1], [1, 1]]", "a.json"),
        ("2 3\n3 1 2\n2 2\n", "a.hgr"),
        ("1\n3 2 0\n0 0 0\n2 0 1\n1 1\n", "a.hic"),
        ("OFF\n3 2\n0 0 0\n0 0 1\n0 1 0\n3 2 0 1\n2 1 1\n", "a.off"),
        ("v 0 0 0\nv 0 0 1\nv 0 1 0\nf 3 1 2\nf 2 2\n", "a.obj"),
        ("2\n0\n1\n1\n1\n", "a-simplices.txt"),
    ],
)
def test_ordered_applies_where_members_have_an_order(load, save, text, name):
    save("3\n2\n", "a-nverts.txt")
    assert load(text, name, ordered=True) == Hypergraph.ordered([(2, 0, 1), (1, 1)])


def test_strings_keep_their_own_roles_with_a_warning(load):
    with pytest.warns(IsalHGWarning, match="--ordered"):
        assert encode(load(encode(DIRECTED), ordered=True, relation_column=2)) == encode(DIRECTED)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (json.dumps(HIF), {"ordered": True}, "--ordered.*'hif'"),
        ('{"edge-dict": {"0": [0]}}', {"ordered": True}, "--ordered.*'xgi'"),
        ("node,edge\n0,0\n", {"ordered": True}, "--ordered.*'incidence'"),
        ("p cnf 1 1\n1 0\n", {"ordered": True}, "--ordered.*'cnf'"),
        (json.dumps(OBJECTS), {"ordered": True}, "roles of their own"),
        ("2 3\n3 1 2\n2 2\n", {"ordered": True}, "hMETIS"),
        ("[[0, 1]]", {"ordered": True, "relation_column": 1}, "--relation-column is for"),
        ("a r b\nc\n", {"ordered": True, "relation_column": 2}, "line 2: .*no column 2"),
        ("a r b\n", {"relation_column": 2}, "pass --ordered"),
        ("a r b\n", {"ordered": True, "relation_column": 0}, "relation_column"),
        ("a r b\n", {"ordered": True, "relation_column": 2, "edge_label": "x"}, "pass one"),
        ("[[0, 1]]", {"role_column": 3}, "--role-column is for"),
        ("edge,node,side\n" + ROWS, {"role_column": "part"}, "no column 'part'"),
        ("edge,node,side\n" + ROWS, {"role_column": 1}, "that of the nodes or edges"),
        ("edge,node,role,direction\n0,0,a,head\n", {}, "choose with --role-column"),
        ('{"edges": [[0, 1]], "roles": ["a", "b"]}', {}, "each of the 1 edges"),
        ('{"edges": [[0, 1]], "roles": ["ab"]}', {}, "edge 0 has 2 members"),
        ('{"edges": [[0, 1]], "roles": [["a"]]}', {}, "edge 0 has 2 members"),
        ('{"edges": [[0]], "roles": [[{}]]}', {}, "edge 0, role of node 0"),
        ('{"edges": [{"tail": 0, "head": 1}], "roles": [["a", "b"]]}', {}, "keep one"),
        ('{"edges": [{"tail": 0, "head": 1}, [0, 1]]}', {}, "edge 1 is neither"),
        ('{"edges": [{"tail": 0, "heads": 1}]}', {}, "not a list of nodes"),
        ('{"edges": [[0, 1, 2]], "directed": true}', {}, "edge 0 is neither"),
        ('{"edges": [{"tail": 0, "head": 5}], "num_nodes": 2}', {}, "5 is not a node"),
    ],
)
def test_roles_are_never_guessed_or_passed_over(load, text, options, cause):
    with pytest.raises(InputError, match=cause):
        load(text, **options)


def test_a_manifest_holds_the_role_options_only_if_they_are_used():
    plain = stored_read_options(ReadOptions())
    assert plain.keys().isdisjoint({"ordered", "relation_column", "role_column"})
    assert stored_read_options(ReadOptions(ordered=True)) == plain | {"ordered": True}


@pytest.mark.parametrize("name", ["aes_32_3_keyfind_2", "bf0432-007", "bmc-ibm-2", "ssa2670-130"])
def test_real_formulas(data_dir, name):
    path = data_dir / "directed" / f"{name}.cnf"
    header, *lines = map(str.split, path.read_text().splitlines())
    [h] = read(path)
    assert h.num_nodes == int(header[2])
    assert entries(h) == [
        {(abs(int(word)), "-" if word[0] == "-" else "+") for word in line[:-1]} for line in lines
    ]


def test_real_facts(data_dir):
    path = data_dir / "directed" / "wd50k-66.txt"
    facts = [line.split(",") for line in path.read_text().split()]
    [h] = read(path, ordered=True, relation_column=2)
    assert h.edge_labels == tuple(fact.pop(1) for fact in facts)
    assert entries(h) == [{(node, place) for place, node in enumerate(fact)} for fact in facts]


def test_real_reactions(data_dir):
    path = data_dir / "hif" / "e-coli.json"
    reactions = {}
    for entry in json.loads(path.read_text())["incidences"]:
        reactions.setdefault(entry["edge"], set()).add((entry["node"], entry["direction"]))
    [h] = read(path)
    assert entries(h) == list(reactions.values())
