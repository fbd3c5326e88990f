// Making, describing, expiring and removing tilesets.
#include <set>

#include "pg/publish/edit_log.h"
#include "pg/publish/expiry.h"
#include "pg/publish/grants.h"
#include "pg/publish/lending_guards.h"
#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/publish/tile_cache.h"
#include "pg/publish/tilejson.h"
#include "pg/publish/triggers.h"
#include "pg/render/table_layer.h"
#include "pg/support/catalog_rows.h"
#include "pg/support/datum.h"
#include "pg/support/json.h"

extern "C" {
#include "tcop/utility.h"
}

namespace maptile::pg {
namespace {

Tileset tileset_args(FunctionCallInfo fcinfo, int n) {
  const auto json_arg = [fcinfo](int at, const char* what) {
    return PG_ARGISNULL(at) ? Json() : read_json(PG_GETARG_DATUM(at), what);
  };
  return parse_tileset(json_arg(n, "layers"), json_arg(n + 1, "options"));
}

// The name with its schema: that of the tileset which it already names, or else where it is made.
std::string place_function(const char* given) {
  List* const parts = parse_name(given);
  if (const std::optional<Tileset> old = load_tileset(find_tile_function(parts))) {
    return sql_name(guarded([&] { return get_func_namespace(old->function); }), old->name);
  }
  char* name = nullptr;
  const Oid schema = guarded([&] { return QualifiedNameGetCreationNamespace(parts, &name); });
  if (guarded([schema] { return isAnyTempNamespace(schema); })) {
    throw Error(ErrorCode::kUnsupported, "tileset " + quote(given) + " cannot be temporary");
  }
  return sql_name(schema, name);
}

// Replacing a function keeps its owner, who may only have got to the name first.
void tell_of_other_owner(const Tileset& tileset, Oid owner) {
  guarded([&] {
    ereport(NOTICE, errmsg("tileset \"%s\" stays with its owner, role \"%s\"", tileset.name.c_str(),
                           GetUserNameFromId(owner, false)));
  });
}

Tileset make_function(const std::string& name, const Tileset& wanted) {
  const auto find = [&] { return find_tile_function(parse_name(name.c_str())); };
  const std::optional<Tileset> old = load_tileset(find());
  if (!old && OidIsValid(find())) {
    Refusal{ERRCODE_DUPLICATE_FUNCTION,
            "function " + name + "(integer, integer, integer) exists, and is not a tileset",
            "Drop it first, or choose another name."}
        .raise();
  }
  execute("CREATE OR REPLACE FUNCTION " + name +
          "(z integer, x integer, y integer) RETURNS pg_catalog.bytea LANGUAGE maptile STABLE "
          "STRICT COST 10000 SECURITY " +
          (wanted.cache ? "DEFINER" : "INVOKER") + " AS " + sql_literal(wanted.definition));
  Tileset made = load_tileset(find()).value();
  HeapTuple row = catalog_row(PROCOID, ObjectIdGetDatum(made.function));
  const Oid owner = form_of<FormData_pg_proc>(row).proowner;
  // A superuser's grants count as the owner's, who may since have lost the use of the schema.
  if (owner == GetUserId() || guarded(superuser)) {
    settle_grants(made, old);
  } else {
    run_as(owner, [&] { settle_grants(made, old); });
  }
  if (owner != GetUserId()) tell_of_other_owner(made, owner);
  return made;
}

// Its tiles may well be denied, but need not be: the table that a function reads may be public.
void warn_of_withheld_rights(const TilesetLayer& layer, const CodeRights& rights) {
  if (!rights.need() || rights.role() != kNoRole) return;
  Refusal{ERRCODE_WARNING,
          "layer " + quote(layer.name()) +
              " may need more than the rights of PUBLIC, but gets no more, since " +
              rights.reason(),
          rights.remedy()}
      .warn();
}

// Raises whatever stands against the tileset's sources. The current user is its owner.
std::vector<Oid> tables_to_watch(const Tileset& tileset) {
  std::set<Oid> tables;
  for (const TilesetLayer& layer : tileset.layers) {
    const LayerSurvey survey = survey_layer(layer);
    check_lendable(tileset, survey);
    if (tileset.watch && survey.unwatchable) survey.unwatchable->raise();
    if (survey.uncacheable) warn_of_idle_cache(tileset, *survey.uncacheable);
    warn_of_withheld_rights(layer, survey.rights);
    for (const LayerSurvey::Table& table : survey.tables) {
      if (tileset.watch && !table.inherits_trigger) tables.insert(table.oid);
    }
  }
  return {tables.begin(), tables.end()};
}

void check_permanent(const TilesetLayer& layer) {
  const Oid source = layer.open_source();
  if (guarded([source] { return get_rel_persistence(source); }) != RELPERSISTENCE_TEMP) return;
  throw Error(ErrorCode::kUnsupported,
              "cannot publish " + sql_relation(source) + ": it is temporary");
}

// Planning runs some of a source's code, which must not get the publisher's rights even if there is
// no cache. It may fail for want of them, and that is no reason not to publish.
void report_slow_layers(Tileset tileset) {
  if (!OidIsValid(tileset.owner)) tileset.owner = GetUserId();
  for (const TilesetLayer& layer : tileset.layers) {
    const auto report = [&] {
      // Even without rights, another role's code could leave a trap in the publisher's session.
      const LayerSurvey survey = survey_source(tileset, layer);
      if (survey.rights.may_hide_code_from(GetUserId())) return;
      const OnlyTrustedCode guard(GetUserId());
      const OpenLayer open = OpenLayer::open(tileset, layer, survey);
      open.read([&] { report_if_slow(open.source(), layer.options, NOTICE); });
    };
    try_in_subtransaction(report, [](int sqlstate) { return sqlstate != ERRCODE_QUERY_CANCELED; });
  }
}

// Also what DROP FUNCTION, DROP TABLE and pg_upgrade have left.
void delete_orphans() {
  const auto is_cached = [](Oid function) {
    const std::optional<Tileset> tileset = load_tileset(function);
    return tileset && tileset->cache;
  };
  guarded(AcceptInvalidationMessages);
  InternalTable(InternalTable::kCache, RowExclusiveLock).delete_orphans(is_cached);
  InternalTable(InternalTable::kEdits, RowExclusiveLock).delete_orphans([&](Oid log) {
    return trigger_exists(log) || is_cached(log);
  });
}

}  // namespace

MAPTILE_FUNCTION(tile_publish) {
  PreventCommandIfReadOnly("tile_publish()");
  if (PG_ARGISNULL(0)) throw Error(ErrorCode::kOutOfRange, "a tileset's name must not be null");
  const Tileset wanted = tileset_args(fcinfo, 1);
  std::for_each(wanted.layers.begin(), wanted.layers.end(), check_permanent);
  const Tileset tileset = make_function(place_function(cstring_arg(fcinfo, 0)), wanted);
  execute("COMMENT ON FUNCTION " + sql_function(tileset.function) + " IS " +
          sql_literal(json_text(describe_tileset(tileset))));
  report_slow_layers(tileset);
  if (tileset.cache) {
    run_as(tileset.owner, [&] { watch_tables(tileset, tables_to_watch(tileset)); });
    expire_all(tileset);
  } else {
    watch_tables(tileset, {});
  }
  delete_orphans();
  PG_RETURN_OID(tileset.function);
}

MAPTILE_FUNCTION(tile_unpublish) {
  PreventCommandIfReadOnly("tile_unpublish()");
  const Tileset tileset = find_tileset(cstring_arg(fcinfo, 0), TilesetUse::kChange);
  watch_tables(tileset, {});
  execute("DROP FUNCTION " + sql_function(tileset.function));
  delete_orphans();
  PG_RETURN_VOID();
}

MAPTILE_FUNCTION(tile_expire) {
  PreventCommandIfReadOnly("tile_expire()");
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  const Tileset tileset = find_tileset(cstring_arg(fcinfo, 0), TilesetUse::kChange);
  if (tileset.cache && PG_ARGISNULL(1)) {
    expire_all(tileset);
  } else if (tileset.cache) {
    expire_near(tileset, PG_GETARG_DATUM(1));
  }
  PG_RETURN_VOID();
}

MAPTILE_FUNCTION(tile_json) {
  const Tileset tileset = find_tileset(cstring_arg(fcinfo, 0));
  std::string json;
  blame_source([&] { json = json_text(tilejson_of(tileset, cstring_arg(fcinfo, 1))); });
  return jsonb_datum(json);
}

MAPTILE_FUNCTION(tile_layers_json) {
  return jsonb_datum(json_text(tilejson_of(tileset_args(fcinfo, 0), std::nullopt)));
}

MAPTILE_FUNCTION(tile_cache_size) {
  TupleDesc row_type = result_row_type(fcinfo, CurrentMemoryContext);
  const Oid function = PG_GETARG_OID(0);
  const std::optional<Tileset> tileset = load_tileset(function);
  if (!tileset || !may_execute_function(function, GetUserId()) ||
      (tileset->is_open_by_default && !can_become(GetUserId(), tileset->owner))) {
    PG_RETURN_NULL();
  }
  TileStore::Size size;
  if (tileset->cache) run_as(tileset->owner, [&] { size = measure_cache(*tileset); });
  return guarded(
      [&] { return row_of(row_type, Int64GetDatum(size.tiles), Int64GetDatum(size.bytes)); });
}

}  // namespace maptile::pg
