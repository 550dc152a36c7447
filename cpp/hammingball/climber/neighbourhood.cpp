#include "hammingball/climber/neighbourhood.hpp"

#include "hammingball/scores/long_products.hpp"
#include "hammingball/scores/narrow_tables.hpp"

namespace hammingball {

MoveCensus::MoveCensus(const Landscape& landscape, const CooccurrenceGraph& graph,
                       size_t num_climbers, const StopFlag& stop)
    : graph_(graph),
      widths_(landscape, stop),
      num_objectives_(landscape.num_objectives()),
      num_climbers_(num_climbers) {
  const auto& scopes = landscape.terms().scopes;
  size_t readers = 0;
  for (size_t i = 0; i < scopes.size(); ++i) readers += is_narrow(scopes[i]) ? scopes[i].size() : 0;
  narrow_tables_per_variable_ =
      static_cast<double>(readers) / static_cast<double>(landscape.num_variables());
}

double MoveCensus::bytes_per_move(size_t size, size_t radius) const {
  // Shared: the variables, listed both ways, and the patches. The moves of a block differ mostly in
  // their last variable. Per climber: the score, a place in the buckets and an overlap key.
  const double patches =
      narrow_tables_per_variable_ * (1 + static_cast<double>(size - 1) / kBlockSize);
  constexpr size_t kBucketAndKeyBytes = 17;
  const size_t per_climber = num_objectives_ * widths_.bytes(radius) + kBucketAndKeyBytes;
  return static_cast<double>(2 * sizeof(Variable) * size + num_climbers_ * per_climber) +
         patches * (sizeof(Patch) + sizeof(Block));
}

double MoveCensus::bytes_at(size_t radius) const {
  double total = 0;
  for (size_t size = 1; size <= counts_.size(); ++size) {
    total += static_cast<double>(counts_[size - 1]) * bytes_per_move(size, radius);
  }
  return total;
}

bool MoveCensus::grow(size_t max_moves, const StopFlag& stop) {
  const size_t size = radius() + 1;
  const double spare = static_cast<double>(memory_limit()) - bytes_at(size);
  const size_t room =
      std::min(max_moves - std::min(max_moves, num_moves()),
               static_cast<size_t>(std::max(spare, 0.0) / bytes_per_move(size, size)));
  refused_count_ = count_connected_moves(graph_, size, room, stop);
  if (refused_count_ > room || size > kMaxRadius) return false;
  counts_.push_back(refused_count_);
  return true;
}

std::string MoveCensus::refusal(size_t wanted) const {
  using std::to_string;
  const size_t size = radius() + 1;
  const double needed =
      bytes_at(size) + static_cast<double>(refused_count_) * bytes_per_move(size, size);
  return "radius " + to_string(wanted) + " needs at least " +
         to_string(num_moves() + refused_count_) + " stored moves and " + format_bytes(needed) +
         " on " + to_string(num_climbers_) + " thread(s); the limits are " +
         to_string(kMaxStoredMoves) + " moves, " +
         format_bytes(static_cast<double>(memory_limit())) + " and radius " +
         to_string(kMaxRadius) + ". " +
         (radius() == 0 ? "Not even radius 1 fits"
                        : "Radius " + to_string(radius()) + " would fit");
}

Neighbourhood::Neighbourhood(std::shared_ptr<const Landscape> landscape,
                             const NeighbourhoodOptions& options, const StopFlag& stop,
                             std::shared_ptr<const CooccurrenceGraph> graph)
    : landscape_(std::move(landscape)),
      graph_(graph ? std::move(graph)
                   : std::make_shared<const CooccurrenceGraph>(*landscape_, stop)),
      constraints_(*landscape_, stop) {
  if (options.radius == 0) throw std::invalid_argument("radius must be at least 1");
  MoveCensus census(*landscape_, *graph_, options.num_climbers, stop);
  std::vector<size_t> counts;
  while (census.radius() < options.radius) {
    const bool optional = options.max_moves && census.radius() > 0;
    if (!census.grow(optional ? *options.max_moves : kMaxStoredMoves, stop)) {
      if (optional) break;
      throw TooLargeError(census.refusal(options.radius));
    }
    if (census.counts().back() == 0) break;  // No component is this large.
    counts = census.counts();
  }
  // The plan holds the values at the scores' width, and each climber a state per product, table and
  // row.
  const GridProblem& terms = landscape_->terms();
  const size_t values = terms.tables.size() + terms.coefficients.size();
  constexpr size_t kBytesPerRow = 28;
  constexpr size_t kBytesPerLiteral = 6;
  const size_t states = sizeof(FalseLiterals) * terms.products.size() +
                        sizeof(std::uint32_t) * terms.scopes.size() +
                        kBytesPerRow * constraints_.size();
  require_memory(
      static_cast<double>(census.score_bytes() * values +
                          kBytesPerLiteral * terms.products.items.size() +
                          options.num_climbers * states),
      "the subfunctions' scores on " + std::to_string(options.num_climbers) + " thread(s)");
  moves_ = std::make_unique<ConnectedMoves>(*graph_, counts, stop);
  plan_ = make_score_plan(*landscape_, *moves_, census.score_bytes(), stop);
}

}  // namespace hammingball
