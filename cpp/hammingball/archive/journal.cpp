#include "hammingball/archive/journal.hpp"

#include <atomic>
#include <cstring>
#include <stdexcept>

#include "hammingball/support/limits.hpp"

namespace hammingball {
namespace {

/// Unique in the process. Each thread takes a range, so that threads do not contend.
std::uint64_t new_stamp() {
  static std::atomic<std::uint64_t> next_range{1};
  thread_local std::uint64_t stamp = 0;
  if (stamp % (1U << 20U) == 0) stamp = next_range++ << 20U;
  return stamp++;
}

}  // namespace

void Journal::append(Trail* trail) {
  if (trail == nullptr) {
    close_record(Kind::kNoSolution);
    return;
  }
  const Bits& solution = trail->solution();
  if (num_variables() != 0 && append_flips(*trail)) {
    close_record(Kind::kFlips);
  } else {
    last_ = solution;
    words_.resize(begin(size()) + snapshot_words());
    std::memcpy(&words_[begin(size())], solution.words().data(), 4 * snapshot_words());
    close_record(Kind::kSnapshot);
  }
  trail->stamp_ = stamp_ = new_stamp();
  trail->num_flips_ = 0;
}

/// False if a snapshot is better.
bool Journal::append_flips(const Trail& trail) {
  const Bits& solution = trail.solution();
  const size_t limit = words_.size() + snapshot_words();
  const auto note = [&](Variable variable) {
    if (words_.size() == limit || last_[variable] == solution[variable]) return;
    last_.flip(variable);
    words_.push_back(variable);
  };
  if (stamp_ != 0 && trail.stamp_ == stamp_ && trail.num_flips_ <= trail.flips_.size()) {
    std::for_each_n(trail.flips_.begin(), trail.num_flips_, note);
  } else {
    solution.for_each_difference(last_, note);
  }
  return words_.size() < limit && flips_since_snapshot_ < num_variables();
}

void Journal::close_record(Kind kind) {
  const bool fresh = kind == Kind::kSnapshot || records_.empty();
  flips_since_snapshot_ = fresh ? 0 : flips_since_snapshot_ + words_.size() - begin(size());
  records_.push_back(
      {words_.size(), fresh ? static_cast<std::uint32_t>(size()) : records_.back().snapshot, kind});
}

void Journal::load_snapshot(size_t index, Bits& solution) const {
  std::memcpy(solution.words().data(), &words_[begin(index)], 4 * snapshot_words());
  solution.clear_unused();
}

void Journal::read(size_t index, Bits& solution) const {
  const size_t snapshot = records_[index].snapshot;
  load_snapshot(snapshot, solution);
  for (size_t i = records_[snapshot].end; i < records_[index].end; ++i) solution.flip(words_[i]);
}

Journal Journal::substituted(const Substitution& substitution) const {
  Journal result;
  Trail image(substitution.at_zero.size());
  image.replace() = substitution.at_zero;
  Bits current(num_variables());
  Bits snapshot(num_variables());
  const auto flip = [&](Variable variable) {
    current.flip(variable);
    for (const Variable other : substitution.flips[variable]) image.flip(other);
  };
  for (size_t index = 0; index < size(); ++index) {
    if (records_[index].kind == Kind::kSnapshot) {
      load_snapshot(index, snapshot);
      snapshot.for_each_difference(current, flip);
    } else {
      std::for_each(words_.data() + begin(index), words_.data() + records_[index].end, flip);
    }
    result.append(&image);
  }
  return result;
}

Trail& Journal::Reader::seek(size_t index) {
  const size_t snapshot = journal_.records_[index].snapshot;
  if (snapshot >= next_ || index + 1 < next_) {
    journal_.load_snapshot(snapshot, trail_.replace());
    next_ = snapshot + 1;
  }
  for (size_t i = journal_.begin(next_); i < journal_.records_[index].end; ++i) {
    trail_.flip(journal_.words_[i]);
  }
  next_ = index + 1;
  return trail_;
}

Journal::Contents Journal::contents() const {
  Contents result{num_variables(), {}, {}, words_};
  for (size_t i = 0; i < size(); ++i) {
    result.kinds.push_back(static_cast<std::uint8_t>(records_[i].kind));
    result.lengths.push_back(static_cast<std::uint32_t>(records_[i].end - begin(i)));
  }
  return result;
}

Journal::Journal(Contents contents) {
  const auto require = [](bool condition) {
    if (!condition) throw std::invalid_argument("the stored solutions are inconsistent");
  };
  const size_t n = contents.num_variables;
  require(n <= kMaxVariables && contents.kinds.size() == contents.lengths.size());
  last_ = Bits(n);
  words_.reserve(contents.words.size());
  size_t last_solution = contents.kinds.size();
  for (size_t i = 0; i < contents.kinds.size(); ++i) {
    const auto kind = static_cast<Kind>(contents.kinds[i]);
    const size_t length = contents.lengths[i];
    require(length <= contents.words.size() - words_.size());
    const std::uint32_t* first = contents.words.data() + words_.size();
    if (kind == Kind::kFlips) {
      require(last_solution < i &&
              std::all_of(first, first + length, [&](auto v) { return v < n; }));
    } else if (kind == Kind::kSnapshot) {
      require(n != 0 && length == snapshot_words());
    } else {
      require(kind == Kind::kNoSolution && length == 0);
    }
    if (kind != Kind::kNoSolution) last_solution = i;
    words_.insert(words_.end(), first, first + length);
    close_record(kind);
  }
  require(words_.size() == contents.words.size());
  if (last_solution < size()) {
    read(last_solution, last_);
  } else {
    last_ = Bits();
  }
}

}  // namespace hammingball
