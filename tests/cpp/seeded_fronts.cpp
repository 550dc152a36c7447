// Prints a digest of some seeded searches, which must be the same on every platform.
#include <cstring>
#include <iostream>

#include "hammingball/search/steps.hpp"
#include "hammingball/solve.hpp"

namespace hammingball {
namespace {

/// A random problem. Its numbers are whole and below `range`, or reals if that is 0.
class Family {
 public:
  Family(Variable n, size_t d, size_t range) : n_(n), d_(d), range_(range), random_(n, d) {
    problem_.num_variables = n;
    problem_.maximise.assign(d, true);
  }

  /// One per variable, with the others drawn from the next `reach`.
  Family& tables(Variable width, Variable reach) {
    for (Variable first = 0; first < n_; ++first) {
      problem_.scopes.push_row(scope_from(first, width, reach));
      draw_numbers(problem_.tables, d_ << width);
    }
    return *this;
  }

  Family& products(size_t per_variable, Variable length, Variable reach) {
    for (size_t i = 0; i < per_variable * n_; ++i) {
      for (const Variable variable : scope_from(static_cast<Variable>(i % n_), length, reach)) {
        problem_.products.items.push_back(2 * variable + static_cast<Literal>(random_.below(2)));
      }
      problem_.products.close_row();
      draw_numbers(problem_.coefficients, d_);
    }
    return *this;
  }

  Family& budget() {
    for (Variable variable = 0; variable < n_; ++variable) {
      add_to_row(variable, static_cast<double>(1 + random_.below(20)));
    }
    return close_row(0, 3.0 * n_);
  }

  /// Exactly one variable in each row and each column of a square.
  Family& assignment(Variable side) {
    for (Variable line = 0; line < 2 * side; ++line) {
      for (Variable i = 0; i < side; ++i) {
        add_to_row(line < side ? line * side + i : i * side + line - side, 1);
      }
      close_row(1, 1);
    }
    return *this;
  }

  std::shared_ptr<const Landscape> build() const {
    return std::make_shared<const Landscape>(problem_);
  }

 private:
  std::vector<Variable> scope_from(Variable first, Variable width, Variable reach) {
    std::vector<Variable> scope{first};
    while (scope.size() < width) {
      const auto other = static_cast<Variable>((first + 1 + random_.below(reach)) % n_);
      if (std::count(scope.begin(), scope.end(), other) == 0) scope.push_back(other);
    }
    return scope;
  }
  void draw_numbers(Array<double>& numbers, size_t count) {
    for (size_t i = 0; i < count; ++i) {
      numbers.push_back(range_ == 0 ? random_.uniform()
                                    : static_cast<double>(random_.below(range_)));
    }
  }
  void add_to_row(Variable variable, double coefficient) {
    problem_.constraints.products.push_row(std::array{2 * variable});
    problem_.constraints.coefficients.items.push_back(coefficient);
  }
  Family& close_row(double lower, double upper) {
    problem_.constraints.coefficients.close_row();
    problem_.constraints.lower.push_back(lower);
    problem_.constraints.upper.push_back(upper);
    return *this;
  }

  Variable n_;
  size_t d_;
  size_t range_;
  Random random_;
  Problem<double> problem_;
};

/// Of the points, their solutions and the gap, to the last bit.
std::uint64_t digest_of(const Outcome& outcome) {
  std::uint64_t digest = 0;
  const auto absorb = [&](auto number) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof bits);
    digest = Random(digest, bits).next();
  };
  const Front& front = outcome.front.front();
  Bits solution(outcome.front.journal().num_variables());
  for (const Slot slot : front.sorted_slots()) {
    std::for_each_n(front[slot], front.num_objectives(), absorb);
    outcome.front.journal().read(slot, solution);
    std::for_each(solution.words().begin(), solution.words().end(), absorb);
  }
  absorb(outcome.gap.value_or(-1));
  return digest;
}

void search_all() {
  std::set<std::string> idle_steps;
  for (const auto& [phase, kind] : step_table()) {
    if (phase != Phase::kConsult) idle_steps.insert(kind.name);
  }
  const auto search = [&](const char* name, const Family& family, Algorithm algorithm,
                          std::uint64_t moves, size_t threads = 1,
                          std::optional<Pivot> pivot = {}) {
    SolveOptions options;
    options.algorithm = algorithm;
    options.limits = {std::nullopt, moves};
    options.threads = threads;
    options.pivot = pivot;
    options.seed = 7;
    const Outcome outcome = solve(family.build(), options);
    for (const StepReport& step : outcome.steps) {
      if (step.moves != 0) idle_steps.erase(step.name);
    }
    std::cout << name << ": " << outcome.front.size() << " points, " << outcome.moves
              << " moves, digest " << digest_of(outcome) << '\n';
  };

  const Family chain = Family(300, 2, 100).tables(4, 3);
  search("multi-start", chain, Algorithm::kMultistart, 10'000);
  search("best improvement", chain, Algorithm::kMultistart, 10'000, 1, Pivot::kBest);
  search("chain", chain, Algorithm::kSweep, 300'000);
  search("reals on two threads", Family(150, 2, 0).tables(5, 149), Algorithm::kSweep, 300'000, 2);
  search("three objectives", Family(60, 3, 9999).products(3, 3, 59), Algorithm::kSweep, 60'000);
  search("dense", Family(256, 2, 100).products(40, 2, 255), Algorithm::kSweep, 15'000);
  search("budget", Family(120, 2, 50).tables(2, 4).budget(), Algorithm::kSweep, 100'000);
  search("assignment", Family(64, 2, 50).tables(1, 1).assignment(8), Algorithm::kSweep, 30'000);
  search("proof", Family(60, 2, 100).tables(3, 4), Algorithm::kAuto, 1'000'000);
  search("bound", Family(150, 3, 0).tables(3, 3), Algorithm::kAuto, 40'000);
  if (!idle_steps.empty()) throw std::runtime_error("no search tried " + *idle_steps.begin());
}

}  // namespace
}  // namespace hammingball

int main() try { hammingball::search_all(); } catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
