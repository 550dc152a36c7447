#include "hammingball/exact/search_region.hpp"

#include <tuple>

namespace hammingball {
namespace {

/// Whether no value of the corner exceeds the point's by more than `margin`.
bool reaches(Span<const Value> point, const std::vector<Value>& corner, Value margin) {
  for (size_t i = 0; i < corner.size(); ++i) {
    if (corner[i] > point[i] + margin) return false;
  }
  return true;
}

Wide room_within(Span<const Value> normal, Wide height, const std::vector<Value>& corner) {
  for (size_t i = 0; i < normal.size(); ++i) height -= Wide{normal[i]} * corner[i];
  return height;
}

/// The objective in which the rival's corner is above the parent's, if there is just one.
std::optional<size_t> only_excess(const std::vector<Value>& rival,
                                  const std::vector<Value>& parent) {
  std::optional<size_t> found;
  for (size_t i = 0; i < rival.size(); ++i) {
    if (rival[i] <= parent[i]) continue;
    if (found) return std::nullopt;
    found = i;
  }
  return found;
}

}  // namespace

SearchRegion::SearchRegion(std::vector<Value> floor, std::vector<double> extents)
    : extents_(std::move(extents)), boxes_{{std::move(floor)}}, points_(extents_.size()) {}

template <class Test>
size_t SearchRegion::close_if(Test is_empty) {
  const size_t before = boxes_.size();
  boxes_.erase(std::remove_if(boxes_.begin(), boxes_.end(), is_empty), boxes_.end());
  return before - boxes_.size();
}

size_t SearchRegion::add_point(Span<const Value> point, const StopFlag& stop) {
  const std::vector<double> coordinates(point.begin(), point.end());
  if (is_lost_ || points_.covers(coordinates.data(), hint_)) return point.size();
  points_.insert(coordinates.data());

  std::vector<const Box*> parents;
  std::vector<const Box*> rivals;
  for (const Box& box : boxes_) {
    if (!reaches(point, box.corner, 1)) continue;
    rivals.push_back(&box);
    if (reaches(point, box.corner, 0)) parents.push_back(&box);
  }
  // A child has one value raised past the point. It lies within any rival that is above its parent
  // in that value alone.
  std::vector<Box> children;
  for (const Box* parent : parents) {
    stop.check();
    std::vector<bool> is_needed(point.size(), true);
    for (const Box* rival : rivals) {
      if (const auto objective = only_excess(rival->corner, parent->corner))
        is_needed[*objective] = false;
    }
    for (size_t i = 0; i < point.size(); ++i) {
      if (!is_needed[i]) continue;
      Box child{parent->corner};
      child.corner[i] = point[i] + 1;
      bool is_open = true;
      for (size_t cut = 0; is_open && cut < cuts_.size(); ++cut) is_open = !is_cut_off(child, cut);
      if (is_open) children.push_back(std::move(child));
    }
    if (children.size() > kMostBoxes) break;
  }
  const size_t comparisons =
      point.size() * (boxes_.size() + parents.size() * (rivals.size() + cuts_.size()));
  if (parents.empty() || boxes_.size() - parents.size() + children.size() > kMostBoxes) {
    lose();
    return comparisons;
  }
  close_if([&](const Box& box) { return reaches(point, box.corner, 0); });
  std::move(children.begin(), children.end(), std::back_inserter(boxes_));
  return comparisons;
}

void SearchRegion::lose() {
  is_lost_ = true;
  boxes_.clear();
}

void SearchRegion::add_cut(std::vector<Value> normal, Wide height) {
  double extent = 1;
  for (size_t i = 0; i < normal.size(); ++i) extent += static_cast<double>(normal[i]) * extents_[i];
  cuts_.push_back({std::move(normal), height, extent});
  std::vector<Box> open;
  for (Box& box : boxes_) {
    if (!is_cut_off(box, cuts_.size() - 1)) open.push_back(std::move(box));
  }
  boxes_ = std::move(open);
}

bool SearchRegion::is_cut_off(Box& box, size_t cut) const {
  const auto& [normal, height, extent] = cuts_[cut];
  const Wide room = room_within(normal, height, box.corner);
  if (const double relative = static_cast<double>(room) / extent; relative < box.room) {
    box.room = relative;
    box.tightest_cut = cut;
  }
  return room < 0;
}

size_t SearchRegion::close_beyond(Span<const Value> normal, Wide height) {
  return close_if([&](const Box& box) { return room_within(normal, height, box.corner) < 0; });
}

size_t SearchRegion::close(Span<const Value> corner) {
  return close_if([&](const Box& box) {
    return std::equal(corner.begin(), corner.end(), box.corner.begin(), std::less_equal<>());
  });
}

size_t SearchRegion::close_each(std::vector<std::vector<Value>> corners) {
  if (corners.empty()) return 0;
  std::sort(corners.begin(), corners.end());
  return close_if([&](const Box& box) {
    return std::binary_search(corners.begin(), corners.end(), box.corner);
  });
}

void SearchRegion::close_all() {
  is_lost_ = false;
  boxes_.clear();
}

SearchRegion::Box SearchRegion::choose(Method method) {
  const auto way = static_cast<size_t>(method);
  // A solver that keeps its state does best on a box near the last one.
  Box* chosen = &*std::min_element(boxes_.begin(), boxes_.end(), [&](const Box& a, const Box& b) {
    return std::tie(a.attempts[way], b.corner) < std::tie(b.attempts[way], a.corner);
  });
  if (method == Method::kBranching) {
    std::vector<std::pair<double, size_t>> by_room;
    for (size_t i = 0; i < boxes_.size(); ++i) {
      if (boxes_[i].attempts[way] == chosen->attempts[way])
        by_room.emplace_back(-boxes_[i].room, i);
    }
    // The roomiest may gain most, and a middling one tells what a proof would cost.
    const auto place =
        by_room.begin() + static_cast<std::ptrdiff_t>(choices_++ % 2 * (by_room.size() / 2));
    std::nth_element(by_room.begin(), place, by_room.end());
    chosen = &boxes_[place->second];
  }
  Box before = *chosen;
  ++chosen->attempts[way];
  return before;
}

std::vector<SearchRegion::Box> SearchRegion::choose_many(Method method, double share) {
  const auto way = static_cast<size_t>(method);
  std::vector<Box*> least_tried;
  for (Box& box : boxes_) {
    if (!least_tried.empty() && box.attempts[way] < least_tried[0]->attempts[way])
      least_tried.clear();
    if (least_tried.empty() || box.attempts[way] == least_tried[0]->attempts[way])
      least_tried.push_back(&box);
  }
  const auto count = static_cast<size_t>(share * static_cast<double>(boxes_.size())) + 1;
  std::vector<Box> chosen;
  for (size_t i = 0; i < least_tried.size(); i += least_tried.size() / count + 1) {
    chosen.push_back(*least_tried[i]);
    ++least_tried[i]->attempts[way];
  }
  std::sort(chosen.begin(), chosen.end(),
            [](const Box& a, const Box& b) { return a.corner < b.corner; });
  return chosen;
}

}  // namespace hammingball
