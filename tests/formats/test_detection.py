"""A file is read as what it is, or refused by name with a flag that works."""

import random
import re
import shlex
import warnings
from pathlib import Path

import pandas
import pytest

import isalhg_ml as ih
from isalhg_ml import InputError, IsalHGWarning

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

CASES = Path(__file__).parent / "cases"


def shapes(source, **options):
    return [(h.num_nodes, sorted(map(len, h.edges))) for h in ih.read(source, **options)]


@pytest.mark.parametrize(
    ("name", "wanted", "warning"),
    [
        ("pandas_default.csv", [(5, [3, 3])], None),
        ("networkx_default.edgelist", [(4, [2, 2, 2])], None),
        ("two_graphs.g6", [(4, [2, 2, 2]), (4, [2, 2, 2, 2])], None),
        ("path.gml", [(4, [2, 2, 2])], None),
        ("toy.cnf", [(4, [2, 3])], None),
        ("TOY", [(3, [2, 2]), (2, [2])], None),
        ("TOY/TOY_A.txt", [(3, [2, 2]), (2, [2])], None),
        ("benson", [(4, [2, 3])], None),
        ("hf_graphs.jsonl", [(4, [2, 2]), (2, [2])], None),
        ("hf_graphs.parquet", [(4, [2, 2]), (2, [2])], None),
        ("incidence.parquet", [(4, [2, 3])], None),
        ("hypergraphx.json", [(5, [2, 3])], None),
        ("with_weights", [(5, [2, 3, 3])], "side files.*weights.txt"),
        ("boolean_weight.hif.json", [(4, [2, 3])], "weights"),
        ("windows_1252.csv", [(3, [2, 2])], "--encoding"),
        ("no_break_space.csv", [(4, [2, 2])], "differ only in spaces, case or Unicode form"),
    ],
)
def test_cases_that_read(save, name, wanted, warning):
    sources = [CASES / name]
    if sources[0].is_file() and "/" not in name:
        sources.append(save(sources[0].read_bytes(), "nameless"))
    for source in sources:
        with pytest.warns(IsalHGWarning, match=warning) if warning else warnings.catch_warnings():
            assert shapes(source) == wanted


def test_the_labels_and_targets_of_the_cases():
    graphs = list(ih.read(CASES / "TOY", node_label="label"))
    assert [(h.node_labels, h.target) for h in graphs] == [((0, 1, 0), 1), ((2, 2), -1)]
    [h] = ih.read(CASES / "benson" / "hyperedges-toy.txt", node_label="label")
    assert h.node_labels == (1, 1, 2, 2)
    for name in "hf_graphs.jsonl", "hf_graphs.parquet":
        assert [h.target for h in ih.read(CASES / name)] == [1, 0]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("empty_cell.csv", "--node-column"),
        ("looks_like_hic.txt", "--format hic.*--format edges"),
        ("metis.graph", "METIS graph"),
        ("networkx_weighted.edgelist", "--member-columns 1,2"),
        ("with_weights/weights.txt", "one value"),
    ],
)
def test_cases_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        shapes(CASES / name)


NOT_READ = [
    ("METIS", "% weighted\n3 3 011\n9 2 5 3 6\n8 1 5 3 7\n7 1 6 2 7\n"),
    ("METIS", "4 2\n2\n1 3\n2\n\n"),
    ("METIS", "5 3\n2 3\n1 3\n1 2\n\n\n"),
    ("SPMF", "1 2 -1 3 -1 -2\n4 -1 -2\n"),
    ("DOT", "/* by igraph */\ngraph {\n  0;\n}\n"),
    ("SimpleHypergraphs", "3 1\n1=1 2=2 || 3=4\n"),
    ("PaToH", "1 4 2 5\n1 2 3\n3 4\n"),
    ("PaToH", "0 4 2 5 3\n7 0 1 2\n9 2 3\n1 1 2 2\n"),
    ("SimpleHypergraphs", "3 2\n1=true 2=true\n2=true 3=true\n"),
    ("SimpleHypergraphs", '{"k": 1, "n": 2, "m": "[[true], [true]]", "v2he": "[]"}'),
    ("Pajek", '% a note\n*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n'),
    ("DOT", "strict digraph G {\n  a -> b;\n}\n"),
    ("GEXF", '<?xml version="1.0"?>\n<gexf version="1.2">\n</gexf>\n'),
    ("DIMACS", "c a graph\np edge 3 2\ne 1 2\ne 2 3\n"),
    ("PACE", "p htd 4 2\n1 1 2 3\n2 3 4\n"),
    ("HyperBench", "e1(a,b,c),\ne2(c,d).\n"),
    ("gSpan", "t # 0\nv 0 1\nv 1 2\ne 0 1 0\n"),
    ("UCINET", "DL n=3\nformat = edgelist1\ndata:\n1 2\n"),
    ("LEDA", "LEDA.GRAPH\nstring\nint\n-1\n"),
    ("digraph6", "&DI?AO?\n"),
    ("LIBSVM", "1 1:0.5 3:1\n-1 2:1\n"),
    ("RDF", "<http://a> <http://b> <http://c> .\n"),
    ("MOL or SDF", "\n  RDKit\n\n  1  0  0  0  0  0  0  0  0  0999 V2000\n"),
    ("XYZ", "2\nwater\nO 0.0 0.0 0.1\nH 0.0 0.7 -0.4\n"),
    ("adjacency list", "#x.py\n# GMT Thu Dec 24 10:00:00 2020\n# \n0 1 2\n1 2\n2\n"),
    ("adjacency list", "1 2 3\n2 1 3\n3 1 2 4\n4 3\n"),
    ("adjacency list", "a: b c\nb: a c\nc: a b d\nd: c\n"),
    ("prose", "This is the data of the paper.\nPlease cite it if you use it.\n"),
    ("settings", "name: toy\nversion: 2\nseed: 7\n"),
    ("--ordered --relation-column 2", "a likes b\nb hates c\nc likes d\nd likes a\n"),
    ("syntax", "a -> b\nb -> c\n"),
    ("decimal", "0.1 0.2 0.3\n0.4 0.5 0.6\n"),
    ("no format", "ann\nbo\ncy\n"),
    ("counts the lines", "5 4\n0 1 2\n2 3\n1 3 4\n0 4\n"),
]


@pytest.mark.parametrize(("name", "text"), NOT_READ)
def test_what_is_not_read_is_refused_by_name(load, name, text):
    with pytest.raises(InputError, match=f"input.txt.*{name}"):
        load(text)


EDGES = [[1, 2, 3], [3, 4], [2, 4, 5, 6], [1, 6], [5, 7, 1], [7, 3]]
PAIRS = [(node, edge) for edge, members in enumerate(EDGES) for node in members]
NAMES = dict(enumerate(["", "ann", "bo", "cy", "di", "ed", "flo", "gus"]))
GRAPH = [[1, 2], [2, 3], [3, 1], [3, 4], [4, 5]]
PATH = [[n, n + 1] for n in range(20)]


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def named(edge):
    return [NAMES[node] for node in edge]


# Each with the edges that it means, and the start of the advice that gives them.
DOUBTFUL = [
    (lines([f"e{i}", *e] for i, e in enumerate(EDGES)), EDGES, "--member-columns"),
    (lines(([f"p{i}", *named(e)] for i, e in enumerate(EDGES)), ","), EDGES, "--member-columns"),
    (lines([len(e), *e] for e in EDGES), EDGES, "--member-columns"),
    (lines([i, *e] for i, e in enumerate(EDGES, 1)), EDGES, "--member-columns"),
    (lines([*e, 0] for e in EDGES), EDGES, "--member-columns"),
    (lines([*e, 1600000000 + e[0]] for e in EDGES), EDGES, "--member-columns"),
    (lines([*e, 0.5] for e in EDGES), EDGES, "--member-columns"),
    (lines([*named(e), 3] for e in EDGES), EDGES, "--member-columns"),
    (lines([*e, "2020-01-02"] for e in EDGES), EDGES, "--member-columns"),
    (lines([f"x{i}\t" + ",".join(named(e))] for i, e in enumerate(EDGES)), EDGES, "--member"),
    ("edge,nodes\n" + lines([f'{i},"{e}"'] for i, e in enumerate(EDGES)), EDGES, "--member"),
    ("id,who\n" + lines([f"{i},{';'.join(named(e))}"] for i, e in enumerate(EDGES)), EDGES, "--m"),
    ("who,what\n" + lines(((NAMES[n], f"p{e}") for n, e in PAIRS), ","), EDGES, "--format inc"),
    ("a,b,c\n" + lines(((n, e, n % 2 or "") for n, e in PAIRS), ","), EDGES, "--header --node"),
    (lines((n, e, 1) for n, e in PAIRS), EDGES, "--format incidence"),
    ("item1,item2,item3,item4\n" + lines(map(named, EDGES), ","), EDGES, "--format edges"),
    (lines([int(n in e) for e in EDGES] for n in range(1, 8)), EDGES, "--matrix nodes"),
    ("% bip unweighted\n" + lines(PAIRS), EDGES, "--node-column"),
    ("% sym positive\n" + lines([*e, 9] for e in GRAPH), GRAPH, "--member-columns"),
    (lines([*e, 1] for e in GRAPH), GRAPH, "--member-columns"),
    ("a b\nb c 12.3e5\na c\n", GRAPH[:3], "--member-columns"),
    ("21 20\n" + lines(PATH), PATH, "--format edges"),
    (lines([20 * e[0], *e] for e in PATH), PATH, "--member-columns"),
    (lines([*e, 30 * e[0] + 7] for e in PATH), PATH, "--member-columns"),
    (
        lines([n * 7, *(int(n in e) for e in EDGES), "ab"] for n in range(1, 8)),
        EDGES,
        "--matrix nodes",
    ),
    ("21\n" + lines(PATH), PATH, "--format edges"),
    ("name1,name2\n" + lines(map(named, GRAPH), ","), GRAPH, "--format edges"),
]
FLAGS = r"(?: --header| --no-header| --[a-z-]+ (?:[\w-]|,(?=\d))+)*"


@pytest.mark.parametrize(("text", "edges", "start"), DOUBTFUL, ids=range(len(DOUBTFUL)))
def test_the_flag_of_a_refusal_works(run, save, text, edges, start):
    status, _, error = run("encode", save(text))
    assert status == 1
    advice = re.match(FLAGS, " " + error[error.index(start) :])[0]
    assert run("encode", save(text), *shlex.split(advice))[:2] == (0, [ih.encode(edges)])


@pytest.mark.parametrize(
    "rows",
    [
        [["who", "what", "when"], *([NAMES[n], f"p{e}", 2000 + e] for n, e in PAIRS)],
        [["who", "what", "where"], *([NAMES[n], f"p{e}", f"at{e % 2}"] for n, e in PAIRS)],
        [["a", "b", "c"], *([n, e, 7] for n, e in PAIRS)],
        [[n, e, 1] for n, e in PAIRS],
        [[n, e] for n, e in PAIRS],
    ],
    ids=range(5),
)
@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_one_blank_cell_does_not_change_a_refusal(load, rows, separator):
    for row in range(1, len(rows)):
        for column in range(len(rows[0])):
            changed = [list(cells) for cells in rows]
            changed[row][column] = ""
            with pytest.raises(InputError, match=r"--node-column|--format incidence|--member"):
                load(lines(changed, separator))


@pytest.mark.parametrize("spell", [str, "n{}".format], ids=["numbers", "names"])
def test_true_edge_lists_are_read(load, spell):
    rng = random.Random(0)
    for _ in range(150):
        size, arity = rng.randint(20, 60), rng.choice([None, 3, 4])
        edges = [rng.sample(range(size), arity or rng.randint(1, 6)) for _ in range(size)]
        assert load(lines(map(spell, edge) for edge in edges)).num_edges == size


@pytest.mark.parametrize(
    "edges",
    [
        [[i, (i + 1) % 13, (i + 3) % 13] for i in range(13)],
        [[i, i + 1, i + 2] for i in range(30)],
        [[0, 2 * i + 1, 2 * i + 2] for i in range(30)],
        [[3 * i, 3 * i + 1, 3 * i + 2] for i in range(30)],
        [[i] for i in range(70_000)] + [[1, 2, 3]],
    ],
    ids=["cyclic", "path", "sunflower", "matching", "sorted by size"],
)
def test_regular_edge_lists_are_not_taken_for_tables(load, edges):
    assert load(lines(edges)) == ih.Hypergraph(edges)


def test_what_we_write_is_never_refused(tmp_path):
    for edges in (
        [[0, 1, 7], [1, 2, 9], [2, 3, 7]],
        [[2, 5, 6], [2, 6, 7], [3, 4, 5, 6]],
        [[0], [1]],
    ):
        for name in "a.txt", "a.edgelist":
            ih.write(ih.Hypergraph(edges), tmp_path / name)
            assert list(ih.read(tmp_path / name)) == [ih.Hypergraph(edges)]


MATRIX = [["", *"pqrstu"], *([NAMES[n], *(int(n in e) for e in EDGES)] for n in range(1, 8))]


@pytest.mark.parametrize(
    "rows",
    [
        [["Who", "Papers", *[""] * 5], *MATRIX],
        [["", "", *row] for row in MATRIX],
        [[*row[1:], row[0]] for row in MATRIX],
        [[*row, "seen" if at else "note"] for at, row in enumerate(MATRIX)],
        [[at - 1 if at else "", *row] for at, row in enumerate(MATRIX)],
    ],
    ids=["two headers", "margin", "names last", "notes", "index and names"],
)
def test_an_untidy_matrix_is_read_or_refused_with_a_flag_that_works(run, save, rows):
    status, out, error = run("encode", path := save(lines(rows, ",")))
    if status:
        assert "--matrix nodes-by-edges" in error
        status, out, _ = run("encode", path, "--matrix", "nodes-by-edges")
    assert (status, out) == (0, [ih.encode(EDGES)])


def test_a_pivot_tables_totals_are_no_node_and_no_edge(load):
    nodes, edges = zip(*PAIRS, strict=True)
    text = pandas.crosstab(named(nodes), [f"p{e}" for e in edges], margins=True).to_csv()
    with pytest.warns(IsalHGWarning, match=r"totals \(2\)"):
        assert ih.encode(load(text)) == ih.encode(EDGES)
    assert load(lines([*MATRIX, ["All", 1, 0, 0, 0, 0, 0]], ",")).num_nodes == 8
    with pytest.warns(IsalHGWarning, match="'Total' has no partner"):
        load("source,target,n\na,b,1\nb,c,1\nTotal,,2\n")


def test_counts_above_the_edges_get_a_warning_even_if_the_format_is_named(load):
    for name, options in ("a.edgelist", {}), ("a.txt", {"format": "edges"}):
        with pytest.warns(IsalHGWarning, match="if it counts the nodes or edges, pass --header"):
            load("21 20\n" + lines(PATH), name, **options)


def test_gephis_type_of_edge_gives_directions(load):
    h = load("Source,Target,Type\nb,a,Directed\na,b,Directed\nb,c,Undirected\n")
    assert h.roles == ((("tail",), ("head",)), (("head",), ("tail",)), ((), ()))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ('{"edges": [[0, 1]], "y": 3}', "--target-column y"),
        ('{"edges": [[0, 0, 1, 2, 2], [1, 2, 2, 3, 4]]}', "under the key 'edge_index'"),
        ("[[0, 1, 0], [1, 1, 0], [0, 0, 1]]", "only 0 and 1"),
    ],
)
def test_doubtful_json(run, save, text, warning):
    status, _, error = run("encode", save(text, "a.jsonl"))
    assert status == 0 and warning in error


def test_a_word_among_numeric_targets_gets_a_warning(save):
    path = save('Edges,Target\n"[[0, 1]]",\N{MINUS SIGN}2.5\n[[0]],"1,200"\n[[0]],<3\n')
    with pytest.warns(IsalHGWarning, match="has numbers, but also '1,200'") as warned:
        assert [h.target for h in ih.read(path)] == [-2.5, "1,200", "<3"]
    assert len(warned) == 1


def test_member_columns(load):
    text = "Year,First,Second,Kind\n2020,a,b,x\n2021,b,c,y\n"
    for columns in "first,second", "2-3", (2, 3), ["First", 3]:
        h = load(text, member_columns=columns, edge_label="Kind")
        assert (h.node_ids, h.edges, h.edge_labels) == (
            ("a", "b", "c"),
            ((0, 1), (1, 2)),
            ("x", "y"),
        )
    assert load("1 2 7\n2 3 9\n", member_columns="1,2", edge_label="3").edge_labels == (7, 9)
    for columns, cause in ("5", "no column 5"), ("0", "from 1"), ("third", "no header has"):
        with pytest.raises(InputError, match=cause):
            load(text, member_columns=columns)
    with pytest.raises(InputError, match="--member-columns is for the format 'edges'"):
        load("[[0, 1]]", "a.json", member_columns="1,2")


@pytest.mark.parametrize("other", ["ann lee", "Ann  Lee", "Ann Lee\u200b", "\uff21nn Lee"])
def test_ids_that_look_alike_get_a_warning(load, other):
    with pytest.warns(IsalHGWarning, match="differ only in spaces, case or Unicode form"):
        assert load(f"Ann Lee,Bo,Cy\nCy,{other}\n").num_nodes == 4


def test_a_guess_is_said_once_and_a_named_format_is_not(run, save, tmp_path):
    for name in "a.txt", "b.txt":
        save("1 2 3\n3 4\n", f"in/{name}")
    for command in ["encode"], ["build", "--out", tmp_path / "out", "--splits", "1,0,0"]:
        _, out, error = run(*command, tmp_path / "in")
        assert re.fullmatch(
            r"isalhg-ml: reading .*a.txt as one edge a line \(--format edges\)\n", error
        )
    assert {"mean nodes in an input 4.0", "mean edges in an input 2.0"} <= {
        " ".join(line.split()) for line in out
    }
    assert run("encode", tmp_path / "in", "--format", "edges")[2] == ""
    assert run("encode", save("[[0, 1]]", "a.jsonl"))[2] == ""


def test_side_files_are_not_hypergraphs(save, tmp_path):
    for name in "graphs_with_labels.txt", "g2.txt":
        save("1 2 3\n3 4\n", name)
    save('{"incidences": [{"edge": 0, "node": 0}]}', "metadata_example.json")
    for name in "node_features.txt", "labels/1.txt", "train_idx.csv", "nodes.csv", "g2_label.txt":
        save("1 2 3\n4 5 6 7\n", name)
    save("0\n1\n1\n", "colours.txt")
    save('{"seed": 1}', "run.json")
    with pytest.warns(IsalHGWarning) as warned:
        assert shapes(tmp_path) == [(4, [2, 3]), (4, [2, 3]), (1, [1])]
    assert [re.search(r"over (\d)", str(own.message))[1] for own in warned] == ["5", "2"]


def test_a_folder_of_other_files_is_an_error(save, tmp_path):
    save("0\n1\n", "colours.txt")
    with pytest.raises(InputError, match=r"colours\.txt.*one value"):
        shapes(tmp_path)
