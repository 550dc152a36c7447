#include "hammingball/exact/front_algebra.hpp"

#include <numeric>

#include "hammingball/support/memory.hpp"

namespace hammingball {
namespace {

/// Calls keep(front, slot) on the points of both fronts, in falling lexicographic order.
template <class Keep>
void merge(const SortedFront& a, const SortedFront& b, Keep keep) {
  for (Slot i = 0, j = 0; i < a.size() || j < b.size();) {
    if (i == a.size() || (j < b.size() && precedes(b.points[j], a.points[i], a.points.d))) {
      keep(b, j++);
    } else {
      keep(a, i++);
    }
  }
}

/// A front split in halves again and again, with the ideal point of each part.
class Halves {
 public:
  explicit Halves(const Points& points)
      : points_(points), slots_(points.size()), ideals_{points.d, {}} {
    std::iota(slots_.begin(), slots_.end(), 0);
    build(1, 0, slots_.size());
  }

  /// Calls visit(slot) on each point, except in the parts whose ideal is `hopeless`.
  template <class Hopeless, class Visit>
  void search(Hopeless& hopeless, Visit& visit, Slot node, size_t first, size_t end) const {
    if (end - first <= kLeafSize) {
      for (size_t i = first; i < end; ++i) visit(slots_[i]);
    } else if (!hopeless(ideals_[node])) {
      search(hopeless, visit, 2 * node, first, (first + end) / 2);
      search(hopeless, visit, 2 * node + 1, (first + end) / 2, end);
    }
  }

 private:
  static constexpr size_t kLeafSize = 3;

  void build(Slot node, size_t first, size_t end) {
    if (end - first <= kLeafSize) return;
    const size_t d = points_.d;
    ideals_.coordinates.resize(std::max(ideals_.coordinates.size(), (node + 1) * d));
    Slot* const slots = slots_.data();
    const auto by = [&](size_t i) {
      return [this, i](Slot x, Slot y) {
        return std::pair(points_[x][i], x) < std::pair(points_[y][i], y);
      };
    };
    size_t widest = 0;
    double widest_extent = -1;
    for (size_t i = 0; i < d; ++i) {
      const auto [least, most] = std::minmax_element(slots + first, slots + end, by(i));
      ideals_.coordinates[node * d + i] = points_[*most][i];
      const double extent = points_[*most][i] - points_[*least][i];
      if (node == 1) extents_.push_back(extent + 1);
      if (extent / extents_[i] > widest_extent) {
        widest = i;
        widest_extent = extent / extents_[i];
      }
    }
    std::sort(slots + first, slots + end, by(widest));
    build(2 * node, first, (first + end) / 2);
    build(2 * node + 1, (first + end) / 2, end);
  }

  const Points& points_;
  std::vector<Slot> slots_;
  Points ideals_;  // Node i has the children 2 i and 2 i + 1.
  std::vector<double> extents_;
};

void add_large(const SortedFront& a, const SortedFront& b, SortedFront& result, Budget& budget) {
  const size_t d = a.points.d;
  const Halves halves(b.points);
  Front front(d);
  std::vector<SortedFront::Origins> origins;
  std::vector<double> sum(d);
  Slot hint = 0;
  Slot i = 0;
  const auto hopeless = [&](const double* point) {
    budget.spend_moves(1);
    for (size_t k = 0; k < d; ++k) sum[k] = a.points[i][k] + point[k];
    return front.covers(sum.data(), hint);
  };
  const auto visit = [&](Slot j) {
    if (hopeless(b.points[j])) return;
    front.insert(sum.data());
    origins.emplace_back(a.origins[i].first, b.origins[j].first);
    if (origins.size() % 4096 == 0) {
      require_memory(static_cast<double>(origins.size() * 48 * d), "a sum of fronts");
    }
  };
  // Coarse to fine, so that a rough version of the whole front is there early to prune with.
  for (Slot stride = Slot{1} << 31U; stride > 0; stride /= 2) {
    for (size_t next = stride - 1; next < a.size(); next += 2 * size_t{stride}) {
      i = static_cast<Slot>(next);
      halves.search(hopeless, visit, 1, 0, b.size());
    }
  }
  for (const Slot slot : front.sorted_slots()) result.push(front[slot], origins[slot]);
}

}  // namespace

void unite(const SortedFront& a, const SortedFront& b, SortedFront& result, Budget& budget) {
  // In this order only an earlier point can cover a later one, so the first objective is settled.
  const size_t d = a.points.d;
  result.clear();
  if (d == 2 || a.size() + b.size() <= 32) {
    merge(a, b, [&](const SortedFront& from, Slot slot) {
      const auto size = static_cast<Slot>(result.size());
      for (Slot kept = d == 2 && size > 0 ? size - 1 : 0; kept < size; ++kept) {
        if (covers(result.points[kept] + 1, from.points[slot] + 1, d - 1)) return;
      }
      result.push(from.points[slot], from.origins[slot]);
    });
    budget.spend_moves(1 + static_cast<double>(a.size() + b.size()) / 4);
    return;
  }
  Front rest(d - 1);
  Slot hint = 0;
  merge(a, b, [&](const SortedFront& from, Slot slot) {
    budget.spend_moves(static_cast<double>(d));
    if (rest.covers(from.points[slot] + 1, hint)) return;
    rest.insert(from.points[slot] + 1);
    result.push(from.points[slot], from.origins[slot]);
  });
}

void add(const SortedFront& a, const SortedFront& b, SortedFront& result, Budget& budget) {
  result.clear();
  if (a.size() > 1 && b.size() > 1) {
    a.size() <= b.size() ? add_large(a, b, result, budget) : add_large(b, a, result, budget);
    return;
  }
  // Adding one point keeps both the order and the dominance.
  const size_t d = a.points.d;
  for (Slot i = 0; i < a.size(); ++i) {
    for (Slot j = 0; j < b.size(); ++j) {
      for (size_t k = 0; k < d; ++k) {
        result.points.coordinates.push_back(a.points[i][k] + b.points[j][k]);
      }
      result.origins.emplace_back(a.origins[i].first, b.origins[j].first);
    }
  }
}

}  // namespace hammingball
