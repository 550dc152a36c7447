#include "hammingball/exact/weighted_optimum.hpp"

#include <functional>
#include <future>
#include <utility>

#include "hammingball/landscape/cone.hpp"

namespace hammingball {
namespace {

double bytes_of_elimination(const EliminationPlan& plan, size_t bytes_per_sum) {
  // The messages; a step's sums, entries and largest table; and one bit per choice.
  const size_t bytes =
      bytes_per_sum * plan.most_waiting() + (2 * bytes_per_sum + 4) * plan.most_assignments();
  return static_cast<double>(bytes) + plan.cost() / 16;
}

/// Maximises a sum of terms. `Sum` must hold eight times the largest.
template <class Sum>
class Elimination {
 public:
  Elimination(const EliminationPlan& plan, Budget& budget)
      : plan_(plan), budget_(budget), messages_(plan.last_step()) {
    budget.expect(weighted_optimum_cost(plan));
    require_memory(bytes_of_elimination(plan, sizeof(Sum)), "the tables of variable elimination");
  }

  std::optional<Bits> maximise(const Weights& weights, const Bits& favourite) {
    static constexpr Sum kLeastFeasible = -(Sum{1} << (8 * sizeof(Sum) - 4));
    static constexpr Sum kInfeasible = 2 * kLeastFeasible;
    const bool constrained = plan_.landscape().constrained();
    const auto add_terms = [&](Step step) {
      add_objectives(step, weights);
      plan_.for_each_violation(step, budget_,
                               [&](size_t assignment, size_t /*index*/, Value /*sum*/) {
                                 sums_[assignment] = kInfeasible;
                               });
    };
    // Sums of many infeasible parts must not overflow.
    const auto plus = [](Sum a, Sum b) { return a + b < kLeastFeasible ? kInfeasible : a + b; };
    Bits solution =
        constrained ? run(favourite, add_terms, plus) : run(favourite, add_terms, std::plus<>());
    return sums_[0] < kLeastFeasible ? std::nullopt : std::optional(std::move(solution));
  }

  Bits minimise_violation() {
    const auto add_terms = [&](Step step) {
      plan_.for_each_violation(step, budget_, [&](size_t assignment, size_t index, Value sum) {
        sums_[assignment] -= plan_.landscape().violation(index, sum);
      });
    };
    return run(Bits(plan_.last_step()), add_terms, std::plus<>());
  }

 private:
  using Step = EliminationPlan::Step;

  /// Leaves the maximum in sums_[0].
  template <class AddTerms, class Plus>
  Bits run(const Bits& favourite, AddTerms add_terms, Plus plus) {
    // Per step and entry of its message, the better value of its variable.
    Bits choices;
    choices.reserve(static_cast<size_t>(plan_.cost() / 2) + 1);
    std::vector<size_t> first_choice{0};
    for (Step step = 0;; ++step) {
      budget_.spend_moves(2);
      budget_.fill_with_zeros(sums_, plan_.num_assignments(step));
      add_terms(step);
      for (const Step child : plan_.children(step)) {
        plan_.index_child(step, child, entries_, budget_);
        add(std::exchange(messages_[child], {}), plus);
      }
      if (step == plan_.last_step()) break;

      const bool in_a_tie = favourite[plan_.variable(step)];
      std::vector<Sum>& message = messages_[step];
      choices.grow(first_choice[step] + sums_.size() / 2);
      message.reserve(sums_.size() / 2);
      budget_.in_pieces(sums_.size() / 2, [&](size_t first, size_t end) {
        message.resize(end);
        for (size_t entry = first; entry < end; ++entry) {
          const Sum* pair = &sums_[2 * entry];
          const bool one = in_a_tie ? pair[1] >= pair[0] : pair[1] > pair[0];
          choices.set(first_choice[step] + entry, one);
          message[entry] = pair[one ? 1 : 0];
        }
      });
      first_choice.push_back(first_choice[step] + message.size());
    }

    Bits solution(plan_.last_step());
    for (Step step = plan_.last_step(); step-- > 0;) {
      size_t entry = 0;
      const auto scope = plan_.scope(step);
      for (size_t j = 0; j < scope.size(); ++j) {
        entry |= static_cast<size_t>(solution[plan_.variable(scope[j])]) << j;
      }
      solution.set(plan_.variable(step), choices[first_choice[step] + entry]);
    }
    return solution;
  }

  void add_objectives(Step step, const Weights& weights) {
    plan_.for_each_table(step, entries_, budget_, [&](const Value* table, size_t size) {
      weighted_.reserve(size_t{1} << size);
      budget_.in_pieces(size_t{1} << size, [&](size_t first, size_t end) {
        weighted_.resize(end);
        for (size_t i = first; i < end; ++i) {
          weighted_[i] = static_cast<Sum>(weights.dot(table + i * weights.size()));
        }
      });
      add(weighted_, std::plus<>());
    });
    plan_.for_each_product(step, budget_, [&](size_t assignment, const Value* coefficients) {
      sums_[assignment] += static_cast<Sum>(weights.dot(coefficients));
    });
  }

  template <class Plus>
  void add(const std::vector<Sum>& table, Plus plus) {
    budget_.in_pieces(sums_.size(), [&](size_t first, size_t end) {
      for (size_t a = first; a < end; ++a) sums_[a] = plus(sums_[a], table[entries_[a]]);
    });
  }

  const EliminationPlan& plan_;
  Budget& budget_;
  std::vector<std::vector<Sum>> messages_;
  std::vector<Sum> sums_;  // The best that each assignment of the step allows.
  std::vector<Sum> weighted_;
  EliminationPlan::Entries entries_;
};

/// Solves the subproblems from `first` on, side by side. False if no solution is feasible.
bool solve_subproblems(const EliminationPlan& plan, WeightMesh& mesh, size_t first, size_t end,
                       Budget& budget) {
  const auto solve = [&plan](Subproblem& subproblem, Budget& own) {
    auto solution = weighted_optimum(plan, subproblem.weights, Bits(plan.last_step()), own);
    if (!solution) return false;
    subproblem.objectives = plan.landscape().evaluate(*solution);
    subproblem.solution = std::move(*solution);
    return true;
  };
  std::vector<std::future<bool>> others;
  for (size_t index = first + 1; index < end; ++index) {
    others.push_back(std::async(std::launch::async, [&, index, own = budget]() mutable {
      return solve(mesh[index], own);
    }));
  }
  bool feasible = solve(mesh[first], budget);
  for (auto& other : others) feasible &= other.get();
  return feasible;
}

}  // namespace

double weighted_optimum_cost(const EliminationPlan& plan) {
  return 2.0 * plan.last_step() + plan.num_visits() / (kTicksPerMove * kEntriesPerTick);
}

std::optional<Bits> weighted_optimum(const EliminationPlan& plan, const Weights& weights,
                                     const Bits& favourite, Budget& budget) {
  Wide largest = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    largest += Wide{weights[i]} * plan.landscape().magnitude(i);
  }
  return largest < Wide{1} << 59 ? Elimination<Value>(plan, budget).maximise(weights, favourite)
                                 : Elimination<Wide>(plan, budget).maximise(weights, favourite);
}

Bits least_violating(const EliminationPlan& plan, Budget& budget) {
  return Elimination<double>(plan, budget).minimise_violation();
}

void visit_supported_points(const EliminationPlan& plan, size_t max_count, size_t threads,
                            Budget& budget, const OptimumVisitor& visit) {
  const Landscape& landscape = plan.landscape();
  const size_t d = landscape.num_objectives();
  budget.expect(2 * static_cast<double>(d) * weighted_optimum_cost(plan));
  const double room =
      static_cast<double>(memory_limit()) / bytes_of_elimination(plan, sizeof(Wide));
  threads = static_cast<size_t>(std::clamp(room, 1.0, static_cast<double>(threads)));
  max_count =
      std::clamp(memory_limit() / (landscape.num_variables() + 1024), d, std::max(max_count, d));
  WeightMesh mesh(landscape, Cone(d).corners());
  if (d == 2) {
    for (const size_t i : {0U, 1U}) mesh[i].weights.put_first(landscape, i);
  }
  for (size_t proven = 0;;) {
    for (bool more = true; more && mesh.size() < std::min(proven + threads, max_count);) {
      more = mesh.split(0).has_value();
      // Until it is solved, the new subproblem must not be the end of another split.
      if (more) mesh[mesh.size() - 1].objectives.clear();
    }
    const size_t end = std::min(mesh.size(), proven + threads);
    if (end == proven || !solve_subproblems(plan, mesh, proven, end, budget)) return;
    for (; proven < end; ++proven) visit(mesh[proven]);
  }
}

}  // namespace hammingball
