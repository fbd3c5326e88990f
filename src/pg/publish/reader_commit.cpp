#include "pg/publish/reader_commit.h"

#include "pg/publish/edit_log.h"
#include "pg/support/boundary.h"

extern "C" {
#include "access/xlog.h"
}

namespace maptile::pg {
namespace {

// Where the transaction's write-ahead log ended after its last tile, if it holds nothing else.
XLogRecPtr end_of_tiles = InvalidXLogRecPtr;

bool has_xid() { return TransactionIdIsValid(GetTopTransactionIdIfAny()); }

void at_transaction_event(XactEvent event, void* /*argument*/) {
  if (end_of_tiles == InvalidXLogRecPtr) return;
  if (event == XACT_EVENT_PRE_COMMIT && has_written_only_tiles()) {
    set_config_option("synchronous_commit", "off", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_LOCAL,
                      true, 0, false);
  }
  end_of_tiles = InvalidXLogRecPtr;
}

}  // namespace

bool has_written_only_tiles() {
  if (end_of_tiles == InvalidXLogRecPtr) return !has_xid();
  return end_of_tiles == XactLastRecEnd && !has_pending_edits();
}

void note_only_tiles_written() {
  if (!has_xid()) return;
  static bool is_registered = false;
  if (!is_registered) guarded([] { RegisterXactCallback(at_transaction_event, nullptr); });
  is_registered = true;
  end_of_tiles = XactLastRecEnd;
}

}  // namespace maptile::pg
