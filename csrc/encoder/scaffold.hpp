// Training strings that teach a model to grow a given piece: `W`, the piece, `W`, and the rest.
#pragma once

#include <string>

#include "encoder/encoder.hpp"

namespace isalhg {

// The piece is random, connected, and lacks a node of its component. Where the graph has no edge
// of two nodes, there is no such piece and the string is a plain seeded one.
std::string encode_with_scaffold(Encoder& encoder, const Graph& graph, Scheme scheme,
                                 uint64_t seed);

}  // namespace isalhg
