#include "hammingball/solve.hpp"

#include "hammingball/search/strategy.hpp"
#include "hammingball/solver/stages.hpp"

namespace hammingball {
namespace {

bool fits(const Archive& archive, const Landscape& landscape) {
  const Journal& journal = archive.journal();
  bool all = archive.front().num_objectives() == landscape.num_objectives();
  for (size_t i = 0; all && i < journal.size(); ++i) {
    all = journal.has_solution(i) && journal.num_variables() == landscape.num_variables();
  }
  return all;
}

}  // namespace

void check_options(const Landscape& landscape, const SolveOptions& options) {
  std::set<std::string> unknown = options.disabled_steps;
  for (const std::string& name : step_names()) unknown.erase(name);
  if (!unknown.empty()) throw std::invalid_argument("no step is called '" + *unknown.begin() + "'");
  if (options.initial && !fits(*options.initial, landscape)) {
    throw std::invalid_argument("initial must hold solutions of this landscape");
  }
  const auto& [floor, ceiling] = options.region;
  if (floor.size() != ceiling.size() ||
      (!floor.empty() && floor.size() != landscape.num_objectives()))
    throw std::invalid_argument("a region must have two limits for each objective");
  if (options.sector >= options.num_sectors) throw std::invalid_argument("there is no such sector");
  if (options.threads < 1 || options.threads > kMaxThreads) {
    throw std::invalid_argument("threads must be from 1 to " + std::to_string(kMaxThreads));
  }
  if (options.max_points && *options.max_points <= landscape.num_objectives()) {
    throw std::invalid_argument(
        "max_points must exceed the number of objectives, since the best point in each is kept");
  }
  if (options.algorithm == Algorithm::kMultistart && landscape.constrained()) {
    throw std::invalid_argument(
        R"(algorithm "multistart" cannot honour constraints; use "auto", "sweep" or "exact")");
  }
}

Outcome solve(const std::shared_ptr<const Landscape>& landscape, SolveOptions options,
              const Monitor& monitor) {
  check_options(*landscape, options);
  Context context(landscape, std::move(options));
  Stages stages(context);
  context.end_at_ideal();
  context.supervise(monitor, [&] {
    stages.take_initial();
    if (!context.options().searches) return;
    for (const auto stage :
         {&Stages::simplify, &Stages::prove_first, &Stages::locate_region, &Stages::search}) {
      if (!stages.is_settled()) (stages.*stage)();
    }
    stages.explain_infeasibility();
  });
  return stages.conclude();
}

}  // namespace hammingball
