// We queue for one lock, and then try the others for a while without queueing. If one stays busy,
// its holder may be waiting for us, so we let all go and queue for that one instead.
#include "pg/publish/table_locks.h"

#include <vector>

#include "pg/support/boundary.h"

extern "C" {
#include "storage/lmgr.h"
}

namespace maptile::pg {
namespace {

using Lock = std::pair<Oid, LOCKMODE>;

constexpr long kMicrosecondsPerTry = 1000;
constexpr int kFirstTries = 8;
constexpr int kMostTries = 1024;

// Each try that fails counts against `tries`.
bool try_to_lock(Lock lock, int& tries) {
  return guarded([&] {
    while (!ConditionalLockRelationOid(lock.first, lock.second)) {
      if (tries-- == 0) return false;
      CHECK_FOR_INTERRUPTS();
      pg_usleep(kMicrosecondsPerTry);
    }
    return true;
  });
}

}  // namespace

void lock_together(const std::map<Oid, LOCKMODE>& locks) {
  std::vector<Lock> order(locks.begin(), locks.end());
  for (int patience = kFirstTries; !order.empty(); patience = std::min(2 * patience, kMostTries)) {
    guarded([&] { LockRelationOid(order[0].first, order[0].second); });
    size_t held = 1;
    for (int tries = patience; held < order.size() && try_to_lock(order[held], tries);) held++;
    if (held == order.size()) return;
    for (size_t i = 0; i < held; i++)
      guarded([&] { UnlockRelationOid(order[i].first, order[i].second); });
    std::swap(order[0], order[held]);
  }
}

}  // namespace maptile::pg
