// Encoding, decoding and isomorphism.
#include <algorithm>
#include <atomic>
#include <deque>
#include <memory>
#include <thread>

#include "bindings/core.hpp"
#include "bindings/threads.hpp"
#include "encoder/encoder.hpp"
#include "encoder/scaffold.hpp"
#include "language/machine.hpp"

namespace isalhg {
namespace {

using Seed = std::optional<uint64_t>;

// Graphs that the calling thread converts in order, while other threads use the first ones.
class GraphFeed {
 public:
  explicit GraphFeed(const py::object& inputs) : inputs_(inputs), graphs_(inputs_.size()) {}

  size_t size() const { return graphs_.size(); }

  void fill(const py::object& convert) {
    const py::type graph_type = py::type::of<Graph>();
    for (size_t index = 0; index < size(); ++index) {
      py::object input = inputs_[index];
      if (Graph plain; read_quietly(input, plain)) {
        graphs_[index] = &read_.emplace_back(std::move(plain));
      } else {
        if (!py::type::handle_of(input).is(graph_type)) {
          input = owners_.emplace_back(convert(index, input));
        }
        graphs_[index] = &input.cast<const Graph&>();
      }
      ready_.store(index + 1, std::memory_order_release);
    }
  }

  const Graph& operator[](size_t index) const { return *graphs_[index]; }

  const Graph& wait_for(size_t index, const Poll& poll) const {
    for (; index >= ready_; poll()) std::this_thread::sleep_for(std::chrono::microseconds(200));
    return *graphs_[index];
  }

 private:
  // `convert` raises the error again, with the input's position.
  static bool read_quietly(py::handle input, Graph& graph) {
    try {
      return PyList_CheckExact(input.ptr()) && read_plain_edges(input, graph);
    } catch (const InputError&) {
      return false;
    }
  }

  py::tuple inputs_;
  std::deque<Graph> read_;
  std::vector<py::object> owners_;
  std::vector<const Graph*> graphs_;
  std::atomic<size_t> ready_{0};
};

Encoding encode_one(const Graph& graph, py::handle scheme, Seed seed, int64_t budget) {
  // Taken and returned under the GIL, so another thread or a signal handler makes its own.
  static std::unique_ptr<Encoder> idle;
  constexpr size_t kLargestKept = 1 << 16;
  std::unique_ptr<Encoder> encoder = std::move(idle);
  if (!encoder) {
    encoder = std::make_unique<Encoder>();
    encoder->interrupt.poll = SignalCheck();
  }
  Encoding encoding;
  {
    const Scheme named = scheme_named(scheme);
    py::gil_scoped_release no_gil;
    encoding = encoder->encode(graph, named, seed, budget);
  }
  if (encoding.text.size() + graph.edges.items.size() < kLargestKept) idle = std::move(encoder);
  return encoding;
}

py::tuple text_and_merged(const Graph& graph, py::handle scheme, Seed seed, int64_t budget) {
  const Encoding encoding = encode_one(graph, scheme, seed, budget);
  return py::make_tuple(encoding.text, encoding.merged_edges);
}

struct Encodings {
  std::vector<Encoding> items;
  std::vector<std::exception_ptr> errors;

  template <class Field>
  Array<int64_t> column(Field field) const {
    Array<int64_t> values(items.size());
    std::transform(items.begin(), items.end(), values.mutable_data(), std::mem_fn(field));
    return values;
  }

  py::list texts() const {
    py::list result;
    for (const Encoding& item : items) result.append(item.text);
    return result;
  }

  py::dict failures() const {
    py::dict result;
    for (size_t index = 0; index < errors.size(); ++index) {
      try {
        if (errors[index]) std::rethrow_exception(errors[index]);
      } catch (const InputError& error) {
        result[py::int_(index)] = to_python(error);
      }
    }
    return result;
  }

  std::optional<size_t> first_unproved(const py::object& given_texts,
                                       const py::object& given_graphs, int workers,
                                       const py::object& convert) const {
    const Texts strings(given_texts);
    GraphFeed graphs(given_graphs);
    graphs.fill(convert);
    if (strings.views.size() != items.size() || graphs.size() != items.size()) {
      throw InputError("there must be one text and one graph for each encoding");
    }
    using Tools = std::pair<Decoder, Graph>;
    return find_first_in_parallel<Tools>(items.size(), workers, [&](size_t index, Tools& tools) {
      auto& [decoder, decoded] = tools;
      if (errors[index]) return false;
      decoder.run(strings.views[index], false, decoded);
      return !maps_onto(decoded, graphs[index], items[index].node_order);
    });
  }
};

Encodings encode_batch(const py::object& given, py::handle scheme_name,
                       const std::optional<Array<uint64_t>>& seeds, int64_t budget, int workers,
                       const py::object& convert) {
  GraphFeed graphs(given);
  const size_t count = graphs.size();
  if (seeds && static_cast<size_t>(seeds->size()) != count) {
    throw InputError("there must be one seed for each graph");
  }
  const Scheme scheme = scheme_named(scheme_name);
  const uint64_t* seed_of = seeds ? seeds->data() : nullptr;
  Encodings result{std::vector<Encoding>(count), std::vector<std::exception_ptr>(count)};
  const auto make_task = [&](const Poll& poll) {
    auto encoder = std::make_unique<Encoder>();
    encoder->interrupt.poll = poll;
    return [&, encoder = std::move(encoder)](size_t index) {
      const Seed seed = seed_of ? Seed(seed_of[index]) : std::nullopt;
      const Graph& graph = graphs.wait_for(index, encoder->interrupt.poll);
      try {
        result.items[index] = encoder->encode(graph, scheme, seed, budget);
      } catch (const InputError&) {
        result.errors[index] = std::current_exception();
      }
    };
  };
  run_in_parallel(count, workers, make_task, [&] { graphs.fill(convert); });
  return result;
}

std::vector<std::string> encode_with_scaffolds(const std::vector<const Graph*>& graphs,
                                               py::handle scheme_name,
                                               const std::vector<uint64_t>& seeds) {
  if (seeds.size() != graphs.size()) throw InputError("there must be one seed for each graph");
  const Scheme scheme = scheme_named(scheme_name);
  Encoder encoder;
  std::vector<std::string> texts;
  for (const Graph* graph : graphs) {
    texts.push_back(encode_with_scaffold(encoder, *graph, scheme, seeds[texts.size()]));
  }
  return texts;
}

Graph decode_one(py::handle given, bool drop_singletons) {
  const std::string_view text = text_of(given);
  py::gil_scoped_release no_gil;
  return decode(text, drop_singletons);
}

std::vector<Graph> decode_batch(const py::object& given, bool drop_singletons, int workers) {
  const Texts texts(given);
  std::vector<Graph> graphs(texts.views.size());
  const auto decode_at = [&](size_t index, Decoder& decoder) {
    decoder.run(texts.views[index], drop_singletons, graphs[index]);
    return false;
  };
  if (const auto failed = find_first_in_parallel<Decoder>(graphs.size(), workers, decode_at)) {
    try {
      decode(texts.views[*failed], drop_singletons);
    } catch (const InputError& error) {
      set_python_error(to_python(error, "string " + std::to_string(*failed) + ": "));
      throw py::error_already_set();
    }
  }
  return graphs;
}

std::optional<std::vector<int>> isomorphism(const Graph& a, const Graph& b) {
  py::gil_scoped_release no_gil;
  Interrupt interrupt;
  interrupt.poll = SignalCheck();
  return find_isomorphism(a, b, interrupt);
}

std::pair<std::vector<int>, std::vector<int>> machine_state(py::handle text) {
  const Program program = parse(text_of(text));
  const Machine machine = execute(program);
  int used = 1;
  for (Instruction instruction : program.instructions) {
    if (!is_label(instruction.op)) used = std::max(used, instruction.i);
  }
  std::vector<int> ring, pointers;
  for (int index = 1; index <= used; ++index) pointers.push_back(machine.pointer(index));
  const int start = machine.pointer(used + 1);
  for (int node = start; ring.empty() || node != start; node = machine.next(node)) {
    ring.push_back(node);
  }
  return {ring, pointers};
}

}  // namespace

Scheme scheme_named(py::handle given) {
  const std::string_view name = text_of(given);
  if (name == "greedy") return Scheme::kGreedy;
  if (name == "lexmin") return Scheme::kLexmin;
  if (name == "sweep") return Scheme::kSweep;
  if (name == "grow") return Scheme::kGrow;
  throw InputError("unknown scheme " + std::string(name));
}

void bind_codec(py::module_& module) {
  py::class_<Encodings>(module, "Encodings")
      .def("texts", &Encodings::texts)
      .def("failures", &Encodings::failures)
      .def("merged_edges", [](const Encodings& all) { return all.column(&Encoding::merged_edges); })
      .def("lengths", [](const Encodings& all) { return all.column(&Encoding::length); })
      .def("first_unproved", &Encodings::first_unproved);
  module.def("encode", text_and_merged);
  module.def("encode_edges",
             [](py::handle edges, py::handle scheme, Seed seed, int64_t budget) -> py::object {
               Graph graph;
               if (!read_plain_edges(edges, graph)) return py::none();
               return text_and_merged(graph, scheme, seed, budget);
             });
  module.def("node_order", [](const Graph& graph, py::handle scheme, Seed seed, int64_t budget) {
    return encode_one(graph, scheme, seed, budget).node_order;
  });
  module.def("encode_batch", encode_batch);
  module.def("encode_with_scaffolds", encode_with_scaffolds);
  module.def("decode", decode_one);
  module.def("decode_batch", decode_batch);
  module.def("isomorphism", isomorphism);
  module.def("machine_state", machine_state);
}

}  // namespace isalhg
