#include "hammingball/exact/front_elimination.hpp"

#include <memory>

#include "hammingball/exact/front_algebra.hpp"

namespace hammingball {
namespace {

/// Partial solutions that share their parts. An origin is twice a node, plus 1 for the node's
/// mirror image. Node 0 is empty, node v + 1 sets variable v to 0, and the rest join two origins.
class Ancestry {
 public:
  static constexpr Origin kEmpty = 0;

  explicit Ancestry(size_t num_variables) : first_join_(num_variables + 1), blocks_(1) {}

  static Origin assignment(Variable variable, size_t value) {
    return 2 * (variable + 1) + static_cast<Origin>(value);
  }

  Origin join(SortedFront::Origins parts) {
    if (parts.first / 2 == 0) return parts.second;
    if (parts.second / 2 == 0) return parts.first;
    const size_t node = first_join_ + num_joins();
    if (node >= size_t{1} << 31U) {
      throw TooLargeError("variable elimination would form more than 2^31 partial solutions");
    }
    if (blocks_.back().size() == kJoinsPerBlock) blocks_.emplace_back().reserve(kJoinsPerBlock);
    blocks_.back().push_back(parts);
    return static_cast<Origin>(2 * node);
  }

  /// Sets the trail's variables as the origin says.
  void write(Origin origin, Trail& trail) {
    for (pending_.assign(1, origin); !pending_.empty();) {
      const Origin node = pending_.back() / 2;
      const Origin mirrored = pending_.back() % 2;
      pending_.pop_back();
      if (node >= first_join_) {
        const size_t index = node - first_join_;
        const auto [first, second] = blocks_[index / kJoinsPerBlock][index % kJoinsPerBlock];
        pending_.push_back(first ^ mirrored);
        pending_.push_back(second ^ mirrored);
      } else if (node != 0 && trail.solution()[node - 1] != (mirrored != 0)) {
        trail.flip(node - 1);
      }
    }
  }

  size_t bytes() const { return num_joins() * sizeof(SortedFront::Origins); }

 private:
  // The system gets blocks of 32 MiB back when a proof is given up. It may never get small ones.
  static constexpr size_t kJoinsPerBlock = size_t{1} << 22U;

  size_t num_joins() const { return (blocks_.size() - 1) * kJoinsPerBlock + blocks_.back().size(); }

  size_t first_join_;
  std::vector<std::vector<SortedFront::Origins>> blocks_;
  std::vector<Origin> pending_;
};

class FrontElimination {
 public:
  using Step = EliminationPlan::Step;

  FrontElimination(const EliminationPlan& plan, Budget& budget)
      : plan_(plan),
        budget_(budget),
        d_(plan.landscape().num_objectives()),
        ancestry_(plan.last_step()),
        messages_(plan.last_step()),
        memory_limit_(memory_limit()) {
    for (SortedFront* front : {&branches_[0], &branches_[1], &operand_, &result_}) {
      front->points.d = d_;
    }
  }

  void run(Archive& archive) {
    double cost_left = plan_.cost();
    budget_.expect(cost_left);
    for (Step step = 0; step < plan_.last_step(); ++step) {
      const double taken = eliminate(step);
      // Fronts mostly grow, so the steps to come will cost no less per assignment than this one.
      const auto cost = static_cast<double>(plan_.num_assignments(step));
      cost_left -= cost;
      budget_.expect(taken / cost * cost_left / 8);
    }
    gather(plan_.last_step());
    SortedFront& front = branches_[0];
    form_branch(plan_.last_step(), 0, Ancestry::kEmpty, front);

    const Landscape& landscape = plan_.landscape();
    Trail trail(landscape.num_variables());
    std::vector<double> point(d_);
    for (Slot slot = 0; slot < front.size(); ++slot) {
      ancestry_.write(front.origins[slot].first, trail);
      ancestry_.write(front.origins[slot].second, trail);
      for (size_t i = 0; i < d_; ++i) point[i] = landscape.to_point(i, front.points[slot][i]);
      archive.add(point.data(), &trail);
      budget_.spend_moves(static_cast<double>(landscape.num_variables()) / 4);
    }
  }

 private:
  struct Message {
    Ragged<Origin> origins;  // One row per entry.
    std::vector<double> coordinates;
    size_t bytes() const {
      constexpr size_t kOverhead = 400;  // Itself, and three allocations.
      return kOverhead + 4 * origins.size() + 4 * origins.items.size() + 8 * coordinates.size();
    }
  };

  /// On a symmetric landscape, the second half of a message mirrors the first and is not stored.
  size_t stored_entries(Step step) const {
    const size_t entries = plan_.num_assignments(step) / 2;
    return plan_.landscape().symmetric() ? (entries + 1) / 2 : entries;
  }

  /// Returns the moves of the budget that its fronts took.
  double eliminate(Step step) {
    gather(step);
    const double spent_before = budget_.moves_spent();
    auto message = std::make_unique<Message>();
    for (size_t entry = 0; entry < stored_entries(step); ++entry) {
      for (const size_t value : {0U, 1U}) {
        form_branch(step, 2 * entry + value, Ancestry::assignment(plan_.variable(step), value),
                    branches_[value]);
      }
      unite(branches_[0], branches_[1], result_, budget_);
      for (const auto& parts : result_.origins) {
        message->origins.items.push_back(ancestry_.join(parts));
      }
      message->origins.close_row();
      const auto& coordinates = result_.points.coordinates;
      message->coordinates.insert(message->coordinates.end(), coordinates.begin(),
                                  coordinates.end());
      check_memory(2 * message->bytes());
    }
    for (const Step child : plan_.children(step)) {
      message_bytes_ -= messages_[child]->bytes();
      messages_[child].reset();
    }
    message_bytes_ += message->bytes();
    messages_[step] = std::move(message);
    return budget_.moves_spent() - spent_before;
  }

  /// Evaluates the step's own terms on all its assignments.
  void gather(Step step) {
    const size_t count = plan_.num_assignments(step);
    const auto children = plan_.children(step);
    // The tables keep their room from step to step.
    scratch_bytes_ = std::max(scratch_bytes_, count * (8 * d_ + 5 + 4 * children.size()));
    check_memory(0);
    budget_.fill_with_zeros(own_values_, count * d_);
    const auto add_vector = [&](size_t assignment, const Value* vector) {
      for (size_t i = 0; i < d_; ++i) {
        own_values_[assignment * d_ + i] += static_cast<double>(vector[i]);
      }
    };
    plan_.for_each_table(step, entries_, budget_, [&](const Value* table, size_t /*size*/) {
      budget_.in_pieces(count, [&](size_t first, size_t end) {
        for (size_t a = first; a < end; ++a) add_vector(a, table + entries_[a] * d_);
      });
    });
    plan_.for_each_product(step, budget_, add_vector);
    violated_.assign(count, false);
    plan_.for_each_violation(
        step, budget_,
        [&](size_t assignment, size_t /*index*/, Value /*sum*/) { violated_[assignment] = true; });
    child_entries_.resize(children.size());
    for (size_t c = 0; c < children.size(); ++c) {
      plan_.index_child(step, children[c], child_entries_[c], budget_);
    }
  }

  /// The front that one assignment allows: its own values plus a point from each child.
  void form_branch(Step step, size_t assignment, Origin origin, SortedFront& branch) {
    branch.clear();
    if (violated_[assignment]) return;
    branch.push(&own_values_[assignment * d_], {origin, Ancestry::kEmpty});
    const auto children = plan_.children(step);
    for (size_t c = 0; c < children.size(); ++c) {
      for (auto& parts : branch.origins) parts.first = ancestry_.join(parts);
      load(children[c], child_entries_[c][assignment]);
      add(branch, operand_, result_, budget_);
      std::swap(branch, result_);
      budget_.spend_moves(0.5 + static_cast<double>(branch.size()) / 8);
      check_memory(0);
    }
  }

  void load(Step child, size_t entry) {
    const Message& message = *messages_[child];
    const Origin mirrored = entry >= stored_entries(child) ? 1 : 0;
    if (mirrored != 0) entry = 2 * stored_entries(child) - 1 - entry;
    const double* coordinates = message.coordinates.data();
    operand_.points.coordinates.assign(coordinates + message.origins.starts[entry] * d_,
                                       coordinates + message.origins.starts[entry + 1] * d_);
    operand_.origins.clear();
    for (const Origin origin : message.origins[entry]) {
      operand_.origins.emplace_back(origin ^ mirrored, Ancestry::kEmpty);
    }
  }

  void check_memory(size_t extra_bytes) const {
    const size_t bytes = message_bytes_ + scratch_bytes_ + ancestry_.bytes() + extra_bytes;
    if (bytes > memory_limit_) {
      require_memory(static_cast<double>(bytes), "the fronts of variable elimination");
    }
  }

  const EliminationPlan& plan_;
  Budget& budget_;
  size_t d_;
  Ancestry ancestry_;
  std::vector<std::unique_ptr<Message>> messages_;
  size_t message_bytes_ = 0;
  size_t scratch_bytes_ = 0;
  size_t memory_limit_;

  // Per assignment of the current step.
  std::vector<double> own_values_;
  std::vector<bool> violated_;
  std::vector<EliminationPlan::Entries> child_entries_;

  EliminationPlan::Entries entries_;
  std::array<SortedFront, 2> branches_{};
  SortedFront operand_{};
  SortedFront result_{};
};

}  // namespace

void eliminate_fronts(const EliminationPlan& plan, Archive& archive, Budget& budget) {
  FrontElimination(plan, budget).run(archive);
}

}  // namespace hammingball
