// Fresh strings for stored rows, with no Python object in between.
#include "bindings/core_ids.hpp"
#include "bindings/threads.hpp"
#include "encoder/encoder.hpp"
#include "language/machine.hpp"

namespace isalhg {
namespace {

class Randomiser {
 public:
  Randomiser(py::handle scheme, const Array<uint64_t>& seeds, size_t count)
      : scheme_(scheme_named(scheme)), seeds_(seeds.data()) {
    if (static_cast<size_t>(seeds.size()) != count) {
      throw InputError("there must be one seed for each row");
    }
    encoder_.interrupt.poll = SignalCheck();
  }

  std::string run(std::string_view text, size_t row) {
    decoder_.run(text, false, graph_);
    return encode(row);
  }

  std::string run(const Vocabulary& vocabulary, const int64_t* first, const int64_t* last,
                  size_t row) {
    // A graph takes time for each name that it might have, and a text has only its own.
    constexpr size_t kMostNames = 128;
    if (vocabulary.label_names().size() > kMostNames) {
      return run(vocabulary.decode(first, last, buffer_), row);
    }
    machine_.reset();
    vocabulary.visit(first, last, [&](Instruction next) { machine_.run(next); });
    machine_.result(vocabulary.label_names(), graph_);
    return encode(row);
  }

 private:
  std::string encode(size_t row) {
    return encoder_.encode(graph_, scheme_, seeds_[row], kDefaultBudget).text;
  }

  const Scheme scheme_;
  const uint64_t* const seeds_;
  Decoder decoder_;
  Machine machine_;
  std::string buffer_;
  Graph graph_;
  Encoder encoder_;
};

template <class Each>
void for_rows_without_gil(size_t count, Each each) {
  size_t row = 0;
  try {
    py::gil_scoped_release no_gil;
    for (; row < count; ++row) each(row);
  } catch (const InputError& error) {
    raise_for_row(error, row);
  }
}

std::vector<std::string> randomise_texts(const py::object& given, py::handle scheme,
                                         const Array<uint64_t>& seeds) {
  const Texts texts(given);
  std::vector<std::string> fresh(texts.views.size());
  Randomiser randomiser(scheme, seeds, fresh.size());
  for_rows_without_gil(fresh.size(),
                       [&](size_t row) { fresh[row] = randomiser.run(texts.views[row], row); });
  return fresh;
}

py::tuple randomise_ids(const Vocabulary& vocabulary, const py::list& given,
                        const py::object& to_array, py::handle scheme, const Array<uint64_t>& seeds,
                        std::array<int32_t, 3> start_end_and_first_control, bool with_texts) {
  const auto [start_id, end_id, first_control] = start_end_and_first_control;
  std::vector<int64_t> old, ids;
  std::vector<size_t> offsets{0};
  for (py::handle row : given) {
    read_ids(row, to_array, ids);
    old.insert(old.end(), ids.begin(), std::find(ids.begin(), ids.end(), end_id));
    offsets.push_back(old.size());
  }
  const size_t count = offsets.size() - 1;
  std::vector<std::vector<int32_t>> rows(count);
  std::vector<std::string> texts(with_texts ? count : 0);
  Randomiser randomiser(scheme, seeds, count);
  Parser parser;
  for_rows_without_gil(count, [&, start = start_id, end = end_id,
                               control = first_control](size_t row) {
    const int64_t *id = old.data() + offsets[row], *const last = old.data() + offsets[row + 1];
    std::string text = randomiser.run(vocabulary, id, last, row);
    std::vector<int32_t>& fresh = rows[row];
    fresh.reserve(text.size() / 2 + 8);
    fresh.push_back(start);
    for (; id != last && !vocabulary.has_instructions(*id); ++id) {
      if (*id >= control) fresh.push_back(static_cast<int32_t>(*id));
    }
    vocabulary.encode(text, parser, fresh);
    std::copy_if(id, last, std::back_inserter(fresh), [&](int64_t own) { return own >= control; });
    fresh.push_back(end);
    if (with_texts) texts[row] = std::move(text);
  });
  IdLists lists;
  py::list fresh;
  for (const auto& row : rows) fresh.append(lists.joined({&row}));
  return py::make_tuple(fresh, texts);
}

}  // namespace

void bind_randomise(py::module_& module) {
  module.def("randomise_texts", randomise_texts);
  module.def("randomise_ids", randomise_ids);
}

}  // namespace isalhg
