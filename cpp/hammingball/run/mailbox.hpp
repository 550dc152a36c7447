#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>

#include "hammingball/archive/archive.hpp"
#include "hammingball/archive/region_of_interest.hpp"

namespace hammingball {

/// Lets another thread see the points of a run while it lasts, and hand it further ones: for
/// checkpoints, and for trading with other machines. The run looks in at its synchronisation
/// points. To the outside, all solutions are in the user's variables.
class Mailbox {
 public:
  enum class Contents : std::uint8_t {
    kFront,  // Each parcel has all points in the region of interest.
    kNews,   // Each has those found since the last.
  };

  explicit Mailbox(Contents contents) : contents_(contents) {}

  // For the outside.

  /// Their solutions must be feasible, and have these points.
  void deliver(Parcel parcel);
  /// Asks for a parcel, and waits for up to so many seconds. Returns all that are ready.
  std::vector<Parcel> collect(double patience);

  // For the run.

  void set_region(RegionOfInterest region) { region_ = std::move(region); }
  /// From now on the run is in other variables, or without substitutions in the user's.
  void translate(const std::optional<Substitution>& inwards,
                 const std::optional<Substitution>& outwards);
  /// Packs a parcel, if one is asked for.
  void send(const Archive& archive);
  /// The same, and it adds what was delivered.
  void serve(Archive& archive);
  /// For an archive that has been replaced: all its points count as news.
  void rewind() { next_serial_ = 0; }
  /// Sends the last news, asked for or not.
  void close(const Archive& archive);

 private:
  using Translation = std::shared_ptr<const Substitution>;

  void pack(const Archive& archive);

  const Contents contents_;
  RegionOfInterest region_;
  Translation inwards_;
  Translation outwards_;
  std::uint64_t next_serial_ = 0;

  std::mutex mutex_;  // Guards everything below.
  std::condition_variable packed_;
  bool is_asked_ = false;
  bool is_closed_ = false;
  std::vector<Parcel> inbox_;
  std::vector<std::pair<Parcel, Translation>> outbox_;  // The collector pays for translating.
};

}  // namespace hammingball
