// The parts that share out time, measure gain and keep the open boxes.
#include <iostream>

#include "expect.hpp"
#include "family.hpp"
#include "hammingball/exact/search_region.hpp"
#include "hammingball/run/gain_meter.hpp"
#include "hammingball/run/resumable.hpp"
#include "hammingball/schedule/ladder.hpp"
#include "hammingball/schedule/milestones.hpp"

namespace hammingball {
namespace {

void check_allocator() {
  const Parameters parameters;
  Allocator allocator(3, parameters);
  const auto play = [&](std::array<double, 3> rates, Seconds until) {
    constexpr std::array<Seconds, 3> kLengths{0.001, 0.03, 0.01};
    while (allocator.spent(0) + allocator.spent(1) + allocator.spent(2) < until) {
      const size_t arm = allocator.next();
      allocator.record(arm, {rates[arm] * kLengths[arm], kLengths[arm]});
    }
  };
  play({2, 1, 0}, 20);
  const std::array<double, 3> shares{0.05 + 0.85 * 0.8, 0.05 + 0.85 * 0.2, 0.05};
  for (size_t arm = 0; arm < 3; ++arm)
    expect(std::abs(allocator.spent(arm) / 20 - shares[arm]) < 0.01,
           "time follows the floors and the squared rates");
  play({0, 0, 1}, 60);
  expect(allocator.share(2) > 0.85, "an arm that begins to pay takes over");
  play({0, 0, 0}, 200);
  expect(std::abs(allocator.share(2) - 1.0 / 3) < 1e-9, "when nothing pays, the priors return");
  allocator.retire(2);
  const Seconds spent = allocator.spent(2);
  play({0, 0, 1}, 210);
  expect(
      allocator.spent(2) == spent && std::abs(allocator.share(0) + allocator.share(1) - 1) < 1e-9,
      "a retired arm gets nothing");

  Allocator parts(2, parameters);
  for (const Seconds round : {1.0, 4.0, 16.0})
    parts.record_together({{0.1 * round, 0.03 * round}, {0.1 * round, 0.97 * round}});
  expect(parts.share(0) > 0.9, "a long turn does not hide that a short one gained faster");

  Ladder ladder(1, 27, parameters);
  int nines = 0;
  for (int turn = 0; turn < 100; ++turn) {
    nines += ladder.count() == 9 ? 1 : 0;
    ladder.record({ladder.count() == 9 ? 1.0 : 0.0, 1});
  }
  expect(nines > 80, "a ladder stays on the rung that pays");
}

void check_milestones() {
  const Parameters parameters;
  for (const Seconds end : {0.7, 60.0, 1e6}) {
    Seconds last = next_milestone(0.001, end, parameters);
    expect(last <= 0.006, "the first milestone comes soon");
    while (last < end) {
      const Seconds next = next_milestone(0.98 * last, end, parameters);
      expect(next == 4 * last, "each milestone is four times the last");
      last = next;
    }
    expect(last == end, "the last milestone is the end of the run");
  }
}

void check_gain_meter() {
  const auto landscape = Family(100, 2, 100).tables(2, 5).build();
  const Parameters parameters;
  Random random(0);
  GainMeter meter(*landscape, parameters, false, random);
  Front front(2);
  const auto add_arc = [&](double radius) {
    for (int step = 0; step <= 50; ++step) {
      const double angle = std::acos(0.0) * step / 50;
      const std::vector<Value> values{
          static_cast<Value>(landscape->mean(0) + radius * std::cos(angle)),
          static_cast<Value>(landscape->mean(1) + radius * std::sin(angle))};
      front.insert(landscape->to_point(values).data());
      meter.add(values.data());
    }
    return front.hypervolume(landscape->mean_point().data());
  };
  meter.take_front(front, random);
  const double inner = add_arc(2000);
  meter.take_front(front, random);
  const double before = meter.total();
  const double truth = 1 - inner / add_arc(2100);
  expect(std::abs((meter.total() - before) / truth - 1) < 0.1,
         "the gain is about the share of hypervolume added");
}

/// Tells whether any box was left to close.
bool check_search_region(size_t d, Random& random) {
  constexpr Value kSide = 5;
  SearchRegion region(std::vector<Value>(d), std::vector<double>(d, 1));
  const auto draw = [&] {
    std::vector<Value> values(d);
    for (Value& value : values) value = static_cast<Value>(random.below(kSide));
    return values;
  };
  const auto covers = [](const std::vector<Value>& point, const std::vector<Value>& other) {
    return std::equal(point.begin(), point.end(), other.begin(), std::greater_equal<>());
  };
  const std::vector<Value> normal = draw();
  const auto height = [&](const std::vector<Value>& values) {
    return std::inner_product(normal.begin(), normal.end(), values.begin(), Value{0});
  };
  const Value bound = height(std::vector<Value>(d, 3));
  std::vector<std::vector<Value>> points;
  for (int count = 0; count < 12; ++count) {
    if (count == 6) region.add_cut(normal, bound);
    if (auto point = draw(); height(point) <= bound)
      region.add_point(points.emplace_back(point), StopFlag::never());
  }
  std::vector<std::vector<Value>> boxes;
  boxes.reserve(region.size());
  for (size_t box = 0; box < region.size(); ++box)
    boxes.emplace_back(region.corner(box).begin(), region.corner(box).end());
  for (int probe = 0; probe < 200; ++probe) {
    const std::vector<Value> values = draw();
    const bool known = std::any_of(points.begin(), points.end(),
                                   [&](const auto& point) { return covers(point, values); });
    const bool open = std::any_of(boxes.begin(), boxes.end(),
                                  [&](const auto& box) { return covers(values, box); });
    expect(height(values) > bound || open != known, "the boxes hold just what no point covers");
  }
  for (const auto& box : boxes) {
    const auto holds_it = [&](const auto& other) { return covers(box, other); };
    expect(std::count_if(boxes.begin(), boxes.end(), holds_it) == 1, "no box lies within another");
    expect(height(box) <= bound, "no box lies beyond a cut");
  }
  if (boxes.empty()) return false;
  const std::vector<Value>& corner = boxes[0];
  expect(region.close_each({corner}) == 1 && !region.is_open(corner), "just that box is closed");
  while (region.size() != 0) {
    const auto box = region.choose(SearchRegion::Method::kBranching);
    expect(region.close(box.corner) == 1, "an open box can be closed");
  }
  expect(region.is_empty(), "with all boxes closed the region is empty");
  region.add_point(corner, StopFlag::never());
  expect(!region.is_empty(), "a solution in a closed box ends all hope of a proof");
  return true;
}

void check_overflow(Random& random) {
  constexpr size_t kObjectives = 100;
  SearchRegion region(std::vector<Value>(kObjectives), std::vector<double>(kObjectives, 1));
  std::vector<Value> point(kObjectives);
  for (int count = 0; count < 4; ++count) {
    for (Value& value : point) value = static_cast<Value>(1 + random.below(1000));
    region.add_point(point, StopFlag::never());
  }
  expect(region.is_lost() && !region.is_empty(),
         "boxes in many objectives overflow rather than multiply");
}

void check_resumable() {
  Run run({std::nullopt, 1000}, 0, {});
  int done = 0;
  const auto count = [&](Budget& budget) {
    const MemoryCap cap(1000);
    for (expect(memory_limit() == 1000, "a cap lowers the limit");; ++done) budget.spend_moves(1);
  };
  {
    Resumable work(Budget::share_of(run, 1), count);
    expect(work.resume(seconds_of_moves(100)) == seconds_of_moves(100) && done == 99,
           "a slice ends on time");
    expect(memory_limit() > 1000, "a cap holds for its own thread only");
  }
  expect(done == 99, "work that is not done is unwound");
  Resumable work(Budget::share_of(run, 0.5), count);
  while (!work.is_finished()) work.resume(seconds_of_moves(70));
  expect(done == 99 + 499, "slices add up to the budget");
}

}  // namespace
}  // namespace hammingball

int main() try {
  hammingball::check_allocator();
  hammingball::check_milestones();
  hammingball::check_gain_meter();
  hammingball::Random random(0);
  int with_boxes = 0;
  for (size_t trial = 0; trial < 100; ++trial)
    with_boxes += hammingball::check_search_region(1 + trial % 4, random) ? 1 : 0;
  hammingball::expect(with_boxes >= 20, "enough regions have boxes to close");
  hammingball::check_overflow(random);
  hammingball::check_resumable();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
