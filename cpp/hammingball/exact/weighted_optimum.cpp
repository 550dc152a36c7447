#include "hammingball/exact/weighted_optimum.hpp"

#include <future>
#include <utility>

namespace hammingball {
namespace {

constexpr double kAssignmentsPerStep = 16;

/// Eliminates with sums of type Sum, which must hold eight times the largest weighted sum.
template <class Sum>
class Elimination {
 public:
  using Step = EliminationPlan::Step;

  Elimination(const EliminationPlan& plan, const Weights& weights)
      : plan_(plan), weights_(weights), messages_(plan.last_step()) {}

  std::optional<Bits> run(Allowance& allowance) {
    require_memory(plan_.cost() / 16, "the choices of variable elimination");
    choices_ = Bits(static_cast<size_t>(plan_.cost() / 2) + 1);
    std::vector<size_t> first_choice;
    size_t next_choice = 0;
    for (Step step = 0; step < plan_.last_step(); ++step) {
      gather(step);
      first_choice.push_back(next_choice);
      for (size_t entry = 0; entry < sums_.size() / 2; ++entry) {
        const bool one = sums_[2 * entry + 1] > sums_[2 * entry];
        choices_.set(next_choice++, one);
        sums_[entry] = sums_[2 * entry + (one ? 1 : 0)];
      }
      messages_[step].assign(sums_.data(), sums_.data() + sums_.size() / 2);
      waiting_entries_ += messages_[step].size();
      if (sums_.size() > 65536) {
        require_memory(static_cast<double>(waiting_entries_ * sizeof(Sum)),
                       "the tables of variable elimination");
      }
      allowance.spend(2 + static_cast<double>(sums_.size()) / kAssignmentsPerStep);
    }
    gather(plan_.last_step());
    if (sums_[0] < kInfeasible / 2) return std::nullopt;

    Bits solution(plan_.last_step());
    for (Step step = plan_.last_step(); step-- > 0;) {
      size_t entry = 0;
      const auto scope = plan_.scope(step);
      for (size_t j = 0; j < scope.size(); ++j) {
        entry |= static_cast<size_t>(solution[plan_.variable(scope[j])]) << j;
      }
      solution.set(plan_.variable(step), choices_[first_choice[step] + entry]);
    }
    return solution;
  }

 private:
  static constexpr Sum kInfeasible = -(Sum{1} << (8 * sizeof(Sum) - 3));

  /// Sets sums_ to the best that each assignment of the step allows.
  void gather(Step step) {
    const size_t d = weights_.size();
    const bool constrained = plan_.landscape().constrained();
    sums_.assign(plan_.num_assignments(step), 0);
    plan_.for_each_table(step, entries_, [&](const Value* table, size_t size) {
      weighted_.resize(size_t{1} << size);
      for (size_t i = 0; i < weighted_.size(); ++i) {
        weighted_[i] = static_cast<Sum>(weights_.dot(table + i * d));
      }
      add(weighted_);
    });
    plan_.for_each_product(step, [&](size_t assignment, const Value* coefficients) {
      sums_[assignment] += static_cast<Sum>(weights_.dot(coefficients));
    });
    plan_.for_each_violation(step, [&](size_t assignment) { sums_[assignment] = kInfeasible; });
    for (const Step child : plan_.children(step)) {
      plan_.index_child(step, child, entries_);
      add(messages_[child]);
      waiting_entries_ -= messages_[child].size();
      messages_[child] = std::vector<Sum>();
      if (!constrained) continue;
      for (Sum& sum : sums_) sum = sum < kInfeasible / 2 ? kInfeasible : sum;
    }
  }

  void add(const std::vector<Sum>& table) {
    Sum* sums = sums_.data();
    for (const std::uint32_t entry : entries_) *sums++ += table[entry];
  }

  const EliminationPlan& plan_;
  const Weights& weights_;
  std::vector<std::vector<Sum>> messages_;
  size_t waiting_entries_ = 0;
  Bits choices_;  // Per step and entry of its message, the better value of its variable.
  std::vector<Sum> sums_;
  std::vector<Sum> weighted_;
  std::vector<std::uint32_t> entries_;
};

/// Solves the anchors from `first` on, side by side. False if no solution is feasible.
bool solve_anchors(const EliminationPlan& plan, WeightMesh& mesh, size_t first, size_t end,
                   Allowance& allowance) {
  std::vector<std::future<bool>> solved;
  for (size_t index = first; index < end; ++index) {
    solved.push_back(
        std::async(std::launch::async, [&plan, &anchor = mesh[index], own = allowance]() mutable {
          auto solution = weighted_optimum(plan, anchor.weights, own);
          if (!solution) return false;
          anchor.objectives = plan.landscape().evaluate(*solution);
          anchor.solution = std::move(*solution);
          return true;
        }));
  }
  bool feasible = true;
  for (auto& future : solved) feasible &= future.get();
  return feasible;
}

}  // namespace

double weighted_optimum_steps(const EliminationPlan& plan) {
  return 2.0 * plan.last_step() + plan.cost() / kAssignmentsPerStep;
}

std::optional<Bits> weighted_optimum(const EliminationPlan& plan, const Weights& weights,
                                     Allowance& allowance) {
  allowance.expect(weighted_optimum_steps(plan));
  Wide largest = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    largest += Wide{weights[i]} * plan.landscape().magnitude(i);
  }
  return largest < Wide{1} << 59 ? Elimination<Value>(plan, weights).run(allowance)
                                 : Elimination<Wide>(plan, weights).run(allowance);
}

std::vector<Anchor> supported_points(const EliminationPlan& plan, size_t max_count, size_t threads,
                                     Allowance& allowance) {
  const Landscape& landscape = plan.landscape();
  WeightMesh mesh(landscape, region(landscape.num_objectives()));
  size_t proven = 0;
  try {
    for (;;) {
      for (bool more = true; more && mesh.size() < std::min(proven + threads, max_count);) {
        more = mesh.split(0).has_value();
        // Until it is solved, the new anchor must not be the end of another split.
        if (more) mesh[mesh.size() - 1].objectives.clear();
      }
      const size_t end = std::min(mesh.size(), proven + threads);
      if (end == proven || !solve_anchors(plan, mesh, proven, end, allowance)) break;
      const auto count = static_cast<double>(end - std::exchange(proven, end));
      allowance.spend(count * weighted_optimum_steps(plan));
    }
  } catch (const GaveUp&) {  // NOLINT(bugprone-empty-catch): the optima so far are proven.
  }
  std::vector<Anchor> result;
  for (const size_t index : mesh.tour()) {
    if (index < proven) result.push_back(std::move(mesh[index]));
  }
  return result;
}

}  // namespace hammingball
