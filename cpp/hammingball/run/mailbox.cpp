#include "hammingball/run/mailbox.hpp"

namespace hammingball {

void Mailbox::deliver(Parcel parcel) {
  // A run that is slow to look in needs only the latest.
  constexpr size_t kMostWaiting = 16;
  const std::lock_guard lock(mutex_);
  if (inbox_.size() == kMostWaiting) inbox_.erase(inbox_.begin());
  inbox_.push_back(std::move(parcel));
}

std::vector<Parcel> Mailbox::collect(double patience) {
  std::unique_lock lock(mutex_);
  is_asked_ = outbox_.empty();
  packed_.wait_for(lock, std::chrono::duration<double>(patience),
                   [this] { return !is_asked_ || is_closed_; });
  auto ready = std::exchange(outbox_, {});
  lock.unlock();
  std::vector<Parcel> parcels;
  for (auto& [parcel, translation] : ready) {
    if (translation) parcel.journal = parcel.journal.substituted(*translation);
    parcels.push_back(std::move(parcel));
  }
  return parcels;
}

void Mailbox::translate(const std::optional<Substitution>& inwards,
                        const std::optional<Substitution>& outwards) {
  inwards_ = inwards ? std::make_shared<const Substitution>(*inwards) : nullptr;
  outwards_ = outwards ? std::make_shared<const Substitution>(*outwards) : nullptr;
}

void Mailbox::send(const Archive& archive) {
  std::unique_lock lock(mutex_);
  if (!is_asked_) return;
  lock.unlock();
  pack(archive);
}

void Mailbox::serve(Archive& archive) {
  send(archive);
  std::unique_lock lock(mutex_);
  std::vector<Parcel> parcels = std::exchange(inbox_, {});
  lock.unlock();
  const bool has_sent_all = next_serial_ == archive.num_serials();
  for (Parcel& parcel : parcels) {
    if (inwards_) parcel.journal = parcel.journal.substituted(*inwards_);
    archive.merge(parcel);
  }
  if (has_sent_all) next_serial_ = archive.num_serials();  // They are no news to the outside.
}

void Mailbox::close(const Archive& archive) {
  if (contents_ == Contents::kNews) pack(archive);
  const std::lock_guard lock(mutex_);
  is_closed_ = true;
  packed_.notify_all();
}

void Mailbox::pack(const Archive& archive) {
  const bool is_news = contents_ == Contents::kNews;
  Parcel parcel = archive.pack(is_news ? next_serial_ : 0, [&](const double* point) {
    return is_news || region_.contains(point);
  });
  next_serial_ = archive.num_serials();
  const std::lock_guard lock(mutex_);
  outbox_.emplace_back(std::move(parcel), outwards_);
  is_asked_ = false;
  packed_.notify_all();
}

}  // namespace hammingball
