#include "pg/publish/seen_transactions.h"

#include "pg/support/boundary.h"

namespace maptile::pg {

SeenTransactions::SeenTransactions(Snapshot snapshot) {
  const uint64_t next = U64FromFullTransactionId(guarded(ReadNextFullTransactionId));
  const auto widened = [next](TransactionId xid) {
    return next - static_cast<uint64_t>(static_cast<int32_t>(static_cast<uint32_t>(next) - xid));
  };
  xids_ = {widened(snapshot->xmin), widened(snapshot->xmax)};

  // A standby cannot tell transactions from subtransactions, and lists them all as the latter.
  const TransactionId* const running =
      snapshot->takenDuringRecovery ? snapshot->subxip : snapshot->xip;
  const size_t count = snapshot->takenDuringRecovery ? snapshot->subxcnt : snapshot->xcnt;
  std::transform(running, running + count, std::back_inserter(xids_), widened);

  const uint64_t own = U64FromFullTransactionId(GetTopFullTransactionIdIfAny());
  if (own != 0 && own < xmax()) xids_.push_back(own);
  std::sort(xids_.begin() + 2, xids_.end());
  if (begin() != end()) xids_[0] = std::min(xmin(), *begin());
}

SeenTransactions::SeenTransactions(std::string_view stored) : xids_(from_bytes<uint64_t>(stored)) {
  if (xids_.size() < 2) xids_ = {0, 0};
}

std::string_view SeenTransactions::store() const { return as_bytes(xids_); }

}  // namespace maptile::pg
