#include "hammingball/prove_gap.hpp"

#include "hammingball/exact/gap.hpp"
#include "hammingball/solver/prover.hpp"

namespace hammingball {
namespace {

// Shares of the time limit.
constexpr double kFrontShare = 0.85;
constexpr double kFrontShareBesideOptima = 0.2;
constexpr double kOptimaEnd = 0.9;
constexpr double kMeasuringEnd = 0.97;

void add_point(Front& front, const double* point) {
  Slot hint = kNoSlot;
  if (!front.covers(point, hint)) front.insert(point);
}

}  // namespace

std::optional<double> prove_gap(const std::shared_ptr<const Landscape>& landscape,
                                const Points& points, std::optional<std::vector<double>> reference,
                                SolveOptions options, const Monitor& monitor) {
  const size_t d = landscape->num_objectives();
  if (points.d != d || (reference && reference->size() != d)) {
    throw std::invalid_argument("the points and the reference must have one entry per objective");
  }
  Context context(landscape, std::move(options));
  std::optional<double> gap;
  context.supervise(monitor, [&] {
    Run& run = context.run();
    Front front(d);
    for (Slot slot = 0; slot < points.size(); ++slot) {
      run.stop_flag().check();
      add_point(front, points[slot]);
    }

    try {
      context.presolve();
    } catch (const Contradiction&) {
      Budget budget = Budget::until(run, kMeasuringEnd);
      gap = gap_to_true_front(*landscape, Front(d), front, landscape->mean_point(), budget);
      return;
    }

    Prover prover(context);
    auto for_front = Budget::share_of(run, d == 2 ? kFrontShareBesideOptima : kFrontShare);
    attempt([&] { prover.find_front(for_front); });
    try {
      if (const Archive& truth = context.findings().archive;
          prover.complete() && !truth.thinned()) {
        auto budget = Budget::until(run, kMeasuringEnd);
        gap = gap_to_true_front(*landscape, truth.front(), front,
                                reference.value_or(reference_point(*landscape, truth.front())),
                                budget);
      } else if (d == 2) {
        auto budget = Budget::until(run, kOptimaEnd);
        const std::vector<Anchor> optima = prover.find_optima(budget);
        if (optima.empty()) return;
        Front known = front;  // With the optima, which include the ends of the true front.
        for (const Anchor& optimum : optima) {
          add_point(known, landscape->to_point(optimum.objectives).data());
        }
        gap = gap_to_optima(context.landscape(), optima, front,
                            reference.value_or(reference_point(*landscape, known)))
                  .value_or(1);
      }
    } catch (const GaveUp&) {  // NOLINT(bugprone-empty-catch): there is no gap.
    }
  });
  return gap;
}

}  // namespace hammingball
