#pragma once

#include <atomic>
#include <exception>

namespace hammingball {

/// Unwinds a computation that was asked to stop, so that its loops need no exit paths.
class Stopped : public std::exception {};

/// Raised by any thread, and checked by long computations.
class StopFlag {
 public:
  void raise() { raised_.store(true, std::memory_order_relaxed); }
  bool raised() const { return raised_.load(std::memory_order_relaxed); }
  void check() const {
    if (raised()) throw Stopped{};
  }

  static const StopFlag& never() {
    static const StopFlag flag;
    return flag;
  }

 private:
  std::atomic<bool> raised_{false};
};

}  // namespace hammingball
