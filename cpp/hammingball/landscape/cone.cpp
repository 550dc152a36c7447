#include "hammingball/landscape/cone.hpp"

namespace hammingball {

Cone::Cone(const std::vector<double>& least_shares) : corners_(least_shares.size(), least_shares) {
  const double total = std::accumulate(least_shares.begin(), least_shares.end(), 0.0);
  is_whole_ = total == 0;
  for (size_t i = 0; i < corners_.size(); ++i) {
    corners_[i][i] += 1 - total;
    corners_[i] = normalised(std::move(corners_[i]));
  }
}

Cone Cone::sector(size_t part, size_t parts) const {
  Cone result = *this;
  result.num_parts_ *= parts;
  std::vector<Direction>& ends = result.corners_;
  while (parts > 1 && ends.size() > 1) {
    size_t a = 0;
    size_t b = 1;
    for (size_t i = 0; i < ends.size(); ++i) {
      for (size_t j = i + 1; j < ends.size(); ++j) {
        if (cosine(ends[i], ends[j]) < cosine(ends[a], ends[b])) {
          a = i;
          b = j;
        }
      }
    }
    const size_t lower = parts / 2;
    ends[part < lower ? b : a] =
        blend(ends[a], ends[b], static_cast<double>(lower) / static_cast<double>(parts));
    parts = part < lower ? lower : parts - lower;
    part = part < lower ? part : part - lower;
    result.is_whole_ = false;
  }
  return result;
}

Direction Cone::narrowed(Direction direction) const {
  if (is_whole_) return direction;
  Direction result(direction.size());
  for (size_t k = 0; k < direction.size(); ++k) {
    for (size_t i = 0; i < direction.size(); ++i) result[i] += direction[k] * corners_[k][i];
  }
  return normalised(std::move(result));
}

}  // namespace hammingball
