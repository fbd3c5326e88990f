// We wait for one lock as long as it takes, and for each of the others only briefly. If one does
// not come, its holder may be waiting for us, so we let all go and begin with that one instead.
#include "pg/publish/table_locks.h"

#include <vector>

#include "pg/support/boundary.h"
#include "pg/support/refusal.h"

extern "C" {
#include "storage/lmgr.h"
#include "storage/proc.h"
}

namespace maptile::pg {
namespace {

// Until the nest level ends. It may raise a server error.
void set_milliseconds(const char* name, int value) {
  set_config_option(name, psprintf("%d", value), PGC_SUSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
                    false);
}

}  // namespace

void lock_together(const std::map<Oid, LOCKMODE>& locks) {
  std::vector<std::pair<Oid, LOCKMODE>> order(locks.begin(), locks.end());
  while (!order.empty()) {
    size_t held = 0;
    const auto lock_all = [&] {
      const int level = NewGUCNestLevel();
      // The server cancels whichever session first looks for a deadlock. So we look at once, and
      // give up a later lock before anyone who began to wait after us would look.
      const int patience = std::max(DeadlockTimeout / 2, 1);
      set_milliseconds("deadlock_timeout", 1);
      for (; held < order.size(); held++) {
        if (held == 1) set_milliseconds("lock_timeout", patience);
        LockRelationOid(order[held].first, order[held].second);
      }
      AtEOXact_GUC(true, level);
    };
    const auto is_contention = [&held](int sqlstate) {
      return held > 0 &&
             (sqlstate == ERRCODE_LOCK_NOT_AVAILABLE || sqlstate == ERRCODE_T_R_DEADLOCK_DETECTED);
    };
    if (try_in_subtransaction([&] { guarded(lock_all); }, is_contention)) return;
    std::swap(order[0], order[held]);
  }
}

}  // namespace maptile::pg
