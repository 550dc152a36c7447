#include "hammingball/search/partner.hpp"

#include "hammingball/search/steps.hpp"

namespace hammingball {
namespace {

/// Gives the run's partner a turn.
class PartnerStep final : public Step {
 public:
  using Step::Step;

  static bool applies(const Toolkit& kit) { return kit.partnership != nullptr; }

  void run(const Turn& turn) override {
    Consultation consultation(kit_, turn.deadline);
    kit_.partnership->partner(consultation);
  }
};

}  // namespace

StepKind partner_step() { return kind_of_step<PartnerStep>("lp"); }

}  // namespace hammingball
