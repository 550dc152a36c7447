#include "hammingball/lanes/rounded_tables.hpp"

#include <cmath>

#include "hammingball/landscape/term_index.hpp"
#include "hammingball/support/instruction_set.hpp"
#include "hammingball/support/portable_math.hpp"
#include "hammingball/support/thresholds.hpp"

namespace hammingball {
namespace {

constexpr size_t kLongestProductAsTable = 6;
constexpr double kLargestByteEntry = 126;  // One less than fits, for rounded shares.
constexpr int kShareBits = 8;

}  // namespace

double ByteTables::bytes_for(const Landscape& landscape) {
  const GridProblem& terms = landscape.terms();
  if (terms.products.longest_row() > kLongestProductAsTable) return kInfinity;
  size_t count = terms.tables.size() / landscape.num_objectives();
  for (size_t i = 0; i < terms.products.size(); ++i) count += size_t{1} << terms.products[i].size();
  if (count > std::numeric_limits<std::uint32_t>::max()) return kInfinity;
  return static_cast<double>(count * landscape.num_objectives() +
                             sizeof(Read) * landscape.num_reads());
}

ByteTables::ByteTables(const Landscape& landscape, const StopFlag& stop)
    : entries(landscape.num_objectives()), units(entries.size(), 1e-9) {
  const GridProblem& terms = landscape.terms();
  const size_t d = entries.size();
  const std::vector<const Value*> tables = table_values(terms);
  const size_t count = tables.size() + terms.products.size();
  const auto width = [&](size_t term) {
    return term < tables.size() ? terms.scopes[term].size()
                                : terms.products[term - tables.size()].size();
  };
  std::vector<Value> of_product;
  const auto values = [&](size_t term) {
    return term < tables.size() ? tables[term]
                                : tabulate_product(terms, term - tables.size(), of_product);
  };

  // The widest come first, which aligns them all.
  std::vector<std::uint32_t> by_width(count);
  std::iota(by_width.begin(), by_width.end(), 0);
  std::stable_sort(by_width.begin(), by_width.end(),
                   [&](size_t a, size_t b) { return width(a) > width(b); });
  starts.push_back(0);
  std::vector<Value> middles;
  for (const size_t term : by_width) {
    stop.check();
    const Value* table = values(term);
    const size_t size = size_t{1} << width(term);
    starts.push_back(starts.back() + static_cast<std::uint32_t>(size));
    for (size_t i = 0; i < d; ++i) {
      Value least = table[i];
      Value most = least;
      for (size_t index = 0; index < size; ++index) {
        least = std::min(least, table[index * d + i]);
        most = std::max(most, table[index * d + i]);
      }
      middles.push_back(least + (most - least + 1) / 2);
      units[i] =
          std::max(units[i], static_cast<double>(middles.back() - least) / kLargestByteEntry);
    }
  }
  for (size_t i = 0; i < d; ++i) entries[i] = zeroed<std::int8_t>(starts.back(), stop);
  for (size_t place = 0; place < count; ++place) {
    stop.check();
    const Value* table = values(by_width[place]);
    for (size_t i = 0; i < d; ++i) {
      const double per_value = 1 / units[i];
      const Value middle = middles[place * d + i];
      std::int8_t* __restrict const bytes = &entries[i][starts[place]];
      for (size_t index = 0, size = starts[place + 1] - starts[place]; index < size; ++index) {
        const double steps = static_cast<double>(table[index * d + i] - middle) * per_value;
        bytes[index] = round_to<std::int8_t>(steps);
      }
    }
  }

  const auto by_variable = Ragged<Read>::grouped(terms.num_variables, stop, [&](auto emit) {
    for (std::uint32_t place = 0; place < count; ++place) {
      const size_t term = by_width[place];
      for (size_t j = 0; j < width(term); ++j) {
        emit(term < tables.size() ? terms.scopes[term][j]
                                  : variable_of(terms.products[term - tables.size()][j]),
             Read{place, 1U << j});
      }
    }
  });
  order.resize(terms.num_variables);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Variable a, Variable b) {
    return by_variable[a].size() < by_variable[b].size();
  });
  for (const Variable variable : order) reads.push_row(by_variable[variable]);
}

RoundedTables::RoundedTables(const ByteTables& tables)
    : tables_(tables), vectors_(use_vectors()), cursors_(tables.num_tables()) {}

double RoundedTables::unit_for(const Weights& weights) const {
  double unit = 0;
  for (size_t i = 0; i < weights.size(); ++i) unit += weights.rough()[i] * tables_.units[i];
  return unit;
}

double RoundedTables::error(const Weights& weights) const {
  // A score reads two entries of each table. Each was rounded twice, with a variance of a twelfth.
  const double degree =
      static_cast<double>(tables_.reads.items.size()) / static_cast<double>(tables_.order.size());
  return unit_for(weights) * std::sqrt(degree / 3);
}

void RoundedTables::mix() {
  constexpr size_t kStripOfEntries = 256;
  mixed_.resize(tables_.starts.back());
  run_vectorised(vectors_, [&] {
    for (size_t first = 0; first < mixed_.size(); first += kStripOfEntries) {
      const size_t size = std::min(kStripOfEntries, mixed_.size() - first);
      std::array<std::int16_t, kStripOfEntries> sums;
      sums.fill(1 << (kShareBits - 1));
      for (size_t i = 0; i < shares_.size(); ++i) {
        const std::int8_t* const entries = &tables_.entries[i][first];
        const std::int16_t share = shares_[i];
        for (size_t j = 0; j < size; ++j)
          sums[j] = static_cast<std::int16_t>(sums[j] + share * entries[j]);
      }
      std::int8_t* const mixed = &mixed_[first];
      for (size_t j = 0; j < size; ++j) mixed[j] = static_cast<std::int8_t>(sums[j] >> kShareBits);
    }
  });
}

size_t RoundedTables::load(const Bits& solution, const Weights& weights) {
  unit_ = unit_for(weights);
  // Rounding the running total makes the shares add up.
  std::vector<std::int16_t> shares;
  double total = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    const long before = std::lround(total);
    total += std::ldexp(weights.rough()[i] * tables_.units[i] / unit_, kShareBits);
    shares.push_back(static_cast<std::int16_t>(std::lround(total) - before));
  }
  const bool is_new = std::exchange(shares_, shares) != shares;
  if (is_new) mix();

  solution_ = solution;
  for (size_t table = 0; table < cursors_.size(); ++table)
    cursors_[table].index = tables_.starts[table];
  for (size_t place = 0; place < tables_.order.size(); ++place) {
    if (!solution[tables_.order[place]]) continue;
    for (const auto [table, bit] : tables_.reads[place]) cursors_[table].index |= bit;
  }
  for (Cursor& cursor : cursors_) cursor.value = mixed_[cursor.index];
  constexpr size_t kMixedAtOnce = 16;
  return tables_.reads.items.size() + (is_new ? mixed_.size() * shares.size() / kMixedAtOnce : 0);
}

size_t RoundedTables::offer(MetropolisPass pass, size_t most_flips, Random& random) {
  const auto temperature = static_cast<float>(pass.temperature / unit_);
  const std::int8_t* const mixed = mixed_.data();
  Cursor* const cursors = cursors_.data();
  size_t count = 0;
  for (Variable first = pass.first; first < pass.end; first += kMetropolisGroup) {
    const float* threshold = metropolis_thresholds() + random.next() % kNumThresholds;
    for (Variable place = first; place < std::min(first + kMetropolisGroup, pass.end); ++place) {
      const auto reads = tables_.reads[place];
      int gain = 0;
      for (const auto [table, bit] : reads)
        gain += mixed[cursors[table].index ^ bit] - cursors[table].value;
      if (static_cast<float>(gain) <= *threshold++ * temperature) continue;
      if (count == most_flips) return count;
      for (const auto [table, bit] : reads)
        cursors[table].value = mixed[cursors[table].index ^= bit];
      solution_.flip(tables_.order[place]);
      ++count;
    }
  }
  return count;
}

}  // namespace hammingball
