#include "pg/support/catalog.h"

#include <array>

namespace maptile::pg {
namespace {

template <typename Key>
using Oids = std::array<Oid, static_cast<size_t>(Key::kCount)>;

struct {
  Oids<Extension> schemas;
  Oids<Type> types;
  Oids<Function> functions;
  Oids<Operator> operators;
} cache;

template <typename Key, typename Find>
Oid cached(Oids<Key>& oids, Key key, Find find) {
  Oid& oid = oids[static_cast<size_t>(key)];
  if (!OidIsValid(oid)) oid = find();
  return oid;
}

const char* name_of(Extension extension) {
  return extension == Extension::kMaptile ? "maptile" : "postgis";
}

// An extension owns its names in its schema, so an exact match can be no one else's.
Oid require(Oid oid, Extension extension, const char* name) {
  if (!OidIsValid(oid)) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
            errmsg("extension \"%s\" has no \"%s\" of the kind that maptile needs",
                   name_of(extension), name));
  }
  return oid;
}

Oid find_type(Extension extension, const char* name) {
  return require(GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
                                 ObjectIdGetDatum(schema_of(extension))),
                 extension, name);
}

Oid find_operator(Extension extension, const char* name, Type operands) {
  const Datum type = ObjectIdGetDatum(oid_of(operands));
  return require(GetSysCacheOid4(OPERNAMENSP, Anum_pg_operator_oid, CStringGetDatum(name), type,
                                 type, ObjectIdGetDatum(schema_of(extension))),
                 extension, name);
}

Oid find(Function function) {
  constexpr Extension kOurs = Extension::kMaptile;
  constexpr Extension kTheirs = Extension::kPostgis;
  const Oid tile = oid_of(Type::kTile);
  const Oid geometry = oid_of(Type::kGeometry);
  const Oid geography = oid_of(Type::kGeography);
  switch (function) {
    case Function::kLastDescendant:
      return find_function(kOurs, "tile_last_descendant", {tile});
    case Function::kLineage:
      return find_function(kOurs, "_tile_lineage", {tile});
    case Function::kWithinRange:
      return find_function(kOurs, "_tile_within_range", {tile, tile});
    case Function::kGeometrySearchBox:
      return find_function(kOurs, "_tile_search_geometry", {tile, FLOAT8OID, INT4OID, INT4OID});
    case Function::kGeographySearchBox:
      return find_function(kOurs, "_tile_search_geography", {tile, FLOAT8OID, INT4OID});
    case Function::kCurveToLine:
      return find_function(kTheirs, "st_curvetoline", {geometry, FLOAT8OID, INT4OID, INT4OID});
    case Function::kAsMvtGeom:
      return find_function(kTheirs, "st_asmvtgeom",
                           {geometry, oid_of(Type::kBox2d), INT4OID, INT4OID, BOOLOID});
    case Function::kProtobufVersion:
      return find_function(kTheirs, "postgis_libprotobuf_version", {});
    case Function::kBox2d:
      return find_function(kTheirs, "box2d", {geometry});
    case Function::kGeographyOverlaps:
      return find_function(kTheirs, "geography_overlaps", {geography, geography});
    case Function::kCount:
      break;
  }
  pg_unreachable();
}

}  // namespace

Oid schema_of(Extension extension) {
  return cached(cache.schemas, extension,
                [&] { return get_extension_schema(get_extension_oid(name_of(extension), false)); });
}

Oid find_function(Extension extension, const char* name, std::initializer_list<Oid> types) {
  const oidvector* signature = buildoidvector(types.begin(), static_cast<int>(types.size()));
  return require(
      GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                      PointerGetDatum(signature), ObjectIdGetDatum(schema_of(extension))),
      extension, name);
}

Oid oid_of(Type type) {
  return cached(cache.types, type, [&] {
    constexpr Oids<Type>::size_type kCount = std::tuple_size_v<Oids<Type>>;
    constexpr std::array<const char*, kCount> kNames{"tile", "geometry", "geography", "box2d"};
    return find_type(type == Type::kTile ? Extension::kMaptile : Extension::kPostgis,
                     kNames[static_cast<size_t>(type)]);
  });
}

Oid oid_of(Function function) {
  return cached(cache.functions, function, [&] { return find(function); });
}

Oid oid_of(Operator op) {
  return cached(cache.operators, op, [&] {
    if (op == Operator::kGeometryOverlaps)
      return find_operator(Extension::kPostgis, "&&", Type::kGeometry);
    if (op == Operator::kGeographyOverlaps)
      return find_operator(Extension::kPostgis, "&&", Type::kGeography);
    constexpr std::array kNames{"=", ">=", "<=", "<@"};
    return find_operator(Extension::kMaptile, kNames[static_cast<size_t>(op)], Type::kTile);
  });
}

bool is_spatial_type(Oid type) {
  const Oid base = getBaseType(type);
  return base == oid_of(Type::kGeometry) || base == oid_of(Type::kGeography);
}

const char* maptile_schema() {
  return quote_identifier(get_namespace_name(schema_of(Extension::kMaptile)));
}

const char* postgis_schema() {
  return quote_identifier(get_namespace_name(schema_of(Extension::kPostgis)));
}

NullableDatum call(Function function, std::initializer_list<Datum> arguments) {
  FmgrInfo info;
  fmgr_info(oid_of(function), &info);
  auto* fcinfo = static_cast<FunctionCallInfo>(palloc(SizeForFunctionCallInfo(arguments.size())));
  InitFunctionCallInfoData(*fcinfo, &info, 0, InvalidOid, nullptr, nullptr);
  for (const Datum argument : arguments) fcinfo->args[fcinfo->nargs++] = {argument, false};
  const Datum result = FunctionCallInvoke(fcinfo);
  return {result, fcinfo->isnull};
}

// Dropping, moving or upgrading either extension changes some function.
void watch_catalog() {
  CacheRegisterSyscacheCallback(
      PROCOID, [](Datum, int, uint32) { cache = {}; }, 0);
}

}  // namespace maptile::pg
