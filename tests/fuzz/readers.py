"""Any bytes give hypergraphs or a short error. Run as a script, atheris looks for an exception."""

import atexit
import gc
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from types import FunctionType

from isalhg_ml import InputError, IsalHGWarning
from isalhg_ml.formats import ReadOptions, read_records
from isalhg_ml.records import BadRecord

_ROWS = "".join(f"g{e // 2},n{n},e{e},tail,{n % 2}\n" for e in range(4) for n in range(e, e + 3))
_NODES = '<key id="k" for="node" attr.name="label" attr.type="int"/><graph><node id="a"/>'
_MATRIX = ",p,q,r\nann,1,0,0\nbo,1,1,0\ncy,0,1,1\ndi,0,0,2\n"
_TU = {"T_A.txt": "1, 2\n2, 1\n3, 4\n", "T_graph_indicator.txt": "1\n1\n2\n2\n"}
_TU |= {"T_node_labels.txt": "0\n1\n0\n1\n", "T_graph_labels.txt": "1\n-1\n"}
_BENSON = {"hyperedges-x.txt": "1,2\n2,3,4\n", "node-labels-x.txt": "1\n2\n1\n1,2\n"}
_BENSON |= {"label-names-x.txt": "a\nb\n"}

# The name of the file that is changed, its text, the options, and the files beside it.
SEEDS = [
    ("a.txt", "1 2 3\n3 4\n2 4 5 6\n1 6\n5 7 1\n", {}, {}),
    ("a.txt", "e1: ann bo\ne2: bo cy di\n", {}, {}),
    ("a.txt", "4 3\n2\n1 3\n2 4\n3\n", {}, {}),
    ("a.txt", "1 4 2 5\n1 2 3\n3 4\n", {}, {}),
    ("a.txt", "p cnf 3 2\n1 -2 0\n2 3 0\n", {}, {}),
    ("a.txt", "2\n3 1 0\n0 1 0\n0 1 2\n2 1 1\n0 0\n0 1\n", {}, {}),
    ("a.txt", "ann,gave,bo\nbo,,cy\n", {"ordered": True, "relation_column": 2}, {}),
    ("a.csv", ",0,1,2\n0,1,2,3.0\n1,3,4,\n", {}, {}),
    ("a.csv", "source,target,weight\n1,2,0.5\n2,3,1\n", {"edge_label": "weight"}, {}),
    ("a.csv", 'id,who\n0,"[1, 2]"\n1,"a;b"\n', {"member_columns": "who"}, {}),
    ("a.csv", "x 1 2 3\ny 3 4\n", {"member_columns": "2-", "edge_label": "1"}, {}),
    ("a.csv", f"graph,node,edge,role,label\n{_ROWS}", {"node_label": "label"}, {}),
    ("a.csv", _MATRIX, {}, {}),
    ("a.csv", _MATRIX, {"matrix": "edges-by-nodes"}, {}),
    ("a.csv", ",a,b\na,0,2\nb,1,0\n", {"matrix": "adjacency", "edge_label": "weight"}, {}),
    ("a.csv", 'edges,target\n"[array([0, 1]) array([1, 2])]",1\n"[[0]]",2\n', {}, {}),
    ("a.csv", 'text,is_canonical,class_id,target\n"V1,2",True,a,"[1]"\n"V1,1",False,a,\n', {}, {}),
    ("a.csv", "id;smiles;logp\n1;CC(=O)[O-];0,5\n2;c1ccccc1;\n", {}, {}),
    ("a.txt", "CCO ethanol\nC/C=C/[C@H](N)O\nN->[Pt]\n", {}, {}),
    ("a.txt", ">>graph6<<Ch\nCl\n:Fa@x^\n", {}, {}),
    ("a.txt", "0 1 {'w': 2}\n(0, 1) 2 {}\n1 2 {}\n", {"edge_label": "w"}, {}),
    ("a.txt", "%%MatrixMarket matrix coordinate real general\n3 2 2\n1 1 1\n3 2 2.5\n", {}, {}),
    ("a.txt", "%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n0\n", {}, {}),
    ("a.txt", 'graph [\nnode [ id 0 label "a" ]\nedge [ source 0 target 0 ]\n]\n', {}, {}),
    (
        "a.txt",
        f'<graphml>{_NODES}<node id="b"><data key="k">1</data></node><edge source="a" target="b"/>'
        '<hyperedge><endpoint node="a" type="in"/></hyperedge></graph></graphml>',
        {"node_label": "label"},
        {},
    ),
    (
        "a.json",
        '[{"hypergraph_type": "DirectedHypergraph"}, {"type": "node", "idx": 1, "metadata": {}}, '
        '{"type": "edge", "interaction": [[1], [2, 3]], "metadata": {"weight": 2}}]',
        {},
        {},
    ),
    (
        "a.json",
        '{"nodes": [{"id": 0}, {"id": "b"}], "links": [{"source": 0, "target": "b"}]}',
        {},
        {},
    ),
    ("a.json", '[{"node": 1, "edge": "a"}, {"node": 2, "edge": "a"}]', {}, {}),
    (
        "a.jsonl",
        '{"edge_index": [[0, 1], [1, 0]], "num_nodes": 3, "x": [[1], [0], [1]], "y": [1]}\n'
        '{"hyperedge_index": [[0, 1], [0, 0]], "x": [0, 1], "edge_weight": [1]}\n',
        {"node_label": "x"},
        {},
    ),
    *((name, text, {"node_label": "label"}, _TU) for name, text in _TU.items()),
    *((name, text, {"node_label": "label_name"}, _BENSON) for name, text in _BENSON.items()),
]


def check(folder, seed, content):
    """Read `content` in place of a seed's text. Returns the types of the records."""
    name, _, options, beside = SEEDS[seed]
    folder = folder / str(seed)
    folder.mkdir(exist_ok=True)
    for other, text in beside.items():
        (folder / other).write_text(text)
    (folder / name).write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", IsalHGWarning)
        records = list(read_records(folder / name, ReadOptions(**options)))
    for record in records:
        if isinstance(record, BadRecord):
            assert record.reason.startswith(str(folder)), record.reason
            assert len(record.reason) < 900 and record.reason.isprintable(), record.reason
    return set(map(type, records))


def main():
    import atheris

    # Its hook for imports does not see those of an editable install.
    for value in gc.get_objects():
        if type(value) is FunctionType and str(value.__module__).startswith("isalhg_ml"):
            atheris.instrument_func(value)
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    for seed, (_, text, _, _) in enumerate(SEEDS):
        Path(sys.argv[1], f"seed-{seed}").write_bytes(bytes([seed]) + text.encode())

    def one(data):
        try:
            check(folder, data[0] % len(SEEDS) if data else 0, data[1:])
        except InputError as error:
            # Only an archive can be refused as a whole.
            assert data[1:].startswith(b"PK"), error

    atheris.Setup([*sys.argv, "-max_len=600", "-timeout=20"], one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
