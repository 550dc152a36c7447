#include "hammingball/search/annealing.hpp"

namespace hammingball {
namespace {

constexpr Variable kChunk = 2048;
constexpr size_t kSampleSize = 256;

/// The share of the starting temperature, by the share of time used. Most of the time goes to the
/// range where the solution freezes; the quick tail serves variables with far smaller scores.
double schedule(double progress) {
  constexpr double kCold = 0.25;
  constexpr double kTail = 0.95;
  if (progress < kTail) return 1 - (1 - kCold) * progress / kTail;
  const double rest = (1 - progress) / (1 - kTail);
  return kCold * rest * rest;
}

}  // namespace

Annealing::Annealing(Worker& worker)
    : worker_(worker),
      num_variables_(static_cast<Variable>(worker.landscape().num_variables())),
      flipped_(kChunk) {}

float Annealing::melting_point() {
  constexpr double kAcceptance = 0.1;
  const bool all = num_variables_ <= kSampleSize;
  std::vector<double> losses;
  for (Variable i = 0; i < std::min<size_t>(num_variables_, kSampleSize); ++i) {
    const auto variable = all ? i : static_cast<Variable>(worker_.random().below(num_variables_));
    if (const float gain = worker_.climber().gain(variable); gain < 0) losses.push_back(-gain);
  }
  if (losses.empty()) return 1;
  const auto [least, most] = std::minmax_element(losses.begin(), losses.end());
  double low = *least / 16;
  double high = *most;
  while (high > 1.02 * low) {
    const double middle = std::sqrt(low * high);
    double accepted = 0;
    for (const double loss : losses) accepted += portable_exp(-loss / middle);
    (accepted > kAcceptance * static_cast<double>(losses.size()) ? high : low) = middle;
  }
  return static_cast<float>(high);
}

size_t Annealing::shake(float temperature) {
  size_t offered = 0;
  while (offered < kChunk) {
    const Variable end = std::min(next_ + kChunk, num_variables_);
    const Span<Variable> room(flipped_.data(),
                              std::min<std::uint64_t>(kChunk, worker_.moves_left()));
    worker_.moved(worker_.climber().metropolis({next_, end, temperature}, room));
    worker_.spend(end - next_);
    offered += std::max<size_t>(end - next_, 32);
    next_ = end == num_variables_ ? 0 : end;
  }
  return offered;
}

void Annealing::cool(float hot, double deadline) {
  const double start = worker_.now();
  double now = start;
  size_t offered = 0;
  do {
    offered += shake(hot * static_cast<float>(
                               schedule(now < deadline ? (now - start) / (deadline - start) : 1)));
    now = worker_.now();
  } while (now < deadline);
  pass_time_ = (now - start) * num_variables_ / static_cast<double>(offered);
  worker_.climb_quietly();
}

}  // namespace hammingball
