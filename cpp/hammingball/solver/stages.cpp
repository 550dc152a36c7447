#include "hammingball/solver/stages.hpp"

#include "hammingball/exact/gap.hpp"
#include "hammingball/integers/tightening.hpp"
#include "hammingball/sat/fit.hpp"
#include "hammingball/schedule/milestones.hpp"
#include "hammingball/search/driver/sweep.hpp"
#include "hammingball/search/multistart.hpp"
#include "hammingball/solver/focus.hpp"
#include "hammingball/solver/initial.hpp"
#include "hammingball/subsolvers/box_search.hpp"
#include "hammingball/subsolvers/elimination.hpp"
#include "hammingball/subsolvers/scheduler.hpp"

namespace hammingball {
namespace {

// Of the run's limits. The rest leaves the search time for a front, if the proof fails.
constexpr double kProofShareOfExact = 0.9;

}  // namespace

Stages::Stages(Context& context)
    : context_(context),
      options_(context.options()),
      run_(context.run()),
      findings_(context.findings()),
      initial_size_(findings_.archive.size() + options_.initial_solutions.count),
      fallback_(landscape()),
      cone_(landscape().num_objectives()),
      outcome_(landscape().num_objectives()) {
  outcome_.algorithm =
      options_.algorithm == Algorithm::kAuto ? Algorithm::kSweep : options_.algorithm;
}

void Stages::take_initial() {
  prepare_fallback();
  hammingball::take_initial(options_.initial_solutions, context_, outcome_.initial);
  resumes_ = findings_.archive.size() != 0;
}

/// The answer of a run that ends during set-up. Working it out then would overrun the limit.
void Stages::prepare_fallback() {
  constexpr size_t kMostReads = 1'000'000;  // A few milliseconds.
  if (!landscape().constrained() && landscape().num_reads() > kMostReads) {
    Trail zeros(landscape().num_variables());
    fallback_.archive.add(landscape().to_point(landscape().at_zeros()).data(), &zeros);
    return;
  }
  Bits solution(landscape().num_variables());
  Random random(options_.seed);
  solution.randomise(random);
  fallback_.add(landscape(), solution);
}

void Stages::simplify() {
  if (options_.algorithm != Algorithm::kExact && has_time_to_renumber()) context_.renumber();
  try {
    context_.presolve();
  } catch (const Contradiction& contradiction) {
    outcome_.failing_constraint = contradiction.constraint;
    outcome_.proof = Proof::kPresolve;
  }
}

/// The front is translated back after the stop, which takes too long with three objectives.
bool Stages::has_time_to_renumber() const {
  constexpr size_t kFitsInCache = 40'000;  // Variables.
  // Per read of a variable by a term. Renumbering takes about a fifth of this.
  constexpr double kLeastSeconds = 2e-6;
  constexpr size_t kLeastMoves = 4;
  const size_t reads = landscape().num_reads();
  const auto seconds = run_.limits().seconds;
  return landscape().num_variables() > kFitsInCache && landscape().num_objectives() <= 2 &&
         (run_.repeatable() ? run_.moves_left() >= kLeastMoves * reads
                            : !seconds || *seconds >= kLeastSeconds * static_cast<double>(reads));
}

void Stages::prove_first() {
  const Algorithm algorithm = options_.algorithm;
  if (options_.subsolvers_alone || algorithm == Algorithm::kSweep ||
      algorithm == Algorithm::kMultistart)
    return;
  prover_.emplace(context_);
  if (algorithm == Algorithm::kExact) {
    prove_exactly();
    prover_.reset();
  } else if (prover_->can_enumerate()) {
    const MemoryCap cap(kBytesOfAnAttempt);
    auto budget = Budget::share_of(run_, run_.parameters().subsolver_useful_share);
    attempt([&] { find_front(budget); });
  }
}

void Stages::find_front(Budget& budget) {
  // A move of the search costs several of a proof, so this is about a quarter of the proof's time.
  constexpr double kShareOfProof = 1.0 / 16;
  try {
    prover_->find_front(budget, findings_,
                        [this](double moves) { search_briefly(kShareOfProof * moves); });
  } catch (const GaveUp&) {  // NOLINT(bugprone-empty-catch): the sweep takes over.
  } catch (const Stopped&) {
    if (!prover_->complete()) throw;
  }
  if (!prover_->complete()) return;
  outcome_.proof = prover_->enumerated() ? Proof::kEnumeration : Proof::kElimination;
  outcome_.algorithm = Algorithm::kExact;
  outcome_.radius = prover_->enumerated() ? 1 : 0;
}

void Stages::prove_exactly() {
  const bool has_others = !options_.subsolvers.empty() && landscape().has_exact_points();
  const bool has_model = has_others && context_.linear_model() != nullptr;
  const bool others_can_prove = has_model || (has_others && sat_fit(landscape()) != SatFit::kNone);
  const bool limited = run_.limits().seconds || run_.limits().moves;
  auto budget = others_can_prove && limited ? Budget::share_of(run_, kProofShareOfExact)
                                            : Budget::until(run_, kProofShareOfExact);
  try {
    find_front(budget);
  } catch (const TooLargeError& error) {
    const std::string refusal = std::string(error.what()) + "; use algorithm=\"sweep\"";
    if (!others_can_prove) throw TooLargeError(refusal);
    if (!has_model) outcome_.refusal = refusal;
  }
  if (!prover_->enumerated())
    run_.add_moves(std::min(static_cast<std::uint64_t>(budget.moves_spent()), run_.moves_left()));
}

/// So that a stop during a proof finds a coarse front, and not a random solution.
void Stages::search_briefly(double extra_moves) {
  constexpr double kMovesPerVariable = 4;
  constexpr double kLeastMoves = 2048;
  const double share = run_.parameters().subsolver_trial_share;
  double moves = kMovesPerVariable * static_cast<double>(landscape().num_variables()) +
                 std::max(extra_moves, kLeastMoves);
  if (const auto limit = run_.limits().moves)
    moves = std::min(moves, share * static_cast<double>(*limit));
  Limits limits{std::nullopt, static_cast<std::uint64_t>(moves)};
  if (const auto seconds = run_.limits().seconds)
    limits.seconds = run_.seconds() + share * *seconds;
  sweep_until(limits, 1);
}

std::shared_ptr<SharedPlans> Stages::sweep_until(const Limits& limits, size_t threads) {
  const auto flips = context_.single_flips();
  SweepPlan plan(strategy(*flips, threads), context_.bit_code());
  plan.resumes = resumes_;
  context_.team(flips, sweep_pivot(), threads)
      .work([&](Worker& worker) { sweep(worker, plan); }, limits);
  return plan.rounded;
}

void Stages::locate_region() {
  constexpr double kMostMovesPerVariable = 2000;  // A small problem must not wait for its proof.
  const size_t d = landscape().num_objectives();
  if (options_.region.is_whole() || d == 1 || options_.subsolvers_alone) return;
  const Parameters& parameters = run_.parameters();
  // The last long anneal replaces the whole front, so this takes the place of the earlier rounds.
  // It is half as long as they, since that anneal gains much from its length.
  const bool anneals = strategy(*context_.single_flips(), 1).traits.gains_by_long_anneals();
  const double share =
      anneals ? 0.5 / parameters.schedule_growth : parameters.subsolver_trial_share;
  const double moves = kMostMovesPerVariable * static_cast<double>(landscape().num_variables());
  Limits limits;
  if (run_.repeatable()) {
    limits.moves = std::llround(std::min(moves, share * static_cast<double>(run_.moves_left())));
  } else {
    const Seconds length = length_of_run(0, run_.limits().seconds.value_or(kInfinity), parameters);
    limits.seconds =
        run_.seconds() + std::min(seconds_of_moves(moves), share * (length - run_.seconds()));
  }
  findings_.archive.set_floor({});
  const auto plans = sweep_until(limits, options_.threads);
  if (anneals) {
    rounded_ = plans;
    const auto threads = static_cast<double>(options_.threads);
    covered_ = 2 * (limits.moves ? seconds_of_moves(static_cast<double>(*limits.moves) / threads)
                                 : run_.seconds());
  }
  Random random(options_.seed);
  cone_ = cone_towards(options_.region, landscape(), findings_.archive.front(), random);
  resumes_ = findings_.archive.size() != 0;
  context_.bound(findings_.archive);
}

void Stages::search() {
  if (options_.mailbox) options_.mailbox->rewind();  // A proof may have replaced the archive.
  options_.algorithm == Algorithm::kMultistart ? run_multistart() : run_sweep();
}

void Stages::run_multistart() {
  // The paper's largest radius, where its moves are about as few as on the paper's landscapes.
  constexpr size_t kRadius = 3;
  constexpr size_t kMovesPerVariable = 16;
  constexpr size_t kFewMoves = 1024;
  constexpr size_t kMostMoves = 4'000'000;
  const size_t max_moves =
      std::min(kMovesPerVariable * landscape().num_variables() + kFewMoves, kMostMoves);
  context_
      .last_team(prepare_search(kRadius, max_moves), options_.pivot.value_or(Pivot::kRandom),
                 options_.threads)
      .within(cone_.sector(options_.sector, options_.num_sectors))
      .work(multistart);
}

void Stages::run_sweep() {
  // Only Pareto local search uses the larger moves, and it tries all of them on every point.
  constexpr size_t kRadius = 12;
  constexpr size_t kMostMoves = 16384;
  const bool single_flips = landscape().constrained() || landscape().num_objectives() == 1;
  const auto moves = prepare_search(single_flips ? 1 : kRadius, kMostMoves);
  const size_t threads = options_.threads;
  SweepPlan plan(strategy(*moves, threads), context_.bit_code());
  const bool in_groups =
      threads > 1 && suits_thread_groups(plan.strategy.traits, landscape(), run_);
  const size_t workers = in_groups ? threads / 2 : threads;
  plan.climb_radius = options_.radius.value_or(1);
  plan.num_helpers = threads - workers;
  plan.resumes = resumes_;
  plan.broken = &findings_.broken;
  plan.covered = covered_;
  if (rounded_) plan.rounded = std::move(rounded_);
  plan.invested =
      resumes_ ? seconds_of_moves(options_.initial_moves / static_cast<double>(workers)) : 0;

  Exchange exchange(context_, moves, workers == 1);
  std::vector<std::unique_ptr<Subsolver>> own;
  if (prover_) own = elimination_subsolvers(context_, *prover_);
  if (options_.algorithm != Algorithm::kSweep &&
      (landscape().constrained() || options_.subsolvers_alone))
    own.push_back(box_search_subsolver());
  std::vector<Subsolver*> subsolvers;
  subsolvers.reserve(own.size() + options_.subsolvers.size());
  for (const auto& subsolver : own) subsolvers.push_back(subsolver.get());
  if (options_.algorithm != Algorithm::kSweep) {
    for (const auto& subsolver : options_.subsolvers) subsolvers.push_back(subsolver.get());
  }
  Scheduler scheduler(context_, exchange, subsolvers, workers);
  // With many objectives, points lie so far apart that different seeds hardly overlap.
  const bool is_shared = plan.strategy.traits.many_objectives;
  context_.last_team(moves, sweep_pivot(), workers, subsolvers.empty() ? nullptr : &scheduler)
      .within(is_shared ? cone_ : cone_.sector(options_.sector, options_.num_sectors))
      .work([&](Worker& worker) { sweep(worker, plan); });

  scheduler.report_to(findings_);
  half_spaces_ = exchange.half_spaces();
  outcome_.proof_out_of_reach = scheduler.has_given_up();
  if (outcome_.proof_out_of_reach) run_.stop(StopReason::kInterrupted);
  outcome_.proof = exchange.proof();
  if (outcome_.proof) outcome_.algorithm = Algorithm::kExact;
  if (auto front = exchange.take_proven_front()) findings_.archive = std::move(*front);
}

/// Without a radius from the user, takes the largest up to `radius` that stores `max_moves`.
std::shared_ptr<const Neighbourhood> Stages::prepare_search(size_t radius, size_t max_moves) {
  // On its way to a front that fits, a search passes through larger ones.
  constexpr size_t kFewestSpare = 1024;
  constexpr size_t kMostSpare = 16384;
  const size_t spare = options_.max_points ? std::clamp(max_points(), kFewestSpare, kMostSpare) : 0;
  context_.bound(findings_.archive, std::min<size_t>(max_points(), kNoSlot) + spare);
  auto moves = options_.radius && options_.algorithm != Algorithm::kExact
                   ? context_.neighbourhood(*options_.radius, std::nullopt)
                   : context_.neighbourhood(radius, max_moves);
  outcome_.radius = moves->moves().radius();
  return moves;
}

Strategy Stages::strategy(const Neighbourhood& moves, size_t threads) const {
  Traits traits = measure_traits(moves, run_.parameters(), threads);
  traits.integers = options_.integers && !options_.integers->decisions().empty();
  return Strategy(traits, options_.disabled_steps);
}

Pivot Stages::sweep_pivot() const {
  return landscape().constrained() ? Pivot::kRandom : options_.pivot.value_or(Pivot::kRecent);
}

/// With many objectives nearly every point is non-dominated, and a search would do nothing but
/// file them. An exact front is bounded by memory alone.
size_t Stages::max_points() const {
  constexpr size_t kForManyObjectives = 100'000;
  constexpr size_t kManyObjectives = 5;
  const bool many =
      landscape().num_objectives() >= kManyObjectives && options_.algorithm != Algorithm::kExact;
  return options_.max_points.value_or(many ? std::max(kForManyObjectives, 2 * initial_size_)
                                           : kNoSlot);
}

/// Only the user's own rows tell which miss is the closest.
void Stages::explain_infeasibility() {
  constexpr double kMovesForAMiss = 50'000;
  if (!outcome_.proof || findings_.archive.size() != 0 || !options_.explains_infeasibility) return;
  prover_.reset();
  context_.restore();
  prover_.emplace(context_);
  const MemoryCap cap(kBytesOfAnAttempt);
  auto budget = Budget::share_of(run_, run_.parameters().subsolver_useful_share);
  attempt([&] { prover_->find_front(budget, findings_); });
  if (!prover_->complete()) search_briefly(kMovesForAMiss);
}

std::optional<double> Stages::gap_of(const Landscape& solved, const Front& front) const {
  const size_t d = solved.num_objectives();
  if (half_spaces_.empty() || front.size() == 0 || d > kMaxBoundedObjectives) return std::nullopt;
  if (d == 1) return relative_gap(solved, half_spaces_, front);
  std::vector<HalfSpace> all = half_spaces_of(options_.region, solved, outcome_.reference);
  all.insert(all.end(), half_spaces_.begin(), half_spaces_.end());
  return gap_to_half_spaces(solved, all, front, outcome_.reference);
}

Outcome Stages::conclude() {
  const auto solved = context_.shared_landscape();  // The one that the bounds belong to.
  prover_.reset();
  context_.restore();
  Archive& archive = findings_.archive;
  if (archive.size() == 0) archive.merge(fallback_.archive);
  if (const BitCode* code = context_.bit_code()) tighten(*code, landscape(), archive);
  if (options_.mailbox && outcome_.proof) options_.mailbox->rewind();
  if (options_.mailbox) options_.mailbox->close(archive);
  const bool ideal = findings_.holds_ideal(*solved) || findings_.holds_ideal(landscape());
  outcome_.nearest = cut_to(options_.region, landscape(), archive);
  archive.set_floor(options_.region.floor);
  // Thinning keeps the best value of each objective. Past two, the worst may go.
  outcome_.reference = findings_.reference();
  context_.bound(archive, max_points());
  findings_.record(run_);

  if (ideal && !outcome_.proof) outcome_.proof = Proof::kBound;
  outcome_.stop_reason =
      outcome_.proof ? StopReason::kComplete : run_.stop_reason().value_or(StopReason::kMaxMoves);
  outcome_.thinned = archive.thinned() && !ideal;
  archive.lift_bounds();
  outcome_.exact = outcome_.proof && !outcome_.thinned;
  outcome_.gap = outcome_.exact ? 0 : gap_of(*solved, archive.front());
  if (archive.size() == 0 && !outcome_.nearest) {
    findings_.closest_miss.merge(fallback_.closest_miss);
    outcome_.closest_miss = findings_.closest_miss.solution().value();
  }
  outcome_.front = std::move(archive);
  outcome_.steps = std::move(findings_.steps);
  outcome_.trace = run_.trace().decisions();
  outcome_.moves = run_.moves();
  outcome_.history = findings_.history(run_, outcome_.reference);
  outcome_.setup_seconds = run_.setup_seconds();
  return std::move(outcome_);
}

}  // namespace hammingball
