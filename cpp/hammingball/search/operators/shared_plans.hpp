#pragma once

#include <mutex>
#include <optional>

#include "hammingball/lanes/folding.hpp"
#include "hammingball/lanes/lane_plan.hpp"
#include "hammingball/lanes/rounded_tables.hpp"
#include "hammingball/search/penalties/penalised.hpp"

namespace hammingball {

/// The rounded forms of the landscape that all workers share. The first to need one builds it. The
/// others wait meanwhile, so nothing here may reach a synchronisation point.
class SharedPlans {
 public:
  const LanePlan& lanes(const Landscape& landscape, const ConstraintRows& rows,
                        const StopFlag& stop) {
    const std::lock_guard lock(mutex_);
    if (lanes_) return *lanes_;
    if (!landscape.constrained()) return lanes_.emplace(landscape, stop);
    return lanes_.emplace(Landscape(penalised(landscape, rows, stop), stop), stop);
  }
  const Folding& folding(const Landscape& landscape, const StopFlag& stop) {
    const std::lock_guard lock(mutex_);
    return folding_ ? *folding_ : folding_.emplace(landscape, stop);
  }
  const ByteTables& tables(const Landscape& landscape, const StopFlag& stop) {
    const std::lock_guard lock(mutex_);
    return tables_ ? *tables_ : tables_.emplace(landscape, stop);
  }

 private:
  std::mutex mutex_;
  std::optional<LanePlan> lanes_;
  std::optional<Folding> folding_;
  std::optional<ByteTables> tables_;
};

}  // namespace hammingball
