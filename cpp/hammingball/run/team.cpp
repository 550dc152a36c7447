#include "hammingball/run/team.hpp"

#include <system_error>

#include "hammingball/run/worker.hpp"
#include "hammingball/schedule/milestones.hpp"

namespace hammingball {

Team::Team(std::shared_ptr<const Neighbourhood> neighbourhood, Options options, Run& run,
           Findings& findings)
    : neighbourhood_(std::move(neighbourhood)),
      options_(options),
      run_(run),
      findings_(findings),
      cone_(findings.archive.front().num_objectives()),
      closest_misses_(options.size),
      reports_(options.size),
      news_(options.size, Archive(findings.archive.front().num_objectives())),
      loan_(options.borrower, options.size, run.repeatable()) {}

bool Team::work(const std::function<void(Worker&)>& search, const Limits& own) {
  const size_t size = options_.size;
  const std::uint64_t moves = std::min(run_.moves_left(), own.moves.value_or(run_.moves_left()));
  deadline_ = own.seconds.value_or(kInfinity);
  const auto quota = [&](size_t index) { return moves / size + (index < moves % size ? 1 : 0); };
  members_.assign(size, {});
  present_ = size;
  finished_ = 0;
  std::vector<std::thread> threads;
  try {
    for (size_t index = 1; index < size; ++index) {
      threads.emplace_back([&, index] { run_worker(index, quota(index), search); });
    }
  } catch (const std::system_error&) {
    run_.stop(StopReason::kInterrupted);
    const std::lock_guard lock(mutex_);
    present_ -= size - 1 - threads.size();
    for (size_t index = threads.size() + 1; index < size; ++index) members_[index].present = false;
    failure_ = std::make_exception_ptr(
        TooLargeError("the system refused to start " + std::to_string(size) + " threads"));
  }
  run_worker(0, quota(0), search);
  for (std::thread& thread : threads) thread.join();
  if (failure_) std::rethrow_exception(failure_);
  for (const ClosestMiss& miss : closest_misses_) findings_.closest_miss.merge(miss);
  for (const auto& reports : reports_) {
    for (const StepReport& report : reports) findings_.add(report);
  }
  if (size > 1 && !reports_[0].empty())
    findings_.add(StepReport{"synchronisation", std::exchange(serial_seconds_, 0)});
  return finished_ == size;
}

void Team::run_worker(size_t index, std::uint64_t quota,
                      const std::function<void(Worker&)>& search) {
  bool finished = false;
  try {
    Worker worker(*this, index, quota);
    run_.end_setup();
    try {
      worker.start();
      search(worker);
      finished = true;
    } catch (const Stopped&) {
      worker.report();  // Even a climb that was cut short has a solution to show.
    }
    worker.publish_moves();
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): there was no climber yet.
  } catch (...) {
    run_.stop(StopReason::kInterrupted);
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
  leave(index, finished);
}

Team::Release Team::arrive(size_t index, const Pulse& pulse) {
  std::unique_lock lock(mutex_);
  const std::uint64_t count = synchronisations_;
  members_[index].pulse = pulse;
  if (++waiting_ == present_) synchronise(lock);
  while (synchronisations_ == count || resting_ == index) {
    if (resting_ == index || !chores_.do_one(lock)) released_.wait(lock);
  }
  return {beat_, std::exchange(members_[index].lent, 0), loan_.ends_search()};
}

void Team::leave(size_t index, bool finished) {
  std::unique_lock lock(mutex_);
  finished_ += finished ? 1 : 0;
  members_[index].present = false;
  if (--present_ == waiting_) synchronise(lock);
}

void Team::synchronise(std::unique_lock<std::mutex>& lock) {
  try {
    const double start = run_.seconds();
    merge_news(lock);
    settle_loan();
    if (Mailbox* mailbox = findings_.mailbox) mailbox->serve(findings_.archive);
    end_if_done();
    run_.set_points(findings_.archive.size());
    if (run_.history_due()) findings_.record(run_);
    serial_seconds_ += run_.seconds() - start;
  } catch (...) {
    run_.stop(StopReason::kInterrupted);
    failure_ = std::current_exception();
  }
  resting_ = kNobody;
  if (loan_.is_out() && present_ > 1 && !run_.stop_flag().raised()) {
    resting_ = synchronisations_ % members_.size();
    while (!members_[resting_].present) resting_ = (resting_ + 1) % members_.size();
  }
  beat_ = run_.beat();
  waiting_ = resting_ == kNobody ? 0 : 1;
  ++synchronisations_;
  released_.notify_all();
}

void Team::merge_news(std::unique_lock<std::mutex>& lock) {
  constexpr size_t kWorthWaking = 128;  // New points.
  Archive& archive = findings_.archive;
  const double start = run_.seconds();
  size_t count = 0;
  for (const Archive& news : news_) count += news.size();
  if (count >= kWorthWaking && archive.can_sift() && !run_.is_overdue()) {
    std::vector<Archive::Sifting> siftings(news_.size());
    chores_.share(lock, released_, news_.size(),
                  [&](size_t index) { siftings[index] = archive.sift(news_, index); });
    serial_seconds_ -= run_.seconds() - start;
    archive.merge_sifted(news_, siftings);
  } else {
    for (const Archive& news : news_) archive.merge(news, [&] { return run_.is_overdue(); });
  }
  for (Archive& news : news_) {
    if (news.size() != 0) news = Archive(archive.front().num_objectives());
  }
  // The last merge comes after the time limit, so none may grow long.
  constexpr double kLong = 0.04;  // Seconds.
  constexpr double kShort = 0.001;
  if (const double length = run_.seconds() - start; length > kLong || length < kShort) {
    run_.slow_beat(length < kShort);
  }
}

void Team::settle_loan() {
  Pulse pulse{0, 0, {}};
  for (const Member& member : members_) {
    pulse.now += member.pulse.now + member.lent;
    pulse.left += member.present ? std::max(member.pulse.left - member.lent, 0.0) : 0;
    pulse.total.gain += member.pulse.total.gain;
    pulse.total.cost += member.pulse.total.cost;
  }
  if (!run_.repeatable()) {
    pulse.now = run_.seconds();
    pulse.left = run_.limits().seconds.value_or(kInfinity) - pulse.now;
  }
  const Seconds lent = loan_.call_in(present_ != 0 ? pulse.now : kInfinity);
  if (run_.repeatable()) {
    for (Member& member : members_) member.lent += lent / static_cast<double>(members_.size());
    pulse.now += lent;
    pulse.left -= lent;
  }
  if (present_ != 0 && !run_.stop_flag().raised()) loan_.offer(pulse);
}

void Team::end_if_done() {
  const Landscape& landscape = neighbourhood_->landscape();
  const Archive& archive = findings_.archive;
  if (options_.ends_at_ideal && findings_.holds_ideal(landscape)) run_.stop(StopReason::kComplete);
  if (std::exchange(serials_seen_, archive.num_serials()) != archive.num_serials())
    last_gain_ = run_.seconds();
  if (!options_.ends_at_stall || archive.size() == 0 || loan_.is_out()) return;
  if (options_.borrower != nullptr && options_.borrower->is_promising()) return;
  if (has_stalled(run_.seconds(), last_gain_, landscape.num_variables(), run_.parameters()))
    run_.stop(StopReason::kStalled);
}

}  // namespace hammingball
