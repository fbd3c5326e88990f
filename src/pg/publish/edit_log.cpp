#include "pg/publish/edit_log.h"

#include <optional>

#include "core/cache/footprint.h"
#include "pg/publish/internal_table.h"
#include "pg/support/geometry_io.h"
#include "pg/support/snapshot.h"

extern "C" {
#include "access/detoast.h"
}

namespace maptile::pg {
namespace {

enum Column { kLog = 1, kWriter, kSince, kEarlier, kBoxes };

constexpr size_t kMostRecords = 12;
constexpr size_t kSmallRecord = 2048;  // bytes
constexpr size_t kGrowth = 4;          // from one size of record to the next
constexpr uint64_t kScannedXids = 64;

constexpr size_t kMostFollowedShapes = 16;
constexpr size_t kMostFollowedBytes = 1 << 18;

std::map<Oid, PendingEdits> pending;

// The writers of all records that the snapshot sees, and perhaps of a few that it does not.
//
// While an old snapshot is open, deleted records pile up and cannot be vacuumed. So that nobody has
// to wade through them, each record says where the others are: their writers are `since` or later,
// or else listed in `earlier`.
std::vector<uint64_t> find_writers(const InternalTable& table, int64_t log, Snapshot snapshot,
                                   const SeenTransactions& seen) {
  std::vector<uint64_t> writers;
  std::optional<int64_t> since;
  int64_t newest = 0;
  table.scan(log, 0, static_cast<int64_t>(seen.xmax()), [&](const InternalTable::Row& row) {
    if (!row.is_visible(snapshot)) return true;
    newest = row.number(kWriter);
    since = row.number(kSince);
    writers = from_bytes<uint64_t>(row.bytes(kEarlier));
    writers.push_back(newest);
    return false;
  });
  if (!since || *since >= newest) return writers;
  table.scan(log, *since, newest - 1, [&](const InternalTable::Row& row) {
    if (row.is_visible(snapshot)) writers.push_back(row.number(kWriter));
    return true;
  });
  return writers;
}

void visit_record(const InternalTable& table, int64_t log, uint64_t writer, Snapshot snapshot,
                  const std::function<void(const InternalTable::Row&)>& visit) {
  const auto key = static_cast<int64_t>(writer);
  table.scan(log, key, key, [&](const InternalTable::Row& row) {
    if (!row.is_visible(snapshot)) return true;
    visit(row);
    return false;
  });
}

// Takes over the smallest records, and a larger one only once it has gathered a good part of that
// size, so that a box is rewritten few times. Returns the writers of the rest.
std::vector<uint64_t> take_over(const InternalTable& table, int64_t log, Snapshot snapshot,
                                const std::vector<uint64_t>& writers, EditedAreas& areas) {
  std::multimap<size_t, uint64_t> by_size;
  for (const uint64_t writer : writers) {
    visit_record(table, log, writer, snapshot,
                 [&](const auto& row) { by_size.emplace(row.length(kBoxes), writer); });
  }
  std::vector<uint64_t> left;
  size_t gathered = areas.store().size();
  for (const auto& [size, writer] : by_size) {
    bool is_taken = false;
    if (size <= std::max(kSmallRecord, gathered * kGrowth)) {
      visit_record(table, log, writer, snapshot, [&](const auto& row) {
        is_taken = table.try_delete(row.place());
        if (is_taken) areas.add(EditedAreas(row.bytes(kBoxes)));
      });
    }
    if (is_taken) {
      gathered += size;
    } else {
      left.push_back(writer);
    }
  }
  return left;
}

void append(const InternalTable& table, int64_t log, Snapshot snapshot, PendingEdits& edits) {
  const SeenTransactions seen = seen_in(snapshot);
  std::vector<uint64_t> others = find_writers(table, log, snapshot, seen);
  if (others.size() >= kMostRecords) others = take_over(table, log, snapshot, others, edits.areas);

  const uint64_t since = std::max(seen.xmin() + kScannedXids, seen.xmax()) - kScannedXids;
  others.insert(others.end(), seen.begin(), seen.end());
  std::sort(others.begin(), others.end());
  others.erase(std::lower_bound(others.begin(), others.end(), since), others.end());
  others.erase(std::remove(others.begin(), others.end(), edits.xid), others.end());
  others.erase(std::unique(others.begin(), others.end()), others.end());
  table.insert({Int64GetDatum(log), UInt64GetDatum(edits.xid), UInt64GetDatum(since),
                varlena_of(as_bytes(others)), varlena_of(edits.areas.store())});
}

void append_pending() {
  if (!guarded([] { return OidIsValid(get_extension_oid("maptile", true)); })) return;
  const InternalTable table(InternalTable::kEdits, RowExclusiveLock);
  guarded([] { PushActiveSnapshot(GetLatestSnapshot()); });
  for (auto& [log, edits] : pending) append(table, owner_key(log), GetActiveSnapshot(), edits);
  guarded(PopActiveSnapshot);
}

void at_transaction_event(XactEvent event, void* /*argument*/) {
  if (pending.empty()) return;
  if (event != XACT_EVENT_PRE_COMMIT && event != XACT_EVENT_PRE_PREPARE) return pending.clear();
  try {
    return append_pending();
  } catch (...) {
    note_exception();
  }
  report_exception(nullptr);
}

// Spends some of the transaction's allowance for following shapes, if there is any left.
bool affords_following(PendingEdits& edits, Datum feature) {
  const size_t bytes = edits.followed_bytes + toast_raw_datum_size(feature);
  if (edits.followed_shapes == kMostFollowedShapes || bytes > kMostFollowedBytes) return false;
  edits.followed_shapes++;
  edits.followed_bytes = bytes;
  return true;
}

void add_shape(PendingEdits& edits, Datum feature, bool may_follow) {
  const gserialized::Header header = read_header(feature);
  Geometry geometry;
  const auto read = [&] {
    gserialized::read(guarded([=] { return bytes_of(feature); }), geometry);
  };
  if (!header.box) read();
  if (!header.box && geometry.parts.empty()) return;
  const Bounds box = header.box ? *header.box : footprint_box(geometry);

  if (may_follow && !header.geodetic && is_worth_following(header.srid, box) &&
      affords_following(edits, feature)) {
    read();
    if (!geometry.curved) {
      for (const Bounds& part : footprint_tiles(geometry, box)) {
        edits.areas.add(header.srid, part, edits.xid);
      }
      return;
    }
  }
  if (header.geodetic && (box.min_x < -180 || box.max_x > 180)) {
    edits.areas.add(header.srid, box.shifted(box.max_x > 180 ? -360 : 360), edits.xid);
  }
  edits.areas.add(header.srid, box.grown(header.box ? gserialized::kArcOvershoot : 0), edits.xid);
}

}  // namespace

PendingEdits& pending_edits(Oid log) {
  if (const auto found = pending.find(log); found != pending.end()) return found->second;
  static bool is_registered = false;
  if (!is_registered) guarded([] { RegisterXactCallback(at_transaction_event, nullptr); });
  is_registered = true;
  const uint64_t xid = U64FromFullTransactionId(guarded(GetTopFullTransactionId));
  return pending.emplace(log, PendingEdits{xid, {}}).first->second;
}

bool has_pending_edits() { return !pending.empty(); }

void add_feature(PendingEdits& edits, Datum feature, bool may_follow) {
  if (const auto point = read_lone_point(feature)) {
    const Vertex v = point->vertex;
    return edits.areas.add(point->srid, {v.x, v.y, v.x, v.y}, edits.xid);
  }
  try {
    add_shape(edits, feature, may_follow);
  } catch (const Error&) {
    edits.areas.add_everywhere(edits.xid);  // no edit fails for being strange
  }
}

void EditLog::list_records(const SeenTransactions& now) {
  const InternalTable table(InternalTable::kEdits, AccessShareLock);
  listed_in_ = SeenTransactions();
  writers_ = find_writers(table, owner_key(log_), GetActiveSnapshot(), now);
  for (auto record = loaded_.begin(); record != loaded_.end();) {
    const bool is_listed = std::count(writers_.begin(), writers_.end(), record->first) > 0;
    record = is_listed ? std::next(record) : loaded_.erase(record);
  }
  listed_in_ = now;
}

const EditedAreas* EditLog::load(uint64_t writer) {
  if (loaded_.count(writer) == 0) {
    const InternalTable table(InternalTable::kEdits, AccessShareLock);
    visit_record(table, owner_key(log_), writer, GetActiveSnapshot(),
                 [&](const auto& row) { loaded_.emplace(writer, row.bytes(kBoxes)); });
  }
  const auto found = loaded_.find(writer);
  return found != loaded_.end() ? &found->second : nullptr;
}

// A writer saw all that it took over, so a snapshot that saw the writer saw its whole record.
bool EditLog::any_unseen(const SeenTransactions& now, const SeenTransactions& then,
                         const std::function<bool(const EditedAreas&)>& matters) {
  const auto own = pending.find(log_);
  if (own != pending.end() && matters(own->second.areas)) return true;
  if (now == then) return false;
  if (!(now == listed_in_)) list_records(now);
  return std::any_of(writers_.begin(), writers_.end(), [&](uint64_t writer) {
    const EditedAreas* const areas = then.saw(writer) || !now.saw(writer) ? nullptr : load(writer);
    return areas != nullptr && matters(*areas);
  });
}

}  // namespace maptile::pg
