#include "hammingball/subsolvers/exchange.hpp"

#include "hammingball/schedule/milestones.hpp"

namespace hammingball {

Exchange::Exchange(Context& context, std::shared_ptr<const Neighbourhood> moves,
                   bool shares_archive)
    : context_(context),
      run_(context.run()),
      copy_(shares_archive ? std::nullopt : std::optional<Findings>(context.landscape())),
      findings_(copy_ ? *copy_ : context.findings()),
      seeder_(std::move(moves), context.options().seed, run_, findings_) {}

Seconds Exchange::now() const { return repeatable() ? start_ + charged_ : run_.seconds(); }

Seconds Exchange::length() const { return length_of_run(now(), end_, parameters()); }

void Exchange::charge(Seconds time) {
  if (time > 0) charged_ += time;
  run_.stop_flag().check();
  if (copy_) return;
  run_.set_points(num_points());
  if (run_.history_due()) findings_.record(run_);
  if (findings_.mailbox != nullptr) findings_.mailbox->send(findings_.archive);
}

const LinearModel& Exchange::linear_model() {
  if (model() == nullptr) throw std::invalid_argument("the landscape has no linear model");
  return *model();
}

bool Exchange::has_few_rows() {
  const auto& constraints = landscape().terms().constraints;
  const auto are_few = [&](size_t rows) {
    return static_cast<double>(rows + landscape().num_objectives()) <= parameters().box_own_rows;
  };
  if (!are_few(constraints.size()) || model() == nullptr) return false;
  constexpr size_t kMostEntriesInASolve = 50'000'000;  // At a pivot per row.
  const size_t rows = model()->lower.size();
  const size_t entries = model()->columns.items.size() + model()->gains.size();
  return are_few(rows) && (rows + landscape().num_objectives()) * entries <= kMostEntriesInASolve;
}

Formula& Exchange::formula() {
  if (!formula_)
    formula_.emplace(landscape(), Formula::Options{false, parameters().sat_allowance},
                     run_.stop_flag());
  return *formula_;
}

std::vector<Value> Exchange::front(size_t stride) const {
  const Front& front = findings_.archive.front();
  std::vector<Value> values;
  size_t seen = 0;
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    if (!front.alive(slot) || seen++ % std::max<size_t>(stride, 1) != 0) continue;
    for (size_t i = 0; i < front.num_objectives(); ++i)
      values.push_back(landscape().nearest_value(i, front[slot][i]));
  }
  return values;
}

std::vector<double> Exchange::extents() const {
  return FrontExtent(landscape(), findings_.archive.front()).lengths;
}

bool Exchange::is_covered(Span<const Value> values) const {
  std::vector<double> point(values.size());
  landscape().to_point(values.data(), point.data());
  Slot hint = kNoSlot;
  return findings_.archive.front().covers(point.data(), hint);
}

Bits Exchange::solution_near(Span<const double> values, Span<const double> weights) const {
  const Front& front = findings_.archive.front();
  double least = kInfinity;
  Slot nearest = kNoSlot;
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    double distance = 0;
    for (size_t i = 0; i < front.num_objectives(); ++i)
      distance += weights[i] * std::abs(landscape().to_value(i, front[slot][i]) - values[i]);
    if (!front.alive(slot) || distance >= least) continue;
    least = distance;
    nearest = slot;
  }
  Bits solution(landscape().num_variables());
  if (nearest != kNoSlot) findings_.archive.journal().read(nearest, solution);
  return solution;
}

double Exchange::offer(const Bits& solution, Span<const double> weights) {
  const Yield yield = seeder_.plant(solution, weights);
  charge(yield.cost);
  return yield.gain;
}

double Exchange::offer_columns(Span<const Value> columns) {
  const BitCode* code = context_.bit_code();
  if (code == nullptr || columns.size() != code->model().num_columns())
    throw std::invalid_argument("a solution needs a value for each column");
  IntegerState state(code->model());
  Bits solution(landscape().num_variables());
  code->encode(columns, state, solution);
  charge(kSecondsPerTick * static_cast<double>(state.take_ticks()));
  return offer(solution, {});
}

LagrangianBound Exchange::evaluate_bound(Span<const double> weights, Span<const double> duals) {
  return lagrangian_bound(linear_model(), weights, duals);
}

LagrangianBound Exchange::prove_bound(Span<const double> weights, Span<const double> duals) {
  LagrangianBound bound = evaluate_bound(weights, duals);
  half_spaces_.push_back(bound.half_space);
  new_cuts_.emplace_back(bound.normal(), bound.exact_height);
  return bound;
}

/// No solution that is wanted has a value below these. The higher they are, the more a cut can
/// close.
std::vector<Value> Exchange::least_values() {
  std::vector<Value> least(landscape().num_objectives());
  for (size_t i = 0; i < least.size(); ++i) least[i] = -landscape().magnitude(i);
  if (const LinearModel* linear = model()) {
    least = linear->constants;
    for (size_t i = 0; i < linear->gains.size(); ++i)
      least[i % least.size()] += std::min<Value>(linear->gains[i], 0);
  }
  const std::vector<double>& floor = context_.options().region.floor;
  for (size_t i = 0; i < floor.size(); ++i)
    least[i] = std::max(least[i], landscape().first_value_from(i, floor[i]));
  return least;
}

bool Exchange::catch_up(Seconds time) {
  const Seconds start = now();
  const bool is_done = update_region(start + time);
  time_on_region_ += now() - start;
  return is_done;
}

bool Exchange::update_region(Seconds end) {
  const Archive& archive = findings_.archive;
  const Front& front = archive.front();
  const std::vector<double>& floor = context_.options().region.floor;
  if (!region_) region_.emplace(least_values(), extents());
  for (auto& [normal, height] : std::exchange(new_cuts_, {})) {
    region_->add_cut(std::move(normal), height);
    charge(seconds_of_entries(static_cast<double>(region_->size() * front.num_objectives())));
  }
  std::vector<Value> values(front.num_objectives());
  for (Slot slot = archive.first_since(region_serial_);
       slot < front.num_slots() && !region_->is_lost(); ++slot) {
    if (!front.alive(slot) || !covers(front[slot], floor.data(), floor.size())) continue;
    region_serial_ = archive.serial(slot);
    if (now() > end) return false;
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = landscape().nearest_value(i, front[slot][i]);
    charge(seconds_of_entries(static_cast<double>(region_->add_point(values, run_.stop_flag()))));
  }
  region_serial_ = archive.num_serials();
  return true;
}

std::vector<SearchRegion::Box> Exchange::next_boxes(SearchRegion::Method method, double share) {
  boxes_asked_ = true;
  catch_up(kInfinity);
  charge(seconds_of_entries(static_cast<double>(region_->size() * landscape().num_objectives())));
  return region_->choose_many(method, share);
}

void Exchange::close_each(std::vector<std::vector<Value>> corners, Proof method) {
  if (region_) count_closed(region_->close_each(std::move(corners)), method);
}

std::optional<SearchRegion::Box> Exchange::next_box(SearchRegion::Method method) {
  boxes_asked_ = true;
  catch_up(kInfinity);
  if (region_->size() == 0) return std::nullopt;
  charge(seconds_of_entries(static_cast<double>(region_->size() * landscape().num_objectives())));
  return region_->choose(method);
}

/// A proof is named after the last in `Proof` of the methods that have closed its boxes.
void Exchange::count_closed(size_t boxes, Proof method) {
  num_closed_ += boxes;
  boxes_asked_ = true;
  if (boxes != 0) boxes_rest_on_ = std::max(boxes_rest_on_, method);
}

void Exchange::close_beyond(const LagrangianBound& bound) {
  if (region_)
    count_closed(region_->close_beyond(bound.normal(), bound.exact_height), Proof::kDuals);
}

BoxVerdict Exchange::enumerate_box(const LagrangianBound& bound, Span<const Value> corner,
                                   Seconds time) {
  constexpr double kPassesToSetUp = 4;
  const LinearModel& model = linear_model();
  const auto entries = static_cast<double>(model.columns.items.size() + model.gains.size());
  const Seconds per_node =
      kSecondsPerTick + seconds_of_entries(entries / static_cast<double>(model.columns.size()));
  BoxVerdict verdict = hammingball::enumerate_box(
      model, bound, corner, static_cast<std::uint64_t>(time / per_node), run_.stop_flag());
  if (verdict.empty && region_) count_closed(region_->close(corner), Proof::kDuals);
  charge(static_cast<double>(verdict.nodes) * per_node +
         seconds_of_entries(kPassesToSetUp * entries));
  return verdict;
}

bool Exchange::close_box(const BranchingProof& proof) {
  if (proof.complete() && region_) count_closed(region_->close(proof.corner()), Proof::kMip);
  return proof.complete();
}

void Exchange::close_refuted(Span<const Value> corner) {
  catch_up(kInfinity);
  if (!corner.empty()) return count_closed(region_->close(corner), Proof::kSat);
  count_closed(region_->is_lost() ? 1 : region_->size(), Proof::kSat);
  region_->close_all();
}

bool Exchange::allows_proof() const {
  return (landscape().has_exact_points() || num_points() == 0) && !findings_.archive.thinned() &&
         !has_dropped_points_;
}

void Exchange::take_proven(Archive front, Proof proof) {
  proven_front_ = std::move(front);
  proof_ = proof;
}

void Exchange::begin_turn(const Pulse& pulse, bool has_stalled) {
  has_stalled_ = has_stalled;
  start_ = pulse.now;
  end_ = repeatable() ? pulse.now + pulse.left : run_.limits().seconds.value_or(kInfinity);
  charged_ = 0;
  if (copy_) {
    copy_->archive = context_.findings().archive;
    region_serial_ = 0;  // The search numbers the points that it was handed in its own way.
  }
  first_new_serial_ = findings_.archive.num_serials();
}

void Exchange::review() {
  // Without a point, a single cut may rule out everything.
  const bool may_be_infeasible = num_points() == 0 && !new_cuts_.empty();
  if (proof_ || !(std::exchange(boxes_asked_, false) || may_be_infeasible)) return;
  catch_up(kInfinity);
  if (!region_->is_empty() || !allows_proof()) return;
  proof_ = boxes_rest_on_;
  if (copy_) proven_front_ = copy_->archive;
}

void Exchange::end_turn() {
  if (!copy_) return;
  has_dropped_points_ |= copy_->archive.thinned();
  context_.findings().archive.merge(
      copy_->archive, [&] { return run_.is_overdue(); }, first_new_serial_);
}

}  // namespace hammingball
