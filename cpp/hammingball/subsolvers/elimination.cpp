#include "hammingball/subsolvers/elimination.hpp"

#include "hammingball/run/resumable.hpp"
#include "hammingball/subsolvers/exchange.hpp"

namespace hammingball {
namespace {

class SlicedElimination : public Subsolver {
 public:
  SlicedElimination(Context& context, Prover& prover) : context_(context), prover_(prover) {}

 protected:
  /// Gives `work` its next slice. It gives up once it foresees that this share of the run's limits
  /// would not suffice.
  Outlook resume(Exchange& exchange, Seconds time, double share,
                 const std::function<void(Budget&)>& work) {
    if (!work_) {
      work_.emplace(Budget::share_of(context_.run(), share), [work](Budget& budget) {
        const MemoryCap cap(kBytesOfAnAttempt);
        work(budget);
      });
    }
    exchange.charge(work_->resume(time));
    return {work_->is_finished() ? Prospect::kFinished : Prospect::kUseful};
  }

  /// All that the search leaves.
  double largest_share() const { return 1 - context_.run().parameters().schedule_reserve; }

  Context& context_;
  Prover& prover_;

 private:
  std::optional<Resumable> work_;
};

class CompleteFront final : public SlicedElimination {
 public:
  using SlicedElimination::SlicedElimination;

  std::string name() const override { return "front_elimination"; }

  Outlook work(Exchange& exchange, Seconds time) override {
    // Time on a proof that fails is lost, so it gets no more in all than its floor would give it.
    const auto threads =
        static_cast<double>(exchange.repeatable() ? 1 : context_.options().threads);
    const double share =
        std::min(exchange.parameters().subsolver_useful_share * threads, largest_share());
    const Seconds start = exchange.now();
    Outlook outlook = resume(exchange, time, share, [&exchange, &prover = prover_](Budget& budget) {
      Findings proven(exchange.landscape());
      prover.find_front(budget, proven);
      exchange.take_proven(std::move(proven.archive), Proof::kElimination);
    });
    // It has not foreseen failure, so it is taken to finish within its share.
    const Seconds now = exchange.now();
    if (prover_.has_plan()) outlook.progress = (now - start) / (share * exchange.length());
    return outlook;
  }
};

class SupportedPoints final : public SlicedElimination {
 public:
  using SlicedElimination::SlicedElimination;

  std::string name() const override { return "weighted_elimination"; }

  Outlook work(Exchange& exchange, Seconds time) override {
    if (prover_.is_planning() || prover_.fills_memory()) return {Prospect::kDoubtful, 0, true};
    if (!prover_.has_plan()) return {Prospect::kFinished};
    const double before = num_optima_;
    // Until it has shown that an optimum comes soon, it has only the time of a trial.
    const Seconds trial = exchange.parameters().subsolver_trial_share * exchange.length();
    const Seconds start = exchange.now();
    if (before == 0) time = std::min(time, trial);
    Outlook outlook = resume(exchange, time, largest_share(), [this, &exchange](Budget& budget) {
      prover_.find_optima(budget, 1, [&](const Subproblem& optimum) {
        ++num_optima_;
        exchange.add_half_space(half_space_of(optimum));
        const float* weights = optimum.weights.rough();
        exchange.offer(optimum.solution,
                       std::vector<double>(weights, weights + optimum.weights.size()));
      });
    });
    // Each optimum closes a part of what is left of the gap.
    outlook.progress = 1 / (1 + before) - 1 / (1 + num_optima_);
    spent_ += exchange.now() - start;
    if (num_optima_ == 0 && spent_ >= trial)
      outlook.prospect = std::min(outlook.prospect, Prospect::kDoubtful);
    return outlook;
  }

 private:
  Seconds spent_ = 0;
  double num_optima_ = 0;
};

}  // namespace

std::vector<std::unique_ptr<Subsolver>> elimination_subsolvers(Context& context, Prover& prover) {
  std::vector<std::unique_ptr<Subsolver>> subsolvers;
  if (prover.is_planning()) subsolvers.push_back(std::make_unique<CompleteFront>(context, prover));
  if (context.landscape().num_objectives() > 1)
    subsolvers.push_back(std::make_unique<SupportedPoints>(context, prover));
  return subsolvers;
}

}  // namespace hammingball
