#include "hammingball/presolve/presolve.hpp"

#include "hammingball/presolve/conflicts.hpp"
#include "hammingball/presolve/reduction.hpp"

namespace hammingball {
namespace {

// Fixing and merging feed each other, but seldom for long.
constexpr int kMaxPresolveRounds = 8;

class Presolver {
 public:
  Presolver(const Landscape& landscape, const StopFlag& stop)
      : landscape_(landscape), stop_(stop), n_(landscape.num_variables()), images_(n_) {
    require_memory(96.0 * static_cast<double>(landscape.terms().constraints.products.size()),
                   "presolve");
    for (Variable v = 0; v < n_; ++v) images_[v] = 2 * v;
    for (std::uint32_t index = 0; index < landscape.terms().constraints.size(); ++index)
      read_constraint(index);
  }

  Presolved run() {
    for (int round = 0;; ++round) {
      // Every round ends on a propagation, which leaves no row that cannot hold.
      fix(round == 0);
      if (round == kMaxPresolveRounds || !substitute(equivalences(rows_, n_, stop_))) break;
    }
    rows_ = with_cliques(rows_, n_, stop_);

    std::vector<Variable> kept;
    Images renumbered = images_;
    for (Variable v = 0; v < n_; ++v) {
      if (images_[v] == 2 * v) kept.push_back(v);
      // A variable stands for later ones only.
      renumbered[v] = images_[v] == 2 * v ? static_cast<Literal>(2 * kept.size() - 2)
                                          : image_of(renumbered, images_[v]);
    }
    const size_t size = std::max<size_t>(kept.size(), 1);  // A landscape needs a variable.
    Presolved result;
    result.landscape = std::make_shared<const Landscape>(
        reduced_problem(landscape_, renumbered, size, rows_, nonlinear_, stop_), stop_);
    if (kept.size() == n_) return result;

    result.to_reduced = {Bits(size), Ragged<Variable>::grouped(n_, stop_, [&](auto emit) {
                           for (Variable v = 0; v < kept.size(); ++v) emit(kept[v], v);
                         })};
    result.to_original = {Bits(n_), Ragged<Variable>::grouped(size, stop_, [&](auto emit) {
                            for (Variable v = 0; v < n_; ++v) {
                              if (!is_constant(renumbered[v])) emit(variable_of(renumbered[v]), v);
                            }
                          })};
    for (Variable v = 0; v < n_; ++v) {
      const Literal image = renumbered[v];
      result.to_original->at_zero.set(v, is_constant(image) ? image == kAlways : is_negated(image));
    }
    return result;
  }

 private:
  void read_constraint(std::uint32_t index) {
    stop_.check();
    const auto& constraints = landscape_.terms().constraints;
    const size_t first = constraints.coefficients.starts[index];
    const size_t end = constraints.coefficients.starts[index + 1];
    for (size_t term = first; term < end; ++term) {
      if (constraints.products[term].size() > 1) return nonlinear_.push_back(index);
    }
    if (constraints.lower[index] > constraints.upper[index]) throw Contradiction(index);
    for (const Value sign : {1, -1}) {
      const Value need = sign > 0 ? constraints.lower[index] : -constraints.upper[index];
      if (need == -kMaxMagnitude) continue;
      sum_.clear();
      for (size_t term = first; term < end; ++term) {
        const auto product = constraints.products[term];
        sum_.push_back(
            {product.empty() ? kAlways : product[0], sign * constraints.coefficients.items[term]});
      }
      rows_.add(sum_, {need, index});
    }
  }

  void fix(bool probe) {
    Images changes(n_);
    for (Variable v = 0; v < n_; ++v) changes[v] = 2 * v;
    for (const Literal literal : forced_literals(rows_, n_, probe, stop_)) {
      changes[variable_of(literal)] = kAlways ^ (literal & 1U);
    }
    substitute(changes);
  }

  /// False if it changes nothing.
  bool substitute(const Images& changes) {
    Variable same = 0;
    while (same < n_ && changes[same] == 2 * same) ++same;
    if (same == n_) return false;
    for (Literal& image : images_) image = image_of(changes, image);
    const Inequalities before = std::exchange(rows_, {});
    for (size_t row = 0; row < before.size(); ++row) {
      stop_.check();
      sum_.clear();
      for (const Addend addend : before.addends[row])
        sum_.push_back({image_of(changes, addend.literal), addend.weight});
      rows_.add(sum_, before.rows[row]);
    }
    return true;
  }

  const Landscape& landscape_;
  const StopFlag& stop_;
  size_t n_;
  Images images_;
  Inequalities rows_;
  std::vector<std::uint32_t> nonlinear_;
  std::vector<Addend> sum_;
};

}  // namespace

Presolved presolve(const Landscape& landscape, const StopFlag& stop) {
  return Presolver(landscape, stop).run();
}

}  // namespace hammingball
