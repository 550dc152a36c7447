#include "hammingball/search/portfolio.hpp"
#include "hammingball/search/region.hpp"
#include "hammingball/search/steps.hpp"

namespace hammingball {
namespace {

/// Large neighbourhood search: solves a region of small width exactly, with the rest fixed.
class Regions final : public Step {
 public:
  using Step::Step;

  /// On a random graph a narrow region is a tree, which gains no more than single flips.
  static bool applies(const Toolkit& kit) {
    constexpr size_t kBytesPerRead = 16;  // Of the index that each worker builds.
    const size_t bytes = kBytesPerRead * kit.landscape.num_reads() * kit.worker.team_size();
    return kit.changes_stay_local() && bytes < memory_limit();
  }

  void run(const Turn& turn) override {
    if (!region_) region_.emplace(worker_, kit_.merit);
    const size_t shape = shapes_.next();
    const double start = worker_.now();
    const double before = kit_.mesh.height(turn.anchor, turn.anchor.objectives);
    kit_.draw_penalties(turn.anchor.temperature);
    const auto [size, max_entries] = kShapes[shape];
    // Each region starts about where the last ended, until the variables have had a turn.
    const size_t n = kit_.landscape.num_variables();
    for (size_t done = 0; done < n && (done == 0 || worker_.now() < turn.deadline); done += size) {
      seed_ = (seed_ + size / 2 + worker_.random().below(size)) % n;
      // Only the prices have judged the priced rows, so each part of the change must pass the
      // merit.
      kit_.crossover.take_components(
          region_->best_around(static_cast<Variable>(seed_), size, max_entries));
      kit_.metropolis.report(&turn.anchor);
      kit_.merit.adapt_multipliers(static_cast<double>(size) / static_cast<double>(n));
    }
    kit_.return_to(turn.anchor);
    shapes_.record(shape, kit_.mesh.height(turn.anchor, turn.anchor.objectives) - before,
                   worker_.now() - start);
  }

 private:
  // The number of variables, and of entries in the largest table.
  static constexpr std::array<std::pair<size_t, size_t>, 3> kShapes{
      {{1024, 128}, {96, 256}, {384, 2048}}};
  static constexpr double kMemory = 0.97;

  std::optional<Region> region_;
  Portfolio shapes_{kShapes.size(), kMemory};
  size_t seed_ = 0;
};

}  // namespace

StepKind regions_step() { return kind_of_step<Regions>("regions"); }

}  // namespace hammingball
