#include "hammingball/integers/integer_model.hpp"

namespace hammingball {

IntegerModel::IntegerModel(IntegerProblem problem)
    : problem_(std::move(problem)), rank_sizes_(num_columns() + 1) {
  for (size_t index = 0; index < problem_.rows.size(); ++index) add_row(index);
  for (Column column = 0; column < num_columns(); ++column) {
    ++rank_sizes_.at(rank(column));
    if (rank(column) != 0) computed_.push_back(column);
    if (is_decision(column) && lower(column) < upper(column)) decisions_.push_back(column);
  }
  const StopFlag& never = StopFlag::never();
  uses_ = Ragged<Use>::grouped(num_columns(), never, [&](auto emit) {
    for (std::uint32_t index = 0; index < num_rows(); ++index) {
      for (const Entry& entry : entries(index)) emit(entry.column, Use{index, entry.coefficient});
    }
  });
  supports_ = Ragged<std::uint32_t>::grouped(num_columns(), never, [&](auto emit) {
    for (std::uint32_t index = 0; index < num_rows(); ++index) {
      if (rows_[index].supported != kNoColumn) emit(rows_[index].supported, index);
    }
  });
  products_ = Ragged<Column>::grouped(num_columns(), never, [&](auto emit) {
    for (Column column = 0; column < num_columns(); ++column) {
      Column previous = kNoColumn;  // The factors of a power stand side by side.
      for (const Literal factor : factors(column)) {
        if (std::exchange(previous, variable_of(factor)) != variable_of(factor))
          emit(variable_of(factor), column);
      }
    }
  });
}

void IntegerModel::add_row(size_t index) {
  constexpr Value kNoBound = IntegerProblem::kNoBound;
  Row row{problem_.row_lower[index], problem_.row_upper[index]};
  if (index >= num_objectives()) {
    const Span<Entry> own(problem_.rows.items.data() + problem_.rows.starts[index],
                          entries(index).size());
    if (row.upper == kNoBound) {
      row = {-kNoBound, -row.lower};
      for (Entry& entry : own) entry.coefficient = -entry.coefficient;
    }
    for (const auto& [column, coefficient] : own) {
      if (rank(column) == 0 || coefficient > 0) continue;
      row.supported = column;
      row.step = -coefficient;
    }
  }
  rows_.push_back(row);
}

bool IntegerModel::has_chains() const {
  return std::any_of(computed_.begin(), computed_.end(), [&](Column column) {
    return std::any_of(uses(column).begin(), uses(column).end(), [&](const Use& use) {
      return rows_[use.row].supported != kNoColumn && rows_[use.row].supported != column;
    });
  });
}

}  // namespace hammingball
