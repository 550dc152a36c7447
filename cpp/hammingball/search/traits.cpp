#include "hammingball/search/traits.hpp"

#include "hammingball/lanes/folded_lanes.hpp"
#include "hammingball/lanes/lane_plan.hpp"
#include "hammingball/lanes/rounded_tables.hpp"
#include "hammingball/search/operators/assignment_graph.hpp"
#include "hammingball/search/penalties/penalised.hpp"

namespace hammingball {
namespace {

/// The same whatever the seed of the run.
double expansion_of(const Neighbourhood& neighbourhood) {
  constexpr int kNumBalls = 16;
  Random random(0);
  const CooccurrenceGraph& graph = neighbourhood.graph();
  const ConstraintRows& rows = neighbourhood.constraints();
  const size_t volume = std::min<size_t>(512, graph.num_variables() / 3 + 1);
  double surface = 0;
  for (int sample = 0; sample < kNumBalls; ++sample) {
    Bits seen(graph.num_variables());
    Bits clique_seen(graph.num_cliques());
    Bits row_seen(rows.size());
    std::vector<Variable> reached{static_cast<Variable>(random.below(graph.num_variables()))};
    seen.flip(reached[0]);
    size_t inside = 0;
    for (; inside < std::min(volume, reached.size()) && reached.size() < 2 * volume; ++inside) {
      const auto reach_one = [&](Variable other) {
        if (!seen[other]) reached.push_back(other);
        seen.set(other, true);
      };
      const auto reach = [&](Span<const Variable> others) {
        std::for_each(others.begin(), others.end(), reach_one);
      };
      reach(graph.neighbours(reached[inside]));
      for (const auto index : graph.cliques_of(reached[inside])) {
        if (!clique_seen[index]) reach(graph.clique(index));
        clique_seen.set(index, true);
      }
      for (const auto& use : rows.repaired_uses(reached[inside])) {
        if (row_seen[use.row]) continue;
        row_seen.flip(use.row);
        for (const auto member : rows.members(use.row)) reach_one(member.variable);
      }
    }
    surface += static_cast<double>(std::min(reached.size() - inside, volume));
  }
  return surface / kNumBalls / static_cast<double>(volume);
}

bool is_edgeless(const CooccurrenceGraph& graph) {
  for (Variable variable = 0; variable < graph.num_variables(); ++variable) {
    if (!graph.neighbours(variable).empty()) return false;
  }
  return graph.num_cliques() == 0;
}

/// The scores that change if each variable flips once.
struct FlipWork {
  double total = 0;
  double in_wide_tables = 0;
};
constexpr double kUsualFlipWork = 16;  // Per variable, on the paper's landscapes.

FlipWork flip_work(const GridProblem& terms) {
  FlipWork work;
  for (size_t i = 0; i < terms.scopes.size(); ++i) {
    const size_t width = terms.scopes[i].size();
    work.total += static_cast<double>(width * width);
    // The widest that lanes take are already faster one solution at a time.
    if (width >= LanePlan::kWidestTable) work.in_wide_tables += static_cast<double>(width * width);
  }
  for (size_t i = 0; i < terms.products.size(); ++i)
    work.total += static_cast<double>(terms.products[i].size() * terms.products[i].size());
  return work;
}

double moves_per_pass(const Neighbourhood& neighbourhood, double plan_bytes) {
  constexpr size_t kCellsPerMember = 3;     // Of a row.
  constexpr size_t kFitsInCache = 100'000;  // Variables.
  constexpr double kCostOutOfCache = 3;
  const double cells =
      plan_bytes / sizeof(lane_code::Cell) +
      static_cast<double>(kCellsPerMember * neighbourhood.constraints().all_members().size());
  const double cost =
      neighbourhood.landscape().num_variables() > kFitsInCache ? kCostOutOfCache : 1;
  return cost * cells / kCellsPerMove + 1;
}

}  // namespace

std::vector<Row> limits_among(const ConstraintRows& rows) {
  std::vector<Row> limits;
  for (Row row = 0; row < rows.size(); ++row) {
    if (rows[row].priced || rows.kind(row) == RowKind::kCardinality) limits.push_back(row);
  }
  return limits;
}

Traits measure_traits(const Neighbourhood& neighbourhood, const Parameters& parameters,
                      size_t threads) {
  constexpr size_t kBytesPerRead = 16;  // Of the index that each worker builds for regions.
  constexpr double kRoomPerLanePlan = 4;
  constexpr size_t kManyObjectives = 4;
  constexpr size_t kMostReadsFolded = 2'000'000;  // Or a stop would wait for the cleaning up.
  const Landscape& landscape = neighbourhood.landscape();
  const ConstraintRows& rows = neighbourhood.constraints();
  const auto n = static_cast<double>(landscape.num_variables());
  Traits has;
  has.num_objectives = landscape.num_objectives();
  has.constrained = landscape.constrained();
  has.many_objectives = has.num_objectives >= kManyObjectives;

  const auto fits = [&](double bytes) {
    return kRoomPerLanePlan * bytes * static_cast<double>(threads) <
           static_cast<double>(memory_limit());
  };
  const FlipWork work = flip_work(landscape.terms());
  has.wide = !has.constrained && 2 * work.in_wide_tables > work.total &&
             fits(ByteTables::bytes_for(landscape));
  // Dear flips make a fill as slow as so many more variables would.
  has.many_variables =
      std::max(n, has.wide ? work.total / kUsualFlipWork : 0) > parameters.traits_few_variables;

  has.priced_rows = !rows.priced_rows().empty();
  has.repaired_rows = rows.any_repaired();
  has.limits = !limits_among(rows).empty();
  has.assignment = AssignmentGraph::exists(rows, landscape.num_variables());
  has.nonconvex = has.constrained || (has.num_objectives == 2 && !has.many_variables);

  has.linear = is_edgeless(neighbourhood.graph());
  has.dense = neighbourhood.plan().dense() && n > parameters.traits_dense_lanes;
  has.expansion = expansion_of(neighbourhood);
  has.flat = has.expansion <= parameters.traits_flat_expansion;
  has.local = has.expansion < parameters.traits_local_expansion;

  has.suits_regions = has.local && kBytesPerRead * landscape.num_reads() * threads < memory_limit();
  if (has.dense || has.wide || (has.linear && !has.repaired_rows)) return has;
  has.folds =
      !has.constrained && landscape.num_reads() <= kMostReadsFolded &&
      Folding::first_share(landscape, neighbourhood.graph()) >= parameters.traits_folded_share &&
      fits(FoldedLanes::bytes_for(landscape, neighbourhood.graph()));
  const double plan_bytes = LanePlan::bytes_for(landscape);
  has.suits_lanes = kRoomPerLanePlan * plan_bytes < static_cast<double>(memory_limit()) &&
                    (!has.constrained || suits_penalties(landscape, rows));
  has.moves_per_lane_pass = moves_per_pass(neighbourhood, plan_bytes);
  return has;
}

}  // namespace hammingball
