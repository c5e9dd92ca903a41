// The text that an encoder writes.
#pragma once

#include <array>
#include <cstring>
#include <string>
#include <vector>

#include "language/errors.hpp"
#include "language/graph.hpp"
#include "language/instruction.hpp"

namespace isalhg {

// Writes label and role tokens only for the kinds that the graph has.
class Tape {
 public:
  void reset(const Graph& graph) {
    graph_ = &graph;
    size_ = 0;
    length_ = 0;
  }

  // Signed steps for pointers 1, 2, ...: retreats before advances, each by ascending pointer.
  void move(Span steps) {
    int all = 0;
    for (int own : steps) all |= std::abs(own);
    if (steps.size() > kOneDigit || all >= kRunLength) return move_far(steps);
    char* const start = room(steps.size() * kRunBytes + kRunBytes);
    char* end = start;
    for (int direction : {0, 1}) {
      for (int pointer = 0; pointer < steps.size(); ++pointer) {
        std::memcpy(end, kRuns[direction][pointer].data(), kRunBytes);
        end += kWordBytes * std::max(direction ? steps[pointer] : -steps[pointer], 0);
      }
    }
    size_ += end - start;
    count((end - start) / kWordBytes);
  }
  void insert(int pointers, int new_nodes, int label) {
    const Op op = new_nodes > 0 ? Op::kGrow : Op::kConnect;
    if (pointers > kOneDigit || new_nodes > kOneDigit) {
      write({op, pointers, new_nodes}, 1);
    } else {
      const char word[] = {' ', letter(op), digit(pointers), ',', digit(new_nodes)};
      std::memcpy(room(sizeof word), word, sizeof word);
      size_ += new_nodes > 0 ? sizeof word : kWordBytes;
      count(1);
    }
    if (!graph_->edge_labels.empty()) write_label(Op::kEdgeLabel, graph_->label_names[label]);
  }
  // Follows `insert`, while the pointers are on the placed members.
  template <class NodeUnder, class RoleOf>
  void give_roles(int pointers, NodeUnder node_under, const std::vector<int>& new_nodes,
                  RoleOf role_of) {
    if (graph_->roles.empty()) return;
    const auto give = [&](int node) { write_label(Op::kRoles, graph_->role_names[role_of(node)]); };
    for (int pointer = 0; pointer < pointers; ++pointer) give(node_under(pointer));
    for (int node : new_nodes) give(node);
  }
  void start_component() { write({Op::kComponent}, 1); }
  void label_node(int label) {
    if (!graph_->node_labels.empty()) write_label(Op::kNodeLabel, graph_->label_names[label]);
  }

  // The text since the last call.
  std::string take() {
    const size_t size = size_;
    size_ = 0;
    return size == 0 ? std::string() : std::string(&bytes_[1], size - 1);
  }
  // Instructions since `reset`.
  int64_t length() const { return length_; }

 private:
  // Nearly every word is a space, a letter and a digit. A run of moves is copied whole, whatever
  // its length, and the end is then set back.
  static constexpr int kOneDigit = 9, kWordBytes = 3, kRunLength = 16;
  static constexpr int kRunBytes = kWordBytes * kRunLength;
  using Runs = std::array<std::array<std::array<char, kRunBytes>, kOneDigit>, 2>;
  static constexpr Runs kRuns = [] {
    Runs runs{};
    for (int direction : {0, 1}) {
      const char spelling = operation_of(direction ? Op::kAdvance : Op::kRetreat).spelling[0];
      for (int pointer = 0; pointer < kOneDigit; ++pointer) {
        const char word[] = {' ', spelling, static_cast<char>('1' + pointer)};
        for (int at = 0; at < kRunBytes; ++at) runs[direction][pointer][at] = word[at % kWordBytes];
      }
    }
    return runs;
  }();

  static char letter(Op op) { return operation_of(op).spelling[0]; }
  static char digit(int number) { return static_cast<char>('0' + number); }

  char* room(size_t bytes) {
    if (size_ + bytes > bytes_.size()) bytes_.resize(size_ + bytes + std::min(size_, kMostSpare));
    return &bytes_[size_];
  }
  void count(int64_t words) {
    check_limit(length_ += words, kMaxInstructions, "instructions in one string");
  }

  void move_far(Span steps) {
    for (int pointer = 0; pointer < steps.size(); ++pointer) {
      if (steps[pointer] < 0) write({Op::kRetreat, pointer + 1}, -steps[pointer]);
    }
    for (int pointer = 0; pointer < steps.size(); ++pointer) {
      if (steps[pointer] > 0) write({Op::kAdvance, pointer + 1}, steps[pointer]);
    }
  }

  void write(Instruction instruction, int times) {
    constexpr size_t kLongestWord = 16;
    count(times);
    std::string spelled;
    append_instruction(spelled, instruction, {});
    char word[kLongestWord] = {' '};
    const size_t size = 1 + spelled.copy(word + 1, kLongestWord - 1);
    char* end = room(size * times + kLongestWord);
    for (size_ += size * times; times-- > 0; end += size) std::memcpy(end, word, kLongestWord);
  }

  void write_label(Op op, const std::string& name) {
    const std::string_view spelling = operation_of(op).spelling;
    count(1);
    char* end = room(1 + spelling.size() + name.size());
    size_ += 1 + spelling.size() + name.size();
    *end++ = ' ';
    for (char c : spelling) *end++ = c;
    if (name.size() == 1) {
      *end = name[0];
    } else {
      name.copy(end, name.size());
    }
  }

  static constexpr size_t kMostSpare = 1 << 16;

  const Graph* graph_ = nullptr;
  std::string bytes_;  // A space before each word.
  size_t size_ = 0;
  int64_t length_ = 0;
};

}  // namespace isalhg
