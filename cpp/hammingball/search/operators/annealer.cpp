#include "hammingball/search/operators/annealer.hpp"

namespace hammingball {
namespace {

constexpr Variable kChunk = 2048;
constexpr size_t kSampleSize = 256;
// Where compound moves are long, a smaller sample must do.
constexpr size_t kLeastSampleSize = 16;
constexpr double kMovesPerSample = 8192;

bool suits_rounded_matrix(Worker& worker) {
  constexpr size_t kLeastVariables = 256;  // With fewer, the exact matrix is in the cache.
  constexpr size_t kShareOfMemory = 4;
  const size_t n = worker.landscape().num_variables();
  return !worker.landscape().constrained() && n >= kLeastVariables &&
         !worker.climber().neighbourhood().plan().largest_pairs().empty() &&
         n * n < memory_limit() / kShareOfMemory / worker.team_size();
}

}  // namespace

double cooling_schedule(double progress, const Parameters& parameters) {
  const double cold = parameters.anneal_cold;
  constexpr double kTail = 0.95;
  if (progress < kTail) return 1 - (1 - cold) * progress / kTail;
  const double rest = (1 - progress) / (1 - kTail);
  return cold * rest * rest;
}

Annealer::Annealer(Worker& worker, const Traits& traits, SharedPlans& plans, CompoundMove& move,
                   Metropolis& metropolis)
    : worker_(worker),
      plans_(plans),
      move_(move),
      metropolis_(metropolis),
      num_variables_(static_cast<Variable>(worker.landscape().num_variables())),
      flipped_(kChunk),
      suits_matrix_(suits_rounded_matrix(worker)),
      suits_tables_(traits.wide) {}

/// Under constraints a solution may be far from a local optimum, and a flip that gains may be held
/// back by a priced row. So there a gain counts as a loss of its size.
double Annealer::loss_of(Variable variable) {
  const Climber& climber = worker_.climber();
  if (!worker_.landscape().constrained()) return -climber.gain(variable);
  std::vector<Value> loss = climber.objectives();
  move_.extend(variable);
  for (size_t i = 0; i < loss.size(); ++i) loss[i] -= climber.objectives()[i];
  move_.undo();
  return std::abs(climber.weights().rough_dot(loss.data()));
}

float Annealer::initial_temperature() {
  const double acceptance = suits_tables_ ? worker_.parameters().anneal_wide_acceptance
                                          : worker_.parameters().anneal_acceptance;
  constexpr double kPrecision = 1.02;
  const bool all = num_variables_ <= kSampleSize;
  std::vector<double> losses;
  const double enough = worker_.moves_spent() + kMovesPerSample;
  for (Variable i = 0; i < std::min<size_t>(num_variables_, kSampleSize); ++i) {
    if (losses.size() >= kLeastSampleSize && worker_.moves_spent() > enough) break;
    const auto variable = all ? i : static_cast<Variable>(worker_.random().below(num_variables_));
    if (const double loss = loss_of(variable); loss > 0) losses.push_back(loss);
  }
  if (losses.empty()) return 1;
  if (worker_.landscape().constrained()) {
    const double negligible = kTieBreak * *std::max_element(losses.begin(), losses.end());
    losses.erase(std::remove_if(losses.begin(), losses.end(),
                                [&](double loss) { return loss < negligible; }),
                 losses.end());
  }
  const auto [least, most] = std::minmax_element(losses.begin(), losses.end());
  double low = *least / 16;
  double high = *most;
  while (high > kPrecision * low) {
    const double middle = std::sqrt(low * high);
    double accepted = 0;
    for (const double loss : losses) accepted += portable_exp(-loss / middle);
    (accepted > acceptance * static_cast<double>(losses.size()) ? high : low) = middle;
  }
  return static_cast<float>(high);
}

/// Bytes are too coarse where a few large terms, such as penalties, outweigh all others.
Annealer::Kernel Annealer::load_kernel(double temperature) {
  const double most_error = 0.06 * temperature;
  const Climber& climber = worker_.climber();
  if (suits_matrix_) {
    if (!matrix_)
      matrix_.emplace(climber.neighbourhood().plan(), num_variables_, worker_.stop_flag());
    if (matrix_->error(climber.weights()) > most_error) return Kernel::kScores;
    matrix_->load(climber.solution(), climber.weights(),
                  [&](Variable variable) { return climber.gain(variable); });
    return Kernel::kMatrix;
  }
  if (!suits_tables_) return Kernel::kScores;
  if (!tables_) tables_.emplace(plans_.tables(worker_.landscape(), worker_.stop_flag()));
  if (tables_->error(climber.weights()) > most_error) return Kernel::kScores;
  worker_.spend_on_entries(tables_->load(climber.solution(), climber.weights()));
  return Kernel::kTables;
}

size_t Annealer::offer(MetropolisPass pass, Kernel kernel) {
  const Span<Variable> room(flipped_.data(), std::min<std::uint64_t>(kChunk, worker_.moves_left()));
  const size_t flips =
      kernel == Kernel::kMatrix   ? matrix_->offer(pass, room.size(), worker_.random())
      : kernel == Kernel::kTables ? tables_->offer(pass, room.size(), worker_.random())
                                  : worker_.climber().metropolis(pass, room);
  worker_.moved(flips);
  worker_.spend(pass.end - pass.first);
  return flips;
}

size_t Annealer::offer_in_kernel(float temperature, Kernel kernel) {
  size_t offered = 0;
  while (offered < kChunk) {
    const Variable end = std::min(next_ + kChunk, num_variables_);
    offer({next_, end, temperature}, kernel);
    offered += std::max<size_t>(end - next_, 32);
    next_ = end == num_variables_ ? 0 : end;
  }
  return offered;
}

void Annealer::cool(Metropolis::Settings settings, Seconds deadline) {
  const bool constrained = worker_.landscape().constrained();
  const double hot = settings.temperature;
  const double start = worker_.now();
  deadline = std::min(deadline, start + kTimeForLastAnneal * worker_.time_left());
  double now = start;
  size_t offered = 0;
  worker_.climber().pause();
  const Kernel kernel = load_kernel(hot);
  do {
    settings.temperature =
        hot * cooling_schedule(now < deadline ? (now - start) / (deadline - start) : 1,
                               worker_.parameters());
    offered += constrained ? metropolis_.offer_batch(settings)
                           : offer_in_kernel(static_cast<float>(settings.temperature), kernel);
    now = worker_.now();
  } while (now < deadline);
  pass_time_ = (now - start) * num_variables_ / static_cast<double>(offered);
  if (kernel == Kernel::kMatrix) worker_.go_to(matrix_->solution());
  if (kernel == Kernel::kTables) worker_.jump_to(tables_->solution());
  if (!constrained) worker_.climb_quietly();
}

void Annealer::cool_briefly(double temperature, size_t passes) {
  constexpr size_t kMostColdPasses = 16;  // Rough gains could lead in a circle.
  const auto pass = [&](double heat) {
    size_t flips = 0;
    for (Variable first = 0; first < num_variables_; first += kChunk) {
      flips += offer({first, std::min(first + kChunk, num_variables_), static_cast<float>(heat)},
                     Kernel::kScores);
    }
    return flips;
  };
  for (size_t i = 0; i < passes; ++i) pass(temperature * brief_schedule(i, passes));
  for (size_t i = 0; i < kMostColdPasses && pass(0) != 0;) ++i;
}

}  // namespace hammingball
