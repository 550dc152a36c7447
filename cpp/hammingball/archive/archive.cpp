#include "hammingball/archive/archive.hpp"

#include <cassert>
#include <cmath>
#include <stdexcept>

namespace hammingball {
namespace {

// Garbage below these sizes is not worth a compaction.
constexpr size_t kSpareSlots = 1024;
constexpr size_t kSpareWords = 1 << 18;

}  // namespace

Archive::Archive(const Points& points, Journal journal)
    : front_(points.d),
      journal_(std::move(journal)),
      words_after_compaction_(journal_.num_words()) {
  const auto& numbers = points.coordinates;
  if (points.size() != journal_.size() ||
      !std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); })) {
    throw std::invalid_argument("the stored points are inconsistent");
  }
  for (Slot slot = 0; slot < points.size(); ++slot) {
    if (!covers(points[slot])) front_.insert(points[slot]);
    if (size() != slot + 1) throw std::invalid_argument("a stored point dominates another");
    serials_.push_back(next_serial_++);
  }
}

void Archive::set_bounds(size_t max_points, size_t max_solution_bytes, IsLate is_late) {
  is_late_ = std::move(is_late);
  max_points_ = std::min<size_t>(max_points, kNoSlot / 4);
  max_words_ = max_solution_bytes / sizeof(std::uint32_t);
  only_successors_ = false;
  if (size() > max_points_) thin(max_points_);
}

void Archive::set_floor(std::vector<double> floor) {
  floor_ = std::move(floor);
  has_reached_floor_ = false;
  if (!floor_.empty()) keep_above_floor();
}

void Archive::keep_above_floor() {
  std::vector<Slot> below;
  for (Slot slot = 0; slot < front_.num_slots(); ++slot) {
    if (front_.alive(slot) && !reaches_floor(front_[slot])) below.push_back(slot);
  }
  has_reached_floor_ = below.size() < size();
  if (has_reached_floor_) remove(below);
}

void Archive::lift_bounds() {
  set_floor({});
  grid_ = {};
  thinned_ = false;
  set_bounds(kNoSlot, std::numeric_limits<size_t>::max());
}

void Archive::admit_only_successors() {
  const bool thinned = thinned_;
  lift_bounds();
  thinned_ = thinned;
  only_successors_ = true;
}

bool Archive::add_uncovered(const double* point, Trail* trail) {
  if (excludes(point)) return false;
  if (only_successors_) {
    const size_t before = size();
    front_.remove_covered(point);
    if (size() == before) return false;
  }
  const bool is_first_above = !floor_.empty() && !has_reached_floor_ && reaches_floor(point);
  if (!is_first_above && grid_.active() && !grid_.admit(front_, point)) return false;
  front_.insert(point);
  file_solution(trail);
  if (is_first_above) keep_above_floor();
  enforce_bounds();
  return true;
}

void Archive::file_solution(Trail* trail) {
  journal_.append(trail);
  serials_.push_back(next_serial_++);
}

void Archive::enforce_bounds() {
  if (size() > max_points_) thin(max_points_ - max_points_ / 8);
  // Waiting until the garbage matches what is alive keeps the cost per report constant.
  if (front_.num_slots() > 2 * size() + kSpareSlots ||
      journal_.num_words() > 2 * words_after_compaction_ + kSpareWords) {
    compact();
    if (journal_.num_words() > max_words_) {
      max_points_ = std::max(size() / 2, front_.num_objectives() + 1);
      thin(max_points_);
    }
  }
}

void Archive::thin(size_t target) {
  grid_.thin(front_, target, is_late_);
  thinned_ = true;
  compact();
}

void Archive::compact() {
  if (front_.num_slots() != size()) {
    const std::vector<Slot> new_slots = front_.compact();
    Journal living;
    Journal::Reader reader(journal_);
    for (Slot slot = 0; slot < new_slots.size(); ++slot) {
      if (new_slots[slot] == kNoSlot) continue;
      living.append(journal_.has_solution(slot) ? &reader.seek(slot) : nullptr);
      serials_[new_slots[slot]] = serials_[slot];
    }
    serials_.resize(size());
    journal_ = std::move(living);
    grid_.renumber(new_slots);
  }
  words_after_compaction_ = journal_.num_words();
}

void Archive::merge(const Archive& other, const IsLate& is_late, std::uint64_t first_serial) {
  Journal::Reader reader(other.journal_);
  for (Slot slot = other.first_since(first_serial); slot < other.front_.num_slots(); ++slot) {
    if (slot % 16 == 15 && is_late && is_late()) return;
    if (!other.front_.alive(slot) || covers(other.front_[slot])) continue;
    add_uncovered(other.front_[slot],
                  other.journal_.has_solution(slot) ? &reader.seek(slot) : nullptr);
  }
}

void Archive::merge(const Parcel& parcel, const IsLate& is_late) {
  Journal::Reader reader(parcel.journal);
  for (Slot slot = 0; slot < parcel.points.size(); ++slot) {
    if (slot % 16 == 15 && is_late && is_late()) return;
    if (!covers(parcel.points[slot])) add_uncovered(parcel.points[slot], &reader.seek(slot));
  }
}

Parcel Archive::pack(std::uint64_t first_serial,
                     const std::function<bool(const double*)>& wanted) const {
  Parcel parcel{{front_.num_objectives(), {}}, {}};
  std::vector<double>& coordinates = parcel.points.coordinates;
  Journal::Reader reader(journal_);
  for (Slot slot = first_since(first_serial); slot < front_.num_slots(); ++slot) {
    if (!front_.alive(slot) || !journal_.has_solution(slot) || !wanted(front_[slot])) continue;
    coordinates.insert(coordinates.end(), front_[slot], front_[slot] + parcel.points.d);
    parcel.journal.append(&reader.seek(slot));
  }
  return parcel;
}

Archive::Sifting Archive::sift(const std::vector<Archive>& others, size_t index) const {
  const Front& own = others[index].front_;
  Sifting result;
  std::vector<Slot> covers(others.size());
  for (Slot slot = 0; slot < own.num_slots(); ++slot) {
    bool joins = own.alive(slot);
    for (size_t i = 0; joins && i < others.size(); ++i) {
      const Front& rival = others[i].front_;
      if (i == index || !rival.covers(own[slot], covers[i])) continue;
      joins = i > index && rival.alive(covers[i]) &&
              std::equal(own[slot], own[slot] + own.num_objectives(), rival[covers[i]]);
    }
    if (!joins) continue;
    [[maybe_unused]] Slot hint = 0;
    assert(!front_.covers(own[slot], hint));
    result.joining.push_back(slot);
    front_.find_covered(own[slot], result.displaced);
  }
  return result;
}

void Archive::merge_sifted(const std::vector<Archive>& others,
                           const std::vector<Sifting>& siftings) {
  for (size_t i = 0; i < others.size(); ++i) {
    for (const Slot slot : siftings[i].displaced) front_.condemn(slot);
    Journal::Reader reader(others[i].journal_);
    for (const Slot slot : siftings[i].joining) {
      front_.append(others[i].front_[slot]);
      file_solution(others[i].journal_.has_solution(slot) ? &reader.seek(slot) : nullptr);
    }
  }
  enforce_bounds();
}

void Archive::remove(const std::vector<Slot>& slots) {
  if (slots.empty()) return;
  grid_ = {};  // Its extremes may be among them.
  for (const Slot slot : slots) front_.condemn(slot);
  compact();
}

Slot Archive::first_since(std::uint64_t serial) const {
  auto slot = static_cast<Slot>(std::lower_bound(serials_.begin(), serials_.end(), serial) -
                                serials_.begin());
  while (slot < front_.num_slots() && !front_.alive(slot)) ++slot;
  return slot < front_.num_slots() ? slot : kNoSlot;
}

}  // namespace hammingball
