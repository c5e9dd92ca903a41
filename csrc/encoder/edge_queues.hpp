// Edges with the same placed members, in the order in which a walker would write them.
#pragma once

#include <vector>

#include "encoder/component.hpp"

namespace isalhg {

// Such edges need the same moves, so only the lowest can win, and the others need not be priced.
// Otherwise thousands of edges round the same two hubs would all be tried at every step.
class EdgeQueues {
 public:
  // Only if two nodes have many edges can a queue be long.
  static bool are_worth_it(const Component& component) {
    constexpr int kMany = 128;
    int hubs = 0;
    for (int node = 0; node < component.num_nodes(); ++node) {
      hubs += component.incident[node].size() >= kMany;
    }
    return hubs >= 2 && component.max_arity > 2;
  }

  void reset(int edges) {
    places_.assign(edges, {});
    queues_.assign(1, {});
    led_anew_.clear();
  }

  // `edge` has gained `node`; a node's edges come in ascending order. True if it need not wait.
  // One with all its members goes last among equals, so it joins no queue.
  bool join(int edge, int node, bool is_complete) {
    const int old = places_[edge].queue;
    leave(edge);
    if (is_complete) return true;
    if (queues_[old].last_gained != node) {
      queues_[old].last_gained = node;
      queues_[old].successor = size_of(queues_);
      queues_.emplace_back();
    }
    Place& place = places_[edge];
    Queue& queue = queues_[place.queue = queues_[old].successor];
    place.before = queue.last;
    (queue.last == kNone ? queue.first : places_[queue.last].after) = edge;
    queue.last = edge;
    return queue.first == edge;
  }

  void leave(int edge) {
    const Place place = places_[edge];
    places_[edge] = {};
    if (place.queue == 0) return;
    Queue& queue = queues_[place.queue];
    (place.before == kNone ? queue.first : places_[place.before].after) = place.after;
    (place.after == kNone ? queue.last : places_[place.after].before) = place.before;
    if (place.before == kNone) led_anew_.push_back(place.queue);
  }

  // Visits the edges that have come to the front since the last call, some more than once.
  template <class Visit>
  void for_new_leaders(Visit visit) {
    for (int queue : led_anew_) {
      if (queues_[queue].first != kNone) visit(queues_[queue].first);
    }
    led_anew_.clear();
  }

 private:
  static constexpr int kNone = -1;

  struct Place {
    int queue = 0;  // Queue 0 stands for no placed member, and keeps no list.
    int before = kNone, after = kNone;
  };
  struct Queue {
    int first = kNone, last = kNone;
    int last_gained = kNone, successor = kNone;  // Where its edges went that gained that node.
  };

  std::vector<Place> places_;
  std::vector<Queue> queues_;
  std::vector<int> led_anew_;
};

}  // namespace isalhg
