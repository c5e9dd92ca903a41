"""The public files, with no flag, against their published counts and XGI's own reader."""

import pytest
import xgi

import isalhg_ml as ih
from isalhg_ml.formats import ReadOptions, read_records
from isalhg_ml.records import Record

pytestmark = pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")

CAUSES = {
    "bad_edge_field": "edges[0]: unknown field 'test'",
    "bad_edge_without_id": "'edge' is missing",
    "bad_incidence_field": "incidences[0]: unknown field 'test'",
    "bad_network_type": "'badnt'",
    "bad_node_field": "nodes[0]: unknown field 'test'",
    "bad_node_float": "1.23",
    "bad_node_without_id": "'node' is missing",
    "bad_top_level_field": "unknown field 'test'",
    "empty": "'incidences'",
    "extra_fields_with_direction": "'extra_field'",
    "invalid_direction_value": "'invalid_value'",
    "metadata_as_list": "'metadata' must be an object",
    "missing_required_field_incidence": "'node' is missing",
    "missing_required_fields_with_direction": "'edge' is missing",
    "single_incidence_with_direction_not_in_enum": "'side'",
    "single_incidence_with_weight_as_string": "'hello'",
}


@pytest.mark.parametrize(
    ("name", "count", "arity"),
    [
        ("IMDB_dir_form", 1869, 110),
        ("IMDB_wri_genre", 1172, 266),
        ("RHG_10", 2000, 22),
        ("stream_player", 2048, 71),
        ("MUTAG", 188, 2),
    ],
)
def test_collections(data_dir, name, count, arity):
    hs = list(ih.read(data_dir / "collections" / f"{name}.txt"))
    assert (len(hs), max(h.max_arity for h in hs)) == (count, arity)
    assert all(isinstance(h.target, int) and h.node_labels is None for h in hs)


@pytest.mark.parametrize(
    ("name", "nodes", "edges"), [("NDC-classes", 1161, 1088), ("email-Eu", 998, 25027)]
)
def test_large_networks(data_dir, name, nodes, edges):
    [h] = ih.read(data_dir / "large" / f"{name}.txt")
    assert (h.num_nodes, h.num_edges) == (nodes, edges)


@pytest.mark.parametrize("name", ["lesmis.hif.json", "e-coli.json"])
def test_real_hif_agrees_with_xgi(data_dir, name):
    [h] = ih.read(data_dir / "hif" / name, ignore_direction=True)
    network = xgi.read_hif(data_dir / "hif" / name)
    assert set(h.node_ids) == set(network.nodes)
    ours = sorted(sorted(h.node_ids[node] for node in edge) for edge in h.edges)
    assert ours == sorted(sorted(edge) for edge in network.edges.members() if edge)


def test_compliant_hif(data_dir):
    records = list(read_records(data_dir / "hif/compliant", ReadOptions(ignore_direction=True)))
    bad = [record for record in records if not isinstance(record, Record)]
    assert (len(records), len(bad)) == (15, 4)
    assert all("has no nodes" in record.reason for record in bad)


def test_non_compliant_hif(data_dir):
    records = read_records(data_dir / "hif/non-compliant", ReadOptions())
    reasons = {record.source.removesuffix(".json:0"): record.reason for record in records}
    assert reasons.keys() == CAUSES.keys()
    for name, cause in CAUSES.items():
        assert cause in reasons[name]
