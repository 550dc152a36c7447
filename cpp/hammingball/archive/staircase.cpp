#include "hammingball/archive/staircase.hpp"

namespace hammingball {
namespace {

constexpr size_t kLongestRun = 64;

template <class Vector>
auto at(Vector& vector, size_t index) {
  return vector.begin() + static_cast<std::ptrdiff_t>(index);
}

}  // namespace

void Staircase::remove_covered(const Points& /*points*/, const double* point,
                               std::vector<Slot>& removed) {
  // The covered stairs are consecutive, and end at the last one whose x is no larger.
  for (size_t index = std::min(find_run(point[0]) + 1, runs_.size()); index-- > 0;) {
    Run& run = runs_[index];
    const size_t end = count_before(run, [&](const Stair& stair) { return stair.x <= point[0]; });
    size_t first = end;
    for (; first > 0 && run[first - 1].y <= point[1]; --first) {
      removed.push_back(run[first - 1].slot);
    }
    run.erase(at(run, first), at(run, end));
    if (run.empty()) {
      runs_.erase(at(runs_, index));
      last_x_.erase(at(last_x_, index));
    } else {
      last_x_[index] = run.back().x;
    }
    if (first > 0) return;
  }
}

void Staircase::insert(const Points& points, Slot slot) {
  const Stair stair{points[slot][0], points[slot][1], slot};
  if (runs_.empty()) {
    runs_.emplace_back();
    last_x_.push_back(stair.x);
  }
  const size_t index = std::min(find_run(stair.x), runs_.size() - 1);
  Run& run = runs_[index];
  run.insert(at(run, find_stair(run, stair.x)), stair);
  last_x_[index] = run.back().x;
  if (run.size() < kLongestRun) return;
  Run upper(at(run, kLongestRun / 2), run.end());
  run.resize(kLongestRun / 2);
  last_x_.insert(at(last_x_, index), run.back().x);
  runs_.insert(at(runs_, index + 1), std::move(upper));
}

void Staircase::renumber(const std::vector<Slot>& new_slots) {
  for (Run& run : runs_) {
    for (Stair& stair : run) stair.slot = new_slots[stair.slot];
    const auto dropped = [](const Stair& stair) { return stair.slot == kNoSlot; };
    run.erase(std::remove_if(run.begin(), run.end(), dropped), run.end());
  }
  runs_.erase(
      std::remove_if(runs_.begin(), runs_.end(), [](const Run& run) { return run.empty(); }),
      runs_.end());
  last_x_.clear();
  for (const Run& run : runs_) last_x_.push_back(run.back().x);
}

double Staircase::hypervolume(const double* reference, std::array<double, 2> units) const {
  double area = 0;
  double left = reference[0];
  for (const Run& run : runs_) {
    for (const Stair& stair : run) {
      if (stair.x <= left || stair.y <= reference[1]) continue;
      area += (stair.x - left) / units[0] * ((stair.y - reference[1]) / units[1]);
      left = stair.x;
    }
  }
  return area;
}

}  // namespace hammingball
