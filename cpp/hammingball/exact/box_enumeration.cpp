#include "hammingball/exact/box_enumeration.hpp"

namespace hammingball {
namespace {

class BoxEnumeration {
 public:
  BoxEnumeration(const LinearModel& model, const LagrangianBound& bound, Span<const Value> corner)
      : model_(model),
        gains_(bound.reduced_gains),
        d_(corner.size()),
        x_(model.columns.size()),
        room_(bound.room_at(corner)) {
    for (size_t i = 0; i < d_; ++i) {
      slacks_.push_back({model.constants[i] - corner[i], LinearModel::kNoBound});
    }
    for (size_t row = 0; row < model.lower.size(); ++row) {
      slacks_.push_back({-model.lower[row], model.upper[row]});
    }
    for (std::uint32_t column = 0; column < x_.size(); ++column) {
      for_each_entry(column, [](Slack& slack, Value coefficient) {
        (coefficient > 0 ? slack.below : slack.above) += std::abs(coefficient);
      });
      x_.set(column, gains_[column] > 0);
      price(column) <= room_ ? free_.push_back(column) : static_cast<void>(commit(column, 1));
    }
    std::stable_sort(free_.begin(), free_.end(),
                     [&](auto a, auto b) { return price(a) > price(b); });
  }

  BoxVerdict run(std::uint64_t max_nodes, const StopFlag& stop) {
    BoxVerdict verdict;
    bool alive = room_ >= 0 && std::all_of(slacks_.begin(), slacks_.end(), holds);
    std::vector<double> rooms(free_.size() + 1, room_);  // Per depth.
    for (size_t depth = 0; verdict.nodes < max_nodes; ++verdict.nodes) {
      stop.check();
      if (alive && depth == free_.size()) {
        verdict.solution.emplace(model_.num_variables);
        for (Variable v = 0; v < model_.num_variables; ++v) verdict.solution->set(v, x_[v]);
        break;
      }
      if (alive) {  // First the value that the reduced gain favours.
        rooms[depth + 1] = rooms[depth];
        alive = commit(free_[depth++], 1);
        continue;
      }
      if (depth == 0) {
        verdict.empty = true;
        break;
      }
      const std::uint32_t column = free_[depth - 1];
      commit(column, -1);
      const bool turns = x_[column] == (gains_[column] > 0) && price(column) <= rooms[depth - 1];
      x_.set(column, turns != (gains_[column] > 0));
      if (turns) {
        rooms[depth] = rooms[depth - 1] - price(column);
        alive = commit(column, 1);
      } else {
        --depth;
      }
    }
    return verdict;
  }

 private:
  /// How far a sum can still stay from each bound, if the open columns do their best for it.
  struct Slack {
    Value below;
    Value above;
  };

  static bool holds(const Slack& slack) { return slack.below >= 0 && slack.above >= 0; }
  double price(std::uint32_t column) const { return std::abs(gains_[column]); }

  /// The objectives count as the first rows.
  template <class Visit>
  void for_each_entry(std::uint32_t column, Visit visit) {
    for (size_t i = 0; i < d_; ++i) visit(slacks_[i], model_.gains[column * d_ + i]);
    for (const auto entry : model_.columns[column])
      visit(slacks_[d_ + entry.row], entry.coefficient);
  }

  /// Gives an open column its value in x_, or with a sign of -1 opens it again. Tells whether its
  /// rows can still hold.
  bool commit(std::uint32_t column, Value sign) {
    const bool value = x_[column];
    bool all = true;
    for_each_entry(column, [&](Slack& slack, Value coefficient) {
      ((coefficient > 0) == value ? slack.above : slack.below) -= sign * std::abs(coefficient);
      all &= holds(slack);
    });
    return all;
  }

  const LinearModel& model_;
  const std::vector<double>& gains_;
  size_t d_;
  Bits x_;
  double room_;
  std::vector<Slack> slacks_;
  std::vector<std::uint32_t> free_;  // The dearest first.
};

}  // namespace

BoxVerdict enumerate_box(const LinearModel& model, const LagrangianBound& bound,
                         Span<const Value> corner, std::uint64_t max_nodes, const StopFlag& stop) {
  return BoxEnumeration(model, bound, corner).run(max_nodes, stop);
}

}  // namespace hammingball
