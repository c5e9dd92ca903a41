// Work without the GIL that Ctrl-C still stops.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <system_error>
#include <vector>

#include "language/errors.hpp"

namespace isalhg {

constexpr std::chrono::milliseconds kSignalInterval{50};

// For the calling thread. Taking the GIL can mean a wait, so it does so only now and then.
class SignalCheck {
 public:
  void operator()() {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_) return;
    next_ = now + kSignalInterval;
    pybind11::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  }

 private:
  std::chrono::steady_clock::time_point next_ = std::chrono::steady_clock::now() + kSignalInterval;
};

using Poll = std::function<void()>;

// Runs every index below `count` on up to `workers` threads, the caller's among them. Each thread
// calls make_task(poll) once and the result for each index; a long task calls poll now and then.
// The caller first runs `feed`, with the GIL, while the others start. No thread outlives the call,
// so forking afterwards is safe.
template <class MakeTask>
void run_in_parallel(size_t count, int workers, MakeTask make_task,
                     const std::function<void()>& feed = {}) {
  struct Cancelled {};
  constexpr size_t kMaxThreads = 256, kMaxStride = 16;
  const size_t threads = std::clamp<size_t>(std::min<size_t>(workers, count), 1, kMaxThreads);
  const size_t stride = std::clamp<size_t>(count / (64 * threads), 1, kMaxStride);
  std::atomic<size_t> next{0};
  std::atomic<bool> cancelled{false};
  const auto work = [&](const Poll& poll) {
    try {
      auto task = make_task(poll);
      for (size_t first; (first = next.fetch_add(stride)) < count; poll()) {
        for (size_t index = first; index < std::min(first + stride, count); ++index) task(index);
      }
    } catch (const Cancelled&) {
    } catch (...) {
      cancelled = true;
      throw;
    }
  };
  const Poll poll_helper = [&] {
    if (cancelled) throw Cancelled{};
  };

  pybind11::gil_scoped_release no_gil;
  SignalCheck check_signals;
  std::vector<std::future<void>> helpers;  // Each joins its thread when destroyed.
  try {
    while (helpers.size() + 1 < threads) {
      helpers.push_back(std::async(std::launch::async, work, poll_helper));
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give, and fewer give the same result.
  }
  try {
    if (feed) {
      pybind11::gil_scoped_acquire gil;
      feed();
    }
    work([&] {
      poll_helper();
      check_signals();
    });
    for (auto& helper : helpers) {
      while (helper.wait_for(kSignalInterval) != std::future_status::ready) check_signals();
      helper.get();
    }
  } catch (...) {
    cancelled = true;
    throw;
  }
}

// The lowest index that `fails(index, tool)`, whatever the number of threads. Each thread has a
// `Tool` of its own.
template <class Tool, class Fails>
std::optional<size_t> find_first_in_parallel(size_t count, int workers, Fails fails) {
  std::vector<char> failed(count);
  run_in_parallel(count, workers, [&](const Poll&) {
    return [&, tool = std::make_unique<Tool>()](size_t index) {
      try {
        failed[index] = fails(index, *tool);
      } catch (const InputError&) {
        failed[index] = true;
      }
    };
  });
  const auto first = std::find(failed.begin(), failed.end(), true);
  if (first == failed.end()) return std::nullopt;
  return first - failed.begin();
}

}  // namespace isalhg
