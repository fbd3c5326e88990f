#include "pg/support/extension_table.h"

#include "pg/support/table.h"

namespace maptile::pg {

ExtensionTable::ExtensionTable(Extension extension, const char* name) {
  const Oid oid = get_relname_relid(name, schema_of(extension));
  if (get_rel_relkind(oid) != RELKIND_RELATION) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE), errmsg("table \"%s\" does not exist", name),
            extension == Extension::kMaptile ? errhint("Run ALTER EXTENSION maptile UPDATE.") : 0);
  }
  table_ = table_open(oid, AccessShareLock);
  snapshot_ =
      RegisterSnapshot(ActiveSnapshotSet() ? GetActiveSnapshot() : GetTransactionSnapshot());
}

void ExtensionTable::find(const char* column, Oid type, RegProcedure equals, Datum value) {
  ScanKeyData key;
  ScanKeyInit(&key, number_of(column, type), BTEqualStrategyNumber, equals, value);
  list_free(RelationGetIndexList(table_));  // this sets rd_pkindex
  const Oid index = table_->rd_pkindex;
  scan_ = systable_beginscan(table_, index, OidIsValid(index), snapshot_, 1, &key);
}

bool ExtensionTable::next() {
  if (scan_ == nullptr)
    scan_ = systable_beginscan(table_, InvalidOid, false, snapshot_, 0, nullptr);
  row_ = systable_getnext(scan_);
  return row_ != nullptr;
}

NullableDatum ExtensionTable::value(const char* column, Oid type) const {
  NullableDatum found{};
  found.value = heap_getattr(row_, number_of(column, type), table_->rd_att, &found.isnull);
  return found;
}

const char* ExtensionTable::text(const char* column) const {
  const char* const printed =
      SPI_getvalue(row_, table_->rd_att, find_column(table_, column)->attnum);
  return printed != nullptr ? printed : "";
}

void ExtensionTable::close() {
  if (scan_ != nullptr) systable_endscan(scan_);
  UnregisterSnapshot(snapshot_);
  table_close(table_, AccessShareLock);
}

AttrNumber ExtensionTable::number_of(const char* column, Oid type) const {
  Form_pg_attribute found = find_column(table_, column);
  if (found->atttypid != type) {
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"%s\" of table \"%s\" must have type %s", column,
                   RelationGetRelationName(table_), format_type_be(type)));
  }
  return found->attnum;
}

}  // namespace maptile::pg
