import pytest
import xgi

import isalhg_ml as ih
from isalhg_ml.formats import ReadOptions, input_files, read_records


def test_a_folder_is_read_in_natural_order_without_its_other_files(save, tmp_path):
    for name in ("10.txt", "2.txt", "sub/1.csv", "README.txt", ".hidden.txt", "plot.png"):
        save("a b c\n", name)
    save("[[0,", "3.json")
    (tmp_path / "sub" / "loop").symlink_to(tmp_path)
    with pytest.warns(ih.IsalHGWarning, match=r"passed over 1 file.*plot\.png"):
        records = list(read_records(tmp_path, ReadOptions()))
    assert [r.source for r in records] == ["2.txt:0", "3.json:0", "10.txt:0", "sub/1.csv:0"]
    assert "3.json, line 1" in records[1].reason
    assert [path.name for path in input_files(tmp_path)] == ["2.txt", "3.json", "10.txt", "1.csv"]


def test_input_files_has_both_of_a_benson_pair(save):
    pair = [save("1\n", "a-nverts.txt"), save("1\n", "a-simplices.txt")]
    assert input_files(pair[0]) == pair


def test_nothing_to_read_fails_at_the_call(tmp_path):
    with pytest.raises(ih.InputError, match="no files"):
        ih.read(tmp_path)
    with pytest.raises(ih.InputError, match="no such file"):
        ih.read(tmp_path / "missing.txt")


def test_an_xgi_collection(tmp_path):
    edge_lists = [[[0, 1, 2]], [[0, 1], [1, 2]]]
    xgi.write_hif_collection(list(map(xgi.Hypergraph, edge_lists)), str(tmp_path), "set")
    assert list(ih.read(tmp_path)) == list(map(ih.Hypergraph, edge_lists))


@pytest.mark.filterwarnings("ignore:no class fell")
@pytest.mark.parametrize("targets", [[1, 2, 3], [1, [2, 3], "x"]])
def test_a_dataset_gives_its_canonical_rows(tmp_path, targets):
    inputs = [
        ih.Hypergraph([[0, 1, 2], [2, 3], [3, size]], edge_labels="abc", target=target)
        for size, target in zip((0, 2, 4), targets, strict=True)
    ]
    ih.build_dataset(inputs, tmp_path / "sets" / "data", augment=3, workers=1)
    wanted = {ih.encode(h): h.target for h in inputs}
    for folder in (tmp_path / "sets" / "data", tmp_path / "sets"):
        found = list(ih.read(folder))
        assert len(found) == 3
        assert {ih.encode(h): h.target for h in found} == wanted
    next((tmp_path / "sets").rglob("*.parquet")).unlink()
    with pytest.raises(ih.InputError, match=r"\.parquet"):
        list(ih.read(tmp_path / "sets" / "data"))
