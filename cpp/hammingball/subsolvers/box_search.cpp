#include "hammingball/subsolvers/box_search.hpp"

#include "hammingball/exact/branch_and_bound.hpp"
#include "hammingball/subsolvers/exchange.hpp"

namespace hammingball {
namespace {

class BoxSearch final : public Subsolver {
 public:
  std::string name() const override { return "branch_and_bound"; }
  bool settles_boxes() const override { return true; }

  Outlook work(Exchange& exchange, Seconds time) override {
    if (!exchange.has_few_rows()) return {Prospect::kFinished};
    const auto points = static_cast<double>(exchange.num_points());
    if (points * kSecondsPerPoint > exchange.length() && !exchange.wants_proof())
      return {Prospect::kDoubtful, 0, true};
    const Seconds end = exchange.now() + time;
    if (!exchange.catch_up(time)) return {Prospect::kDoubtful};
    if (!search_) search_.emplace(*exchange.model(), exchange.extents(), exchange.stop_flag());
    if (queue_.empty() && !box_) {
      queue_ = exchange.next_boxes(SearchRegion::Method::kOwnBranching, kShareInBatch);
      if (queue_.empty() || queue_.back().attempts >= kMostAttempts) return {Prospect::kFinished};
    }
    std::vector<std::vector<Value>> empty;
    bool has_branched = false;
    while (exchange.now() < end && (box_ || begin_next(exchange))) {
      const BoxVerdict& verdict = search_for_a_moment(exchange);
      if (verdict.solution) exchange.offer(*verdict.solution, {});
      if (verdict.empty) {
        empty.push_back(std::move(box_->corner));
        has_branched |= verdict.nodes > 1;
      }
      if (verdict.solution || verdict.empty || is_too_hard()) box_.reset();
    }
    exchange.close_each(std::move(empty), has_branched ? Proof::kMip : Proof::kDuals);
    return {Prospect::kDoubtful};
  }

 private:
  // Choosing boxes and closing them takes a pass over all, so it is done for many at once.
  static constexpr double kShareInBatch = 1.0 / 16;
  static constexpr Seconds kSecondsPerPoint = 1e-3;  // Hardly any proof takes less.
  static constexpr size_t kMostAttempts = 12;
  static constexpr size_t kBytesOfBases = 100'000'000;

  bool begin_next(const Exchange& exchange) {
    while (!queue_.empty() && exchange.is_covered(queue_.back().corner)) queue_.pop_back();
    if (queue_.empty()) return false;
    box_ = std::move(queue_.back());
    queue_.pop_back();
    search_->begin(box_->corner);
    allowance_ = exchange.parameters().box_own_seconds;
    for (size_t i = 0; i < box_->attempts; ++i) allowance_ *= exchange.parameters().box_growth;
    return true;
  }

  const BoxVerdict& search_for_a_moment(Exchange& exchange) {
    constexpr std::uint64_t kEntries = 100'000;
    const std::uint64_t before = search_->entries_read();
    const BoxVerdict* verdict = &search_->step();
    while (!verdict->solution && !verdict->empty && search_->entries_read() < before + kEntries)
      verdict = &search_->step();
    const Seconds cost = seconds_of_entries(static_cast<double>(search_->entries_read() - before));
    allowance_ -= cost;
    exchange.charge(cost);
    return *verdict;
  }

  bool is_too_hard() const {
    return allowance_ < 0 || search_->bytes_of_bases() > std::min(kBytesOfBases, memory_limit_);
  }

  size_t memory_limit_ = memory_limit();
  std::optional<BranchAndBound> search_;
  std::vector<SearchRegion::Box> queue_;
  std::optional<SearchRegion::Box> box_;  // Its search goes on in the next task.
  Seconds allowance_ = 0;                 // What is left of this attempt.
};

}  // namespace

std::unique_ptr<Subsolver> box_search_subsolver() { return std::make_unique<BoxSearch>(); }

}  // namespace hammingball
