#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <utility>

namespace hammingball {

/// Independent pieces of work, for threads that wait at a synchronisation point anyway. One mutex
/// guards it, and is released while a piece is done.
class Chores {
 public:
  using Lock = std::unique_lock<std::mutex>;

  /// Wakes the threads that wait on `idle`, joins in, and returns when all pieces are done. It
  /// passes on what any of them has thrown.
  void share(Lock& lock, std::condition_variable& idle, size_t count,
             std::function<void(size_t)> work) {
    work_ = std::move(work);
    unclaimed_ = unfinished_ = count;
    idle.notify_all();
    while (unfinished_ != 0) {
      if (!do_one(lock)) finished_.wait(lock);
    }
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  /// False if there was none left.
  bool do_one(Lock& lock) {
    if (unclaimed_ == 0) return false;
    const size_t index = --unclaimed_;
    std::exception_ptr failure;
    lock.unlock();
    try {
      work_(index);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) failure_ = failure;
    if (--unfinished_ == 0) finished_.notify_one();
    return true;
  }

 private:
  std::function<void(size_t)> work_;
  size_t unclaimed_ = 0;
  size_t unfinished_ = 0;
  std::exception_ptr failure_;
  std::condition_variable finished_;
};

}  // namespace hammingball
