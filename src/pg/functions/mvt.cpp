// tile_mvt: builds the query that a tile server would, and runs it with the caller's rights.
// Names go into it quoted, and values as parameters.
#include "core/draw/snapper.h"
#include "pg/support/catalog.h"
#include "pg/support/datum.h"
#include "pg/support/spatial_ref.h"
#include "pg/support/table.h"

namespace maptile::pg {
namespace {

enum Argument { kSource, kTile, kColumns, kGeomColumn, kIdColumn, kLayer, kExtent, kBuffer, kSrid };

const char* name_arg(FunctionCallInfo fcinfo, int n) {
  return text_to_cstring(PG_GETARG_TEXT_PP(n));
}

bool has_type(Form_pg_attribute column, Type type) {
  return getBaseType(column->atttypid) == oid_of(type);
}

bool is_spatial(Form_pg_attribute column) {
  return has_type(column, Type::kGeometry) || has_type(column, Type::kGeography);
}

List* live_columns(Relation table, bool spatial) {
  List* columns = NIL;
  for (int i = 0; i < RelationGetNumberOfAttributes(table); i++) {
    Form_pg_attribute column = TupleDescAttr(RelationGetDescr(table), i);
    if (!column->attisdropped && is_spatial(column) == spatial) columns = lappend(columns, column);
  }
  return columns;
}

// Each name follows a comma.
const char* list_names(List* columns, const char* prefix) {
  StringInfoData names;
  initStringInfo(&names);
  for (int i = 0; i < list_length(columns); i++) {
    appendStringInfo(&names, ", %s%s", prefix,
                     quoted_name(static_cast<Form_pg_attribute>(list_nth(columns, i))));
  }
  return names.data;
}

Form_pg_attribute choose_geometry(FunctionCallInfo fcinfo, Relation table) {
  if (!PG_ARGISNULL(kGeomColumn)) {
    Form_pg_attribute column = find_column(table, name_arg(fcinfo, kGeomColumn));
    if (is_spatial(column)) return column;
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("geom_column \"%s\" has type %s: must be geometry or geography",
                   NameStr(column->attname), format_type_be(column->atttypid)));
  }
  List* const spatial = live_columns(table, true);
  if (spatial == NIL) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("\"%s\" has no geometry or geography column", RelationGetRelationName(table)),
            errhint("Pass a table or a view that has one to be its geom_column."));
  }
  if (list_length(spatial) > 1) {
    ereport(
        ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
        errmsg("\"%s\" has several geometry or geography columns", RelationGetRelationName(table)),
        errhint("Pass geom_column, as one of %s.", list_names(spatial, "") + strlen(", ")));
  }
  return static_cast<Form_pg_attribute>(linitial(spatial));
}

List* choose_attributes(FunctionCallInfo fcinfo, Relation table, Form_pg_attribute geometry) {
  List* columns = PG_ARGISNULL(kColumns) ? live_columns(table, false) : NIL;
  const TextArray names = PG_ARGISNULL(kColumns) ? TextArray{} : text_array_arg(fcinfo, kColumns);
  for (int i = 0; i < names.size; i++) {
    if (names.nulls[i])
      ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
              errmsg("columns must not hold a null"));
    columns =
        list_append_unique_ptr(columns, find_column(table, TextDatumGetCString(names.values[i])));
  }
  if (!PG_ARGISNULL(kIdColumn)) {
    Form_pg_attribute id = find_column(table, name_arg(fcinfo, kIdColumn));
    if (id->atttypid != INT2OID && id->atttypid != INT4OID && id->atttypid != INT8OID) {
      ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
              errmsg("id_column \"%s\" has type %s: must be smallint, integer or bigint",
                     NameStr(id->attname), format_type_be(id->atttypid)));
    }
    columns = list_append_unique_ptr(columns, id);
  }
  return list_delete_ptr(columns, geometry);
}

// $1 to $3 are the frame; $4 to $6 the filter; $7 to $9 the names of the layer, geometry and id.
const char* build_query(FunctionCallInfo fcinfo, Relation table) {
  Form_pg_attribute geometry = choose_geometry(fcinfo, table);
  const char* const ours = maptile_schema();
  const char* const postgis = postgis_schema();
  const char* const name = quoted_name(geometry);
  const char* const attributes = list_names(choose_attributes(fcinfo, table, geometry), "r.");

  // A domain is cast to its base, so that no function made for the domain can be taken for ours.
  const bool is_geometry = has_type(geometry, Type::kGeometry);
  const char* feature = psprintf("r.%s", name);
  if (geometry->atttypid != getBaseType(geometry->atttypid)) {
    feature = psprintf("%s::%s.%s", feature, postgis, is_geometry ? "geometry" : "geography");
  }
  const bool states_srid = PG_GETARG_INT32(kSrid) != kNoSrid;
  return psprintf(
      "SELECT %s.st_asmvt(layer.*, $7, $2, $8, $9) FROM ("
      "SELECT %s.tile_mvtgeom(%s, $1, $2, $3) AS %s%s FROM %s r WHERE %s.%s(%s, $4, $5, $6)) layer",
      postgis, ours,
      is_geometry && states_srid ? psprintf("%s.st_setsrid(%s, $6)", postgis, feature) : feature,
      name, attributes, qualified_name(table), ours,
      is_geometry && !states_srid ? "_tile_may_draw" : "tile_bbox_intersects", feature);
}

}  // namespace

MAPTILE_FUNCTION(tile_mvt) {
  for (const int required : {kSource, kTile, kExtent, kBuffer, kSrid}) {
    if (PG_ARGISNULL(required)) PG_RETURN_NULL();
  }
  const TileFrame frame = TileFrame::checked(tile_arg(fcinfo, kTile), PG_GETARG_INT32(kExtent),
                                             PG_GETARG_INT32(kBuffer));
  check_srid(PG_GETARG_INT32(kSrid));

  // A filter's margin is one tile at the most, so a wider buffer takes an ancestor's.
  Tile selected = frame.tile;
  double margin = frame.margin();
  for (; margin > 1 && selected.z > 0; margin /= 2) selected = ancestor(selected, selected.z - 1);

  Relation table = open_readable(PG_GETARG_OID(kSource));
  const char* const query = build_query(fcinfo, table);
  const Datum layer = PG_ARGISNULL(kLayer) ? CStringGetTextDatum(RelationGetRelationName(table))
                                           : PG_GETARG_DATUM(kLayer);
  const Datum geometry_name = CStringGetTextDatum(NameStr(choose_geometry(fcinfo, table)->attname));
  relation_close(table, NoLock);

  SPIExecuteOptions options{};
  options.read_only = true;
  options.params = make_parameters({{oid_of(Type::kTile), fcinfo->args[kTile]},
                                    {INT4OID, fcinfo->args[kExtent]},
                                    {INT4OID, fcinfo->args[kBuffer]},
                                    {oid_of(Type::kTile), {datum_of(selected), false}},
                                    {FLOAT8OID, {Float8GetDatum(std::min(margin, 1.0)), false}},
                                    {INT4OID, fcinfo->args[kSrid]},
                                    {TEXTOID, {layer, false}},
                                    {TEXTOID, {geometry_name, false}},
                                    {TEXTOID, fcinfo->args[kIdColumn]}});
  SPI_connect();
  if (SPI_execute_extended(query, &options) != SPI_OK_SELECT)
    elog(ERROR, "could not build the tile");
  bool is_null = false;
  const Datum built = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null);
  const Datum result = SPI_datumTransfer(is_null ? CStringGetTextDatum("") : built, false, -1);
  SPI_finish();
  return result;
}

}  // namespace maptile::pg
