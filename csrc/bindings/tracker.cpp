// isalhg_ml._tracker. Calls keep the GIL, which makes each one atomic.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>

#include "bindings/errors.hpp"
#include "tracker/cursor.hpp"
#include "tracker/mask.hpp"
#include "tracker/state.hpp"

namespace py = pybind11;

namespace isalhg {
namespace {

using Ids = py::array_t<int64_t, py::array::c_style>;

IdMatrix matrix_of(const Ids& ids) {
  if (ids.ndim() != 2) throw InputError("ids must have two dimensions: rows, then tokens");
  check_limit(std::max(ids.shape(0), ids.shape(1)), kMaxInstructions, "ids");
  return {ids.data(), static_cast<int>(ids.shape(0)), static_cast<int>(ids.shape(1)), ids.shape(1)};
}

template <class T>
py::array_t<T> zeros(const std::vector<py::ssize_t>& shape) {
  py::array_t<T> array(shape);
  std::fill_n(array.mutable_data(), array.size(), T{});
  return array;
}

// Takes the rows while they change, so that a call that fails leaves none half-fed.
std::vector<Row> take_and_follow(const Pieces& pieces, IdMatrix ids, std::vector<Row>& kept) {
  std::vector<Row> rows;
  rows.swap(kept);
  follow(pieces, ids, rows);
  return rows;
}

struct States {
  py::dict compute(const Ids& array, int last) {
    IdMatrix ids = matrix_of(array);
    if (last < 0 || last > ids.length) throw InputError("last must be from 0 to the row length");
    auto num_nodes = zeros<int64_t>({ids.rows, last});
    auto num_edges = zeros<int64_t>({ids.rows, last});
    auto num_passed = zeros<int64_t>({ids.rows, last});
    auto nodes = zeros<int64_t>({ids.rows, last, shape.pointers});
    auto degrees = zeros<int64_t>({ids.rows, last, shape.pointers});
    auto ring = zeros<float>({ids.rows, last, shape.pointers, shape.window(), kNumFeatures});
    StateWriter writer(
        shape, {num_nodes.mutable_data(), num_edges.mutable_data(), num_passed.mutable_data(),
                nodes.mutable_data(), degrees.mutable_data(), ring.mutable_data()});
    ids.length -= last;
    std::vector<Row> rows = take_and_follow(pieces, ids, kept);
    for (int row = 0; row < ids.rows; ++row) {
      writer.write(pieces, rows[row], ids[row] + ids.length, last);
    }
    kept.swap(rows);
    using namespace py::literals;
    return py::dict("num_nodes"_a = num_nodes, "num_edges"_a = num_edges,
                    "num_passed"_a = num_passed, "nodes"_a = nodes, "degrees"_a = degrees,
                    "ring"_a = ring);
  }

  py::array_t<float> landings() const {
    auto out = zeros<float>({size_of(pieces.by_id), 2, shape.pointers, shape.window()});
    find_landings(pieces, shape, out.mutable_data());
    return out;
  }

  Pieces pieces;
  StateShape shape;
  std::vector<Row> kept;
};

struct Masks {
  Masks(Pieces parsed, Constraints constraints)
      : pieces(std::move(parsed)), mask(pieces, std::move(constraints)) {
    if (!mask.can_end_later(Row())) {
      throw InputError("no connected hypergraph has such a node count with these arities");
    }
  }

  py::array_t<bool> compute(const Ids& array, int max_length) {
    const IdMatrix ids = matrix_of(array);
    std::vector<Row> rows = take_and_follow(pieces, ids, kept);
    py::array_t<bool> allowed({ids.rows, size_of(pieces.by_id)});
    for (int index = 0; index < ids.rows; ++index) {
      Row& row = rows[index];
      // Beam search carries forbidden rows at a score of minus infinity; those are no error.
      if (row.is_prompt && !row.ended && !mask.can_end_later(row)) {
        throw InputError("prompt " + std::to_string(index) + " has " +
                         std::to_string(row.graph.machine().num_nodes()) + " nodes" +
                         (row.graph.machine().is_connected() ? "" : ", is disconnected,") +
                         " and cannot be completed within the constraints");
      }
      mask.write(row, max_length - ids.length, allowed.mutable_data(index));
    }
    kept.swap(rows);
    return allowed;
  }

  std::vector<bool> was_steered_to_end() const {
    std::vector<bool> flags;
    for (const Row& row : kept) flags.push_back(row.was_steered_to_end);
    return flags;
  }

  Pieces pieces;
  Mask mask;
  std::vector<Row> kept;
};

}  // namespace
}  // namespace isalhg

PYBIND11_MODULE(_tracker, module) {
  using namespace isalhg;
  using Texts = std::vector<std::string>;
  register_errors();
  module.attr("NUM_FEATURES") = static_cast<int>(kNumFeatures);
  py::class_<States>(module, "States")
      .def(py::init([](const Texts& pieces, int end_id, int pointers, int radius) {
        return States{Pieces(pieces, end_id), {pointers, radius}, {}};
      }))
      .def("compute", &States::compute)
      .def("landings", &States::landings);
  py::class_<Masks>(module, "Masks")
      .def(py::init([](const Texts& pieces, int end_id, const std::vector<int>& arities,
                       int min_nodes, int max_nodes, bool connected) {
        return Masks(Pieces(pieces, end_id), {arities, min_nodes, max_nodes, connected});
      }))
      .def("compute", &Masks::compute)
      .def("most_tokens_to_end", [](const Masks& own) { return own.mask.most_tokens_to_end(); })
      .def("was_steered_to_end", &Masks::was_steered_to_end);
  py::class_<Cursor>(module, "Cursor")
      .def(py::init<>())
      .def("run", &Cursor::run)
      .def("try_out", &Cursor::try_out)
      .def("moves_to", &Cursor::moves_to);
}
