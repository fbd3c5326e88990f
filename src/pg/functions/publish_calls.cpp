// What the objects of a tileset call: the language of its function, and its triggers' function.
#include "pg/publish/edit_log.h"
#include "pg/publish/grants.h"
#include "pg/publish/rights.h"
#include "pg/publish/tile_cache.h"
#include "pg/publish/watched_tileset.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"
#include "pg/support/snapshot.h"

extern "C" {
#include "commands/trigger.h"
#include "utils/datum.h"
}

namespace maptile::pg {
namespace {

// It records every spatial column, so it needs to know nothing of layers, or of renamed columns.
class EditRecorder {
 public:
  void record(const TriggerData& event) {
    if (event.tg_trigger->tgoid != trigger_) set_up(event);
    PendingEdits& edits = pending_edits(log_);
    const bool may_follow = event.tg_trigger->tgnargs == 0;
    const bool is_update = TRIGGER_FIRED_BY_UPDATE(event.tg_event);
    TupleDesc row_type = RelationGetDescr(event.tg_relation);
    for (const int column : columns_) {
      NullableDatum first{};
      NullableDatum second{0, true};
      guarded([&] {
        first.value = heap_getattr(event.tg_trigtuple, column, row_type, &first.isnull);
        if (!is_update) return;
        second.value = heap_getattr(event.tg_newtuple, column, row_type, &second.isnull);
        second.isnull |=
            !first.isnull && !second.isnull && datumIsEqual(first.value, second.value, false, -1);
      });
      if (!first.isnull) add_feature(edits, first.value, may_follow);
      if (!second.isnull) add_feature(edits, second.value, may_follow);
    }
  }

 private:
  void set_up(const TriggerData& event) {
    const Trigger& trigger = *event.tg_trigger;
    TupleDesc row_type = RelationGetDescr(event.tg_relation);
    columns_.clear();
    for (int i = 0; i < row_type->natts; i++) {
      Form_pg_attribute column = TupleDescAttr(row_type, i);
      if (column->attlen == -1 && !column->attisdropped &&
          guarded([column] { return is_spatial_type(column->atttypid); })) {
        columns_.push_back(i + 1);
      }
    }
    log_ = trigger.tgisclone ? log_of_trigger(trigger.tgoid) : trigger.tgoid;
    trigger_ = trigger.tgoid;
  }

  Oid trigger_ = InvalidOid;
  Oid log_ = InvalidOid;
  std::vector<int> columns_;
};

// The calls of a tileset's function at one place in a query.
//
// The server checks the right to call as the query starts, and decides at the first call whether to
// act as the function's owner. It looks at neither again, and hides the caller from us. So a query
// that acts as the owner keeps the definition that it began with, whatever is published meanwhile.
class TilesetCall {
 public:
  Datum serve(Oid function, TileNumbers numbers) {
    if (!watched_) begin(function);
    if (acts_as_owner_) return serve_tile(watched_->tileset(), numbers);
    guarded(AcceptInvalidationMessages);
    if (auto latest = WatchedTileset::find(function)) watched_ = std::move(latest);
    const std::shared_ptr<WatchedTileset> held = watched_;
    return render_tile(held->tileset(), numbers, OpenLayer::open_as_caller).mvt;
  }

 private:
  void begin(Oid function) {
    std::shared_ptr<WatchedTileset> watched = WatchedTileset::find(function);
    if (!watched) Refusal{ERRCODE_UNDEFINED_FUNCTION, "the tileset has been removed"}.raise();
    acts_as_owner_ = watched->tileset().owner == GetUserId();
    if (acts_as_owner_) check_caller(watched->tileset());
    watched_ = std::move(watched);
  }

  // The session's role is the caller, or else has called the function that is.
  static void check_caller(const Tileset& tileset) {
    check_granted_on_purpose(tileset, InSecurityRestrictedOperation() ? kNoRole : GetOuterUserId());
    HeapTuple row = catalog_row(PROCOID, ObjectIdGetDatum(tileset.function));
    if (row == nullptr || !is_newer_than_snapshot(row) ||
        may_execute_function(tileset.function, GetOuterUserId())) {
      return;
    }
    Refusal{ERRCODE_T_R_SERIALIZATION_FAILURE,
            "tileset " + quote(tileset.name) + " was changed after this query began",
            "The transaction might succeed if retried."}
        .raise();
  }

  std::shared_ptr<WatchedTileset> watched_;
  bool acts_as_owner_ = false;
};

}  // namespace

MAPTILE_FUNCTION(tile_tileset_handler) {
  if (PG_NARGS() != 3) elog(ERROR, "a tileset's function takes three arguments");
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2)) PG_RETURN_NULL();
  const bool needs_snapshot = !ActiveSnapshotSet();
  if (needs_snapshot) PushActiveSnapshot(GetTransactionSnapshot());
  const TileNumbers numbers{PG_GETARG_INT32(0), PG_GETARG_INT32(1), PG_GETARG_INT32(2)};
  Datum mvt = 0;
  auto& call = call_state<TilesetCall>(fcinfo);
  retry_if_replaced([&] { mvt = call.serve(fcinfo->flinfo->fn_oid, numbers); });
  if (needs_snapshot) PopActiveSnapshot();
  return mvt;
}

// It looks up no source, so it can run even while a dump is restored.
MAPTILE_FUNCTION(tile_tileset_validator) {
  if (CheckFunctionValidatorAccess(fcinfo->flinfo->fn_oid, PG_GETARG_OID(0))) {
    load_tileset(PG_GETARG_OID(0));
  }
  PG_RETURN_VOID();
}

MAPTILE_FUNCTION(tile_note_edit) {
  const auto* const event =
      CALLED_AS_TRIGGER(fcinfo) ? reinterpret_cast<TriggerData*>(fcinfo->context) : nullptr;
  if (event == nullptr || !TRIGGER_FIRED_AFTER(event->tg_event) ||
      !TRIGGER_FIRED_FOR_ROW(event->tg_event)) {
    ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
            errmsg("_tile_note_edit() must be fired after each row"));
  }
  call_state<EditRecorder>(fcinfo).record(*event);
  return PointerGetDatum(nullptr);
}

}  // namespace maptile::pg
