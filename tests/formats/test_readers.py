"""Each format: found without a flag, read right, and refused with the cause when damaged."""

import bz2
import gc
import gzip
import json
import lzma
import random
import re

import pytest
from oracle import certificate

from isalhg_ml import Hypergraph, InputError, IsalHGWarning, decode, encode, read, to_paper_form
from isalhg_ml.formats import FORMATS, ReadOptions, read_records
from isalhg_ml.records import BadRecord

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [[0, 1, 2], [2, 3, 4], [0, 1, 3, 4]]
PAIRS = [(node, edge) for edge, members in enumerate(EDGES) for node in members]
HIF = {"incidences": [{"edge": edge, "node": node} for node, edge in PAIRS]}
XGI = {
    "hypergraph-data": {"name": "x"},
    "node-data": {str(node): {} for node in range(5)},
    "edge-data": {},
    "edge-dict": {str(i): list(map(str, edge)) for i, edge in enumerate(EDGES)},
}
ROWS = "".join(f"{node},{edge}\n" for node, edge in PAIRS)
VERTICES = ["0 0 0", "1 0 0", "0 1.5 0", "-1 0 1e-3", "1 1 1"]
OFF = "OFF\n5 3 0\n" + "\n".join(VERTICES) + "\n3 0 1 2\n3 2 3 4\n4 0 1 3 4\n"
OBJ = (
    "".join(f"v {v}\n" for v in VERTICES)
    + "vn 0 0 1\nf 1 2 3\nf 3//1 4//1 5//1\nf 1/1 2/1 \\\n-2 -1\n"
)
HMETIS = "% a comment\n3 5\n1 2 3\n3 4 5\n1 2 4 5\n"
SAMPLES = {
    "hif": json.dumps(HIF, indent=1),
    "xgi": json.dumps(XGI),
    "json": json.dumps(EDGES, indent=1),
    "jsonl": json.dumps({"edges": EDGES}) + "\n",
    "edges": "0 1 2\n2 3 4\n0 1 3 4\n",
    "incidence": "node,edge\n" + ROWS,
    "hic": "1\n5 3 1\n0 0 0 0 0\n0 1 2\n2 3 4\n0 1 3 4\n",
    "off": OFF,
    "obj": OBJ,
    "strings": "V1,2 P1 P1 V1,2 N1 P3 P3 P3 N4 C4\n",
}
WANTED = certificate(Hypergraph(EDGES))


def edges_of(h):
    return [{h.node_ids[node] for node in edge} for edge in h.edges]


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_content_alone_tells_the_format(load, format, pack):
    content = pack(SAMPLES[format].encode())
    assert certificate(load(content, "data")) == WANTED
    assert load(content, "data", format=format) == load(content, "data")


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-16, big-endian": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": lambda text: text.rstrip("\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "comment": lambda text: "# made by hand\n" + text,
    "comment in a code page": lambda text: ("# café\n" + text).encode("cp1252"),
    "dos end": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("way", SAVED_AS)
def test_the_way_of_saving_changes_nothing(load, format, way):
    assert load(SAVED_AS[way](SAMPLES[format])) == load(SAMPLES[format])


@pytest.mark.parametrize("format", sorted(SAMPLES.keys() - {"strings", "obj"}))
def test_blank_rows_change_nothing(load, format):
    assert load("\n" + SAMPLES[format].replace("\n", "\n \n")) == load(SAMPLES[format])


def test_a_code_page_is_named_not_guessed(load):
    content = "ana bo cy\ncy Zoë\n".encode("cp1252")
    with pytest.warns(IsalHGWarning, match="input.txt: line 2.*--encoding"):
        assert load(content).node_ids == ("ana", "bo", "cy", "Zo\\xeb")
    assert load(content, encoding="cp1252").node_ids == ("ana", "bo", "cy", "Zoë")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("node,edge,kind\na,1,x\nb,1,é\n", {"node_label": "kind"}),
        ("node,edge,role\na,1,x\nb,1,é\n", {}),
        ('\n\n{"edges": [[0, 1]], "edge_labels": ["é"]}', {}),
        ('\n\n{"edges": [[0, 1]], "target": {"name": ["é"]}}', {}),
        ("a|b|c\nc|d\nd|é\n", {}),
    ],
)
def test_bytes_of_a_code_page_are_never_kept(load, text, options):
    with pytest.raises(InputError, match=r"input.txt, line 3: the byte 0xe9 .* --encoding"):
        load(text.encode("cp1252"), **options)


def test_lines_and_characters_survive_block_boundaries(load):
    rng = random.Random(0)
    edges = [{f"é{rng.randrange(999)}€" for _ in range(rng.randint(3, 90))} for _ in range(1500)]
    text = "".join(" ".join(edge) + "\r\n" for edge in edges)
    assert edges_of(load(text)) == edges
    with pytest.warns(IsalHGWarning, match="line 1501,"):
        load(text.encode() + b"\xff a b\n")


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n3,4\n",
        "1, 2, 3\n3, 4\n",
        "1;2;3\n3;4;\n;;\n",
        "1\t2 3\n3\t4\n",
        "1|2|3\n3|4\n",
        '"1","2","3"\n"3","4",""\n',
        "sep=;\n1;2;3\n3;4\n",
        "1,2,3.0\n3,4,\n",
        "1.000e+00 2e+00 3\n3E+00 4\n",
        "```\n1 2 3\n3 4\n```\n",
        "[1, 2, 3]\n[3, 4]\n",
        "{1, 2, 3}\n{3, 4}\n",
        "('1', '2', '3')\n('3', '4')\n",
        "e1: 1 2 3\ne2: 3 4\n",
        "1 2 3 # first, and largest\n3 4 #second\n",
        "Node 1,Node 2,Node 3\n1,2,3\n3,4,\n",
        "1\u00a02\u00a03\n3\u00a04\n",
    ],
)
def test_spellings_of_an_edge_list(load, text):
    assert edges_of(load(text)) == [{1, 2, 3}, {3, 4}]


@pytest.mark.parametrize(
    ("text", "reported"),
    [
        ("My network\n1 2 3\n3 4\n", "title lines (1)"),
        ("1,2,3\n3,4,NaN\n", "missing values (1)"),
        ("1 2 3 3\n3 4\n", "repeated members (1)"),
    ],
)
def test_what_an_edge_list_loses_is_reported(load, text, reported):
    with pytest.warns(IsalHGWarning, match=re.escape(reported)):
        assert edges_of(load(text)) == [{1, 2, 3}, {3, 4}]


def test_names_in_an_edge_list(load):
    assert edges_of(load('Ann Lee,"Roe, J.",Bo\nBo,Ann Lee\n')) == [
        {"Ann Lee", "Roe, J.", "Bo"},
        {"Bo", "Ann Lee"},
    ]
    assert load("Zo\u00eb a b\nZoe\u0308 a\n").num_nodes == 3
    assert load("007 7 1\n1 2\n").num_nodes == 4
    assert load("node1 node2 node3\nnode4 node5\n").num_edges == 2
    with pytest.warns(IsalHGWarning, match="comment lines"):
        assert edges_of(load('#ml #ai\n"#ml" x y\n')) == [{"#ml", "x", "y"}]


def test_a_graph_with_a_header(load):
    text = "Source,Target,Weight,Kind\na,b,0.5,road\nb,c,2,rail\n"
    with pytest.warns(IsalHGWarning, match=r"weights \(2\)"):
        h = load(text, edge_label="Kind")
    assert (edges_of(h), h.edge_labels) == ([{"a", "b"}, {"b", "c"}], ("road", "rail"))


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (ROWS, "--format edges.*--format incidence"),
        ("author,paper\n1,1\n2,1\n", "--format edges.*--format incidence"),
        (HMETIS, "--format hmetis.*--format edges"),
        ("0,0,1\n0,1,1\n1,0,2\n", "--format incidence.*--format edges"),
        ("author,paper,year\n1,7,2020\n2,7,2020\n", "line 1.*header.*--node-column"),
        ("author,paper,venue\nann,p1,x\nbo,p1,x\n", "line 1.*header.*--node-column"),
        ("My friends\nAnn Lee,Bo,Cy\nCy,Di\n", "line 1.*title.*--format edges"),
        ("node,edge\n" + ROWS + "Total,3\n", "line 12.*--format incidence"),
        ("node,edge\n" + ROWS + "\uff11,2\n", "line 12.*--format incidence"),
        ("node,edge\n" + "".join(f"{n},1\n" for n in range(5)) + "5,#DIV/0!\n", "line 7.*a word"),
        ("1 2 0.5\n2 3 1.5\n", "weight.*--format edges"),
        ("1 2 3\n3 4\n4 5\nTotal 3\n", "line 4.*--format edges"),
        ("1,2,3\n3,4\n4 5 6\n", "line 3.*--delimiter"),
        ("N1 N2 N3\nN3 N4\n", "--format strings.*--format edges"),
        ("\n\n", "--format strings"),
        ("1\n4 1 0\n0 1 2 3\n0 9\n", "--format hic.*--format edges"),
    ],
)
def test_two_readings_are_refused_with_the_flag(load, text, flags):
    with pytest.raises(InputError, match=flags):
        load(text)


def test_the_flag_or_the_name_settles_it(load):
    assert certificate(load(ROWS, format="incidence")) == WANTED
    assert load("1,2\n2,3\n", format="edges").edges == ((0, 1), (1, 2))
    assert load("1 2\n2 3\n", "graph.edgelist").edges == ((0, 1), (1, 2))
    assert (
        certificate(load(HMETIS, format="hmetis")) == certificate(load(HMETIS, "a.HGR")) == WANTED
    )


def test_an_edge_list_that_starts_with_one_node_is_not_hic(load):
    assert load("1\n2 3\n4 5\n6 7\n8 9 1\n").num_edges == 5


@pytest.mark.parametrize(
    "text",
    [
        "NODE;Edge\n" + ROWS.replace(",", ";"),
        "Node ID\tEdge ID\n" + ROWS.replace(",", "\t"),
        "vertex hyperedge\n" + ROWS.replace(",", " "),
        "# node edge\n" + ROWS.replace(",", " "),
        "\tedges\tnodes\n" + "".join(f"{i}\t{e}\t{n}\n" for i, (n, e) in enumerate(PAIRS)),
        '"node","edge"\n' + re.sub(r"\d", r'"\g<0>"', ROWS),
        ",edges,nodes\n" + "".join(f"{i},{e},{n}\n" for i, (n, e) in enumerate(PAIRS)),
        "node,edge,note\n" + ROWS.replace("\n", ',"two\nlines"\n'),
        "node,edge\n" + ROWS.replace("2,1\n", "\ufeffnode,edge\n2,1\n"),
    ],
)
def test_spellings_of_an_incidence_table(load, text):
    assert load(text) == Hypergraph(EDGES)


def test_what_a_table_loses_is_reported(load):
    text = "Members of each edge, 2024\n,\nnode,edge,weight\n" + ROWS + "NA,1\n#REF!,1\n4,,2\n"
    lost = "comment lines (1), missing values (1), rows without a node (1), title lines (1), weig"
    with pytest.warns(IsalHGWarning, match=re.escape(lost)):
        assert load(text) == Hypergraph(EDGES)


def test_columns_by_name_or_number(load):
    text = "Paper,Author\n" + "".join(f"p{e},a{n}\n" for n, e in PAIRS)
    assert load(text, node_column="author", edge_column="paper") == Hypergraph(EDGES)
    assert load(text, node_column="Author") == Hypergraph(EDGES)
    assert load(text, node_column=2, header=True) == Hypergraph(EDGES)
    with pytest.raises(InputError, match="--header or --no-header"):
        load(text, node_column=2)
    with pytest.raises(InputError, match=r"'Paper', 'Author'; name the columns with --node-column"):
        load(text, format="incidence", header=True)
    with pytest.raises(InputError, match="no column 'writer'"):
        load(text, node_column="writer")


def test_a_table_of_several_hypergraphs(save):
    path = save(
        "graph_id,edge,node,element,bond,target\n"
        "m1,0,a,C,1,0.5\nm2,0,a,N,2,3\nm1,0,b,O,1,0.5\nm1,,c,H,,\nm2,0,b,N,,3\n"
    )
    first, second = read(path, node_label="element", edge_label="Bond")
    assert first == Hypergraph([[0, 1]], num_nodes=3, node_labels="COH", edge_labels=[1])
    assert second == Hypergraph([[0, 1]], node_labels="NN", edge_labels=[2])
    assert (first.target, second.target) == (0.5, 3)


def test_hic_labels_and_targets(save):
    path = save("2\n3 1 4\n7 a/b 07\n0 1\n1 0 1 2\nx\n")
    first, second = read(path)
    assert (first.num_nodes, first.node_labels, first.target, second.target) == (3, None, 4, [1, 2])
    assert next(read(path, node_label="label")).node_labels == (7, "a/b", "07")


def test_hmetis_weights(load):
    text = "2 3 11\n5 1 2\n6 2 3\n10\n20\n30\n"
    with pytest.warns(IsalHGWarning, match=r"weights \(5\)"):
        assert edges_of(load(text, "a.hgr")) == [{1, 2}, {2, 3}]
    h = load(text, "a.hgr", node_label="weight", edge_label="weight")
    assert (h.node_labels, h.edge_labels) == ((10, 20, 30), (5, 6))
    assert load("1 4\n1 2\n", "a.hgr").num_nodes == 4


def test_meshes(load):
    assert load(OFF.replace("OFF\n", "OFF")) == load(OFF.replace("OFF\n", ""), "a.off") == load(OFF)
    coloured = load(OFF.replace("3 2 3 4", "3 2 3 4 255 0 0"), edge_label="color")
    assert (coloured.edges, coloured.edge_labels) == (load(OFF).edges, (None, "255 0 0", None))
    grouped = load(OBJ.replace("f 3", "usemtl oak\nf 3"), edge_label="material")
    assert grouped.edge_labels == (None, "oak", "oak")


def test_benson(save, tmp_path):
    nverts = save("3\n3\n4\n", "x/tags-nverts.txt")
    members = "".join(f"{node + 1}\n" for node, _ in PAIRS)
    simplices = save(gzip.compress(members.encode()), "x/tags-simplices.txt.gz")
    save("9\n8\n8\n", "x/tags-times.txt")
    save("".join(f"{i} tag {i}\n" for i in range(1, 7)), "x/tags-node-labels.txt")
    for path in (nverts, simplices, tmp_path / "x"):
        assert list(read(path)) == [Hypergraph(EDGES)]
    [h] = read(nverts, node_label="label", edge_label="time")
    assert (h.node_labels[-1], h.edge_labels) == ("tag 5", (9, 8, 8))
    nverts.write_text("3\n3\n")
    with pytest.raises(InputError, match=r"add up to 6, but tags-simplices\.txt\.gz has 10"):
        list(read(nverts))
    nverts.unlink()
    with pytest.raises(InputError, match=r"needs NAME-nverts\.txt"):
        list(read(simplices))


def test_the_collector_is_on_between_records(save):
    assert [gc.isenabled() for _ in read(save("V1,1\nV1,2\n"))] == [True, True]
    assert gc.isenabled()


def test_json_dialects(save):
    lines = [EDGES, {"hyperedges": dict(zip("abc", EDGES, strict=True))}, HIF, XGI]
    lines.append({"text": SAMPLES["strings"]})
    for text in ("\n".join(map(json.dumps, lines)), json.dumps(lines, indent=2)):
        for name in ("a.json", "a.jsonl"):
            assert [certificate(h) for h in read(save(text, name))] == [WANTED] * 5


def test_json_ids_keep_their_type(load):
    assert load('[[2, "2"], [2.0, 3]]').node_ids == (2, "2", 3)
    hif = {"incidences": [{"edge": 1, "node": 2}, {"edge": "1", "node": "2"}]}
    assert edges_of(load(json.dumps(hif))) == [{2}, {"2"}]


def test_json_labels(load):
    record = {"edges": [["a", "b"]], "kind": {"a": 1.0, "b": 1.5}, "bond": [True]}
    h = load(json.dumps(record), node_label="kind", edge_label="bond")
    assert (h.node_labels, h.edge_labels) == ((1, "1.5"), ("true",))
    hif = json.dumps(HIF | {"nodes": [{"node": 1, "attrs": {"label": "x", "at": [0, 1]}}]})
    assert load(hif).node_labels is None
    assert load(hif, node_label="label").node_labels == (None, "x", None, None, None)
    with pytest.raises(InputError, match=r"no node has the attribute 'Label'.*'at', 'label'"):
        load(hif, node_label="Label")
    with pytest.raises(InputError, match=r"node 1, attribute 'at': \[0, 1\] cannot be a label"):
        load(hif, node_label="at")


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(HIF | {"network-type": "directed"}).replace(
            '"node"', '"direction":"head","node"'
        ),
        json.dumps(HIF).replace('"node"', '"direction":"tail","node"'),
        json.dumps({"directed": True, "edges": [[edge[:1], edge[1:]] for edge in EDGES]}),
        "node,edge,direction\n" + ROWS.replace("\n", ",head\n"),
    ],
)
def test_direction_is_kept_unless_ignored(load, text):
    h = load(text)
    assert h.edges == Hypergraph(EDGES).edges
    assert {own for edge in h.roles for own in edge} <= {("tail",), ("head",)}
    with pytest.warns(IsalHGWarning, match="directions"):
        assert load(text, ignore_direction=True) == Hypergraph(EDGES)


def test_a_blank_line_is_the_string_of_one_node(save):
    sizes = [h.num_nodes for h in read(save('\nV1,2\n\n"V1,1"\nV[0;1;3;0,0,0]\n.\n'))]
    assert sizes == [1, 3, 1, 2, 4, 2]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("V1,1\nV1,1 X\nV1,2\n", "line 2:"),
        ("[[0,1]]\n[[0,1]\n[[1,2]]\n", "line 2: not valid JSON"),
        ("[[0,1]]\n[]\n[[1,2]]\n", "hypergraph 1 has no nodes"),
        ("[[[0,1]], [[0,null]], [[1,2]]]", "item 1:"),
        ("3\n2 1\n0 0\n0 1\n2 1\n0 0\n0 2\n2 1\n0 0\n0 1\n", "line 7: .*from 0 to 1"),
        ("graph,node,edge\n0,a,0\n1,a,0,9\n2,a,0\n", "line 3: expected 3 cells"),
    ],
)
def test_reading_goes_on_after_a_bad_record(save, text, place):
    records = list(read_records(save(text), ReadOptions()))
    assert [isinstance(record, BadRecord) for record in records] == [False, True, False]
    assert [record.source for record in records] == [f"input.txt:{i}" for i in range(3)]
    assert re.search(rf"input\.txt.*{place}", records[1].reason)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.txt", "", "is empty"),
        ("a.txt", "2\n2 1\n0 0\n0 1\n", "ends before hypergraph 2"),
        ("a.txt", "1\n2 1\n0 0\n0 1\n0 1\n", "line 5: the file goes on"),
        ("a.txt", "Title\n1\n2 1\n0 0\n0 1\n", "line 1: expected the number"),
        ("a.txt", "1\n11 1\n0 0 0 0 0 0 0 0 0 0 0\n0 1_0\n", "line 4"),
        ("a.hic", "9" * 4000, r"\.\.\. it declares"),
        ("a.txt", "{'edges': [[0, 1, 2]]}", "not valid JSON"),
        ("a.txt", "(0, 1, 2), (2, 3)", "several ids"),
        ("a.hgr", "1 2\n0 1\n", "line 2: .*from 1 to 2"),
        ("a.hgr", "2 2\n1 2\n", "ends before"),
        ("a.off", OFF.replace("4 0 1 3 4", "4 0 1 3"), "line 10: the face declares 4"),
        ("a.obj", "v 0 0 0\nf 1 2\n", "line 2: .*from 1 to 1"),
        ("a.json", '{\n"edges": [[0, 1],]\n}', "line 2: not valid JSON"),
        ("a.json", '{"edge-dict": {"0": [1], "0": [2]}}', "key '0' twice"),
        ("a.json", '{"edges": [[1, 2]], "num_nodes": 2}', "from 0 to 1"),
        ("a.json", "[[true, 1]]", "not a string or an integer"),
        ("a.csv", 'node,edge\n1,1\n"2,1\n3,1\n', "line 3: the quotes"),
        ("a.csv", "graph,node,edge\n,1,1\n", "line 2: .*which hypergraph"),
        # The bytes become the test's id, which must be the same in every xdist worker.
        ("a.txt.gz", gzip.compress(b"1 2 3\n" * 99, mtime=0)[:-9], "cut short"),
        ("a.txt", "1 2 3".encode("utf-16")[:-1], "cut short|line 1"),
        ("a.xlsx", b"PK\x03\x04....", "Excel"),
        ("a.pkl", b"\x80\x04K\x01.", "pickle"),
        ("a.bin", bytes(range(256)), "binary"),
        ("a.mtx", "%%MatrixMarket matrix\n3 1 2\n1 1 1\n", "Matrix Market"),
        ("a.parquet", b"PAR1 no more", "not a readable Parquet"),
    ],
)
def test_damage_is_named(load, name, content, cause):
    with pytest.raises(InputError, match=rf"{re.escape(name)}.*({cause})"):
        load(content, name)


ODD_TOKENS = ["9" * 4000, "9" * 5000, "1e999", "NaN", "null", "-1", "1.5", "²", "٣", "[]", "{}"]
ODD_TOKENS += ['"\\ud800"', "\u2028", "\x1b", "\n", "#", '"', ",", "\t", "\\", ""]


@pytest.mark.parametrize("format", [*SAMPLES, "hmetis"])
def test_mutated_files_give_records_or_short_messages(save, format):
    rng = random.Random(format)
    tokens = re.findall(r"\w+|\W", SAMPLES.get(format, HMETIS))
    outcomes = set()
    for _ in range(200):
        mutated = tokens.copy()
        mutated[rng.randrange(len(tokens))] = rng.choice(rng.choice([ODD_TOKENS, tokens]))
        options = ReadOptions(format=rng.choice([None, format]))
        for record in read_records(save("".join(mutated)), options):
            outcomes.add(type(record))
            if isinstance(record, BadRecord):
                cause = record.reason.partition("input.txt")[2]
                assert 0 < len(cause) < 400 and cause.isprintable()
    assert len(outcomes) == 2


@pytest.mark.parametrize("format", sorted(set(FORMATS) - {"strings", "edges"}))
def test_the_wrong_format_is_an_error(load, format):
    with pytest.raises(InputError, match=r"input\.txt"):
        load(SAMPLES["strings"], format=format)


@pytest.mark.parametrize(
    "options", [{"format": "csv"}, {"encoding": "rot13"}, {"delimiter": ",,"}, {"node_label": 1}]
)
def test_bad_options_fail_at_the_call(save, options):
    with pytest.raises(InputError):
        read(save("1 2 3"), **options)


@pytest.mark.parametrize("labels", [{"node_labels": "OHH"}, {"edge_labels": "ab"}])
@pytest.mark.parametrize("copies", [1, 400], ids=["short", "longer than the sample"])
def test_labelled_strings_in_the_papers_form_are_recognised(load, labels, copies):
    text = " . ".join([encode(Hypergraph([[0, 1], [0, 2]], **labels))] * copies)
    assert load(to_paper_form(text) + "\n") == decode(text)
