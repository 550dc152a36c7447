#include "hammingball/solver/initial.hpp"

namespace hammingball {
namespace {

constexpr size_t kFreeReads = 4'000'000;  // Of a variable by a term: about 20 ms.

Bits reordered(const InitialSolutions& solutions, const Bits& given) {
  if (solutions.places.empty()) return given;
  Bits result(given.size());
  for (Variable v = 0; v < given.size(); ++v) result.set(solutions.places[v], given[v]);
  return result;
}

}  // namespace

void take_initial(const InitialSolutions& solutions, Context& context, InitialTally& tally) {
  const Landscape& landscape = context.landscape();
  Findings& findings = context.findings();
  const size_t at_once = std::min(solutions.count, kFreeReads / landscape.num_reads() + 1);
  for (size_t& i = tally.taken; i < at_once; ++i) {
    Trail trail(landscape.num_variables());
    trail.replace() = reordered(solutions, solutions.read(i * solutions.count / at_once));
    if (findings.add(landscape, trail.solution())) continue;
    ++tally.infeasible;
    if (at_once == solutions.count) findings.broken.append(&trail);
  }
  if (tally.taken == solutions.count) return;

  // Neighbours on a front differ in few variables, so a climber gets from one to the next far
  // sooner than it could evaluate them.
  const StopFlag& stop = context.run().stop_flag();
  Climber climber(context.single_flips(), Pivot::kRecent, Random(0), stop);
  Bits previous(landscape.num_variables());
  climber.reset(previous);
  std::vector<Variable> flips;
  InitialTally again;  // This pass takes the first ones too.
  for (size_t& i = again.taken; i < solutions.count;) {
    stop.check();
    const Bits& next = solutions.read(i);
    flips.clear();
    next.for_each_difference(previous, [&](Variable variable) { flips.push_back(variable); });
    previous = next;
    if (4 * flips.size() > next.size()) {
      climber.reset(reordered(solutions, next));
    } else {
      for (const Variable variable : flips) {
        climber.flip(solutions.places.empty() ? variable : solutions.places[variable]);
      }
    }
    if (climber.feasible()) {
      findings.archive.add(landscape.to_point(climber.objectives()).data(), &climber.trail());
    } else {
      findings.closest_miss.offer(climber.slacks().violation(), climber.trail());
      findings.broken.append(&climber.trail());
      ++again.infeasible;
    }
    if (++i >= at_once) tally = again;
  }
}

}  // namespace hammingball
