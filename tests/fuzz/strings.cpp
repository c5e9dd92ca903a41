// libFuzzer target: any bytes are refused with an InputError, or decode, print and encode again.
#include <cstdlib>

#include "encoder/encoder.hpp"
#include "encoder/scaffold.hpp"
#include "language/machine.hpp"

using namespace isalhg;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr int kLargestTried = 300;
  static Encoder encoder;
  static Decoder decoder;
  try {
    const std::string_view given(reinterpret_cast<const char*>(data), size);
    const Program program = parse(given);
    int nodes = 0;
    for (Instruction instruction : program.instructions) nodes += instruction.j;
    if (nodes > kLargestTried) return 0;
    Graph graph;
    decoder.run(given, false, graph);
    std::vector<int> identity(graph.num_nodes);
    std::iota(identity.begin(), identity.end(), 0);
    for (const std::string& text : {to_text(program), to_paper_form(program)}) {
      require(maps_onto(decode(text, false), graph, identity));
    }
    for (Scheme scheme : {Scheme::kGreedy, Scheme::kSweep, Scheme::kGrow, Scheme::kLexmin}) {
      const Encoding seeded = encoder.encode(graph, scheme, size, 1);
      const Graph copy = decode(seeded.text, false);
      require(maps_onto(copy, graph, seeded.node_order));
      const Graph regrown = decode(encode_with_scaffold(encoder, graph, scheme, size), false);
      require(find_isomorphism(regrown, graph, encoder.interrupt).has_value());
      const Encoding canonical = encoder.encode(graph, scheme, std::nullopt, 200'000);
      require(maps_onto(decode(canonical.text, false), graph, canonical.node_order));
      require(encoder.encode(copy, scheme, std::nullopt, 200'000).text == canonical.text);
    }
  } catch (const InputError&) {
  }
  return 0;
}
