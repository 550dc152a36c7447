#pragma once

#include <string>

#include "hammingball/schedule/cost_model.hpp"

namespace hammingball {

class Exchange;

/// What a subsolver expects of further work.
enum class Prospect : std::uint8_t {
  kFinished,  // It has no task left, and is not asked again.
  kDoubtful,  // It is worth a trial, and more only if it gains.
  kUseful,    // It is on its way to a bound or a proof.
};

struct Outlook {
  Prospect prospect = Prospect::kUseful;
  Seconds least_time = 0;  // Its next task is not begun with less.
  bool waits = false;      // It has nothing to do just now.
  double progress = 0;  // The share of a proof that this task has made, apart from closing boxes.
};

/// A method that works beside the search, in tasks, as the subsolvers of CP-SAT do. It proposes,
/// and the engine checks.
class Subsolver {
 public:
  Subsolver() = default;
  Subsolver(const Subsolver&) = delete;
  Subsolver& operator=(const Subsolver&) = delete;
  virtual ~Subsolver() = default;

  virtual std::string name() const = 0;
  virtual bool settles_boxes() const { return false; }
  /// Does one task, of at most about this length. One that would be lost if it were cut short may
  /// take longer, and the subsolver's next task then comes later. It may be called on any thread,
  /// but no two subsolvers work at once. A stop arrives as an exception from the exchange.
  virtual Outlook work(Exchange& exchange, Seconds time) = 0;
};

}  // namespace hammingball
