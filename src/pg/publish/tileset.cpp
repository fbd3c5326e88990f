#include "pg/publish/tileset.h"

#include <array>

#include "core/base/options.h"
#include "core/tile/tile.h"
#include "pg/publish/grants.h"
#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/support/boundary.h"
#include "pg/support/json.h"
#include "pg/support/refusal.h"
#include "pg/support/tile_address.h"

extern "C" {
#include "commands/proclang.h"
#include "parser/parse_func.h"
#include "utils/varlena.h"
}

namespace maptile::pg {
namespace {

// Dumps hold definitions, so every later release must read this format.
constexpr int kFormat = 1;

constexpr size_t kMostLayers = 1000;
constexpr std::array<Oid, 3> kArguments{INT4OID, INT4OID, INT4OID};

RangeVar* parse_source(const std::string& source) {
  List* const name = parse_name(source.c_str());
  return guarded([name] { return makeRangeVarFromNameList(name); });
}

// A layer as it is stored: an object, whose source has its schema.
Json qualified_layer(const Json& given) {
  Json layer = given.kind == Json::Kind::kString ? json_object() : given;
  if (given.kind == Json::Kind::kString) set_member(layer, "source", given);
  const Json* const source = layer.find("source");
  if (source == nullptr || source->kind != Json::Kind::kString) return layer;

  RangeVar* const name = parse_source(source->text);
  const Oid table = guarded([name] { return RangeVarGetRelid(name, AccessShareLock, false); });
  set_member(layer, "source",
             json_of(sql_name(guarded([table] { return get_rel_namespace(table); }),
                              guarded([table] { return get_rel_name(table); }))));
  return layer;
}

TilesetLayer read_layer(const Json& object) {
  if (object.kind != Json::Kind::kObject) {
    throw Error(ErrorCode::kOutOfRange,
                "a layer must be a table's name or an object, not " + show(object));
  }
  TilesetLayer layer;
  layer.options = RenderOptions::parse(object, {"source", "min_zoom", "max_zoom"});
  const OptionReader reader(object, {object.keys.begin(), object.keys.end()});
  const std::optional<std::string> source = reader.text("source");
  const RangeVar* const name = source ? parse_source(*source) : nullptr;
  if (name == nullptr || name->schemaname == nullptr) {
    throw Error(ErrorCode::kOutOfRange,
                "a layer needs a \"source\", which names a table or a view");
  }
  layer.schema = name->schemaname;
  layer.table = name->relname;
  layer.min_zoom = static_cast<int>(reader.integer("min_zoom", 0, kMaxZoom).value_or(0));
  layer.max_zoom = reader.integer("max_zoom", layer.min_zoom, kMaxZoom);
  return layer;
}

void read_layers(const Json& array, Tileset& tileset) {
  for (const Json& item : array.items) {
    TilesetLayer layer = read_layer(item);
    for (const TilesetLayer& other : tileset.layers) {
      const int zoom = std::max(layer.min_zoom, other.min_zoom);
      if (layer.name() != other.name() || !layer.shows_at(zoom) || !other.shows_at(zoom)) continue;
      throw Error(
          ErrorCode::kOutOfRange,
          "two layers are named " + quote(layer.name()) + " at zoom " + std::to_string(zoom),
          "Give one another \"layer\", or zooms that do not overlap.");
    }
    tileset.layers.push_back(std::move(layer));
  }
}

void check_layer_count(const Json& layers) {
  if (layers.kind != Json::Kind::kArray) {
    throw Error(ErrorCode::kOutOfRange, "layers must be a JSON array, not " + show(layers),
                "For one table, write [\"its_name\"].");
  }
  if (layers.items.empty()) throw Error(ErrorCode::kOutOfRange, "layers must not be empty");
  if (layers.items.size() > kMostLayers) {
    throw Error(ErrorCode::kPastLimit, "too many layers: " + std::to_string(layers.items.size()) +
                                           ", and the limit is " + std::to_string(kMostLayers));
  }
}

void read_options(const Json& object, Tileset& tileset) {
  const OptionReader reader(
      object, {"cache", "cache_bytes", "max_stale", "watch", "attribution", "description", "grid"});
  tileset.cache = reader.boolean("cache").value_or(tileset.cache);
  tileset.cache_bytes =
      reader.integer("cache_bytes", 1, int64_t{1} << 45).value_or(tileset.cache_bytes);
  tileset.max_stale = reader.number("max_stale", 0, 1e9).value_or(tileset.max_stale);
  tileset.watch = reader.boolean("watch").value_or(tileset.watch);
  tileset.attribution = reader.text("attribution");
  tileset.description = reader.text("description");
  tileset.grid = reader.text("grid");
  if (tileset.grid == kWebMercatorQuad) tileset.grid.reset();
}

Tileset read_definition(const Json& definition) {
  const Json* const format = definition.find("format");
  if (format == nullptr || format->kind != Json::Kind::kNumber || format->number != kFormat) {
    throw Error(ErrorCode::kUnsupported,
                "a tileset's definition must have \"format\": " + std::to_string(kFormat),
                "Make it with tile_publish(), or install the release of maptile that made it.");
  }
  const auto member = [&](const char* key) {
    return definition.find(key) != nullptr ? *definition.find(key) : Json();
  };
  Tileset tileset;
  check_layer_count(member("layers"));
  read_layers(member("layers"), tileset);
  read_options(member("options"), tileset);
  return tileset;
}

bool has_tile_signature(const FormData_pg_proc& function) {
  return function.prokind == PROKIND_FUNCTION && function.prorettype == BYTEAOID &&
         !function.proretset && static_cast<size_t>(function.pronargs) == kArguments.size() &&
         std::equal(kArguments.begin(), kArguments.end(), function.proargtypes.values);
}

}  // namespace

Oid TilesetLayer::find_source() const {
  return guarded([this] {
    RangeVar* const name = makeRangeVar(pstrdup(schema.c_str()), pstrdup(table.c_str()), -1);
    return RangeVarGetRelid(name, AccessShareLock, true);
  });
}

Oid TilesetLayer::open_source() const {
  if (const Oid source = find_source(); OidIsValid(source)) return source;
  Refusal{ERRCODE_UNDEFINED_TABLE,
          "source " + sql_identifier(schema) + "." + sql_identifier(table) + " of layer " +
              quote(name()) + " does not exist",
          "Create it again, or publish the tileset with another source."}
      .raise();
}

List* parse_name(const char* name) {
  return guarded([name] {
    List* parts = NIL;
    if (!SplitIdentifierString(pstrdup(name), '.', &parts) || parts == NIL ||
        strlen(static_cast<char*>(llast(parts))) == 0) {
      ereport(ERROR, errcode(ERRCODE_INVALID_NAME), errmsg("invalid name \"%s\"", name),
              errhint("Write it as in SQL, in double quotes if it needs them."));
    }
    return textToQualifiedNameList(cstring_to_text(name));
  });
}

Tileset parse_tileset(const Json& layers, const Json& options) {
  check_layer_count(layers);
  Json qualified = json_array();
  for (const Json& layer : layers.items) qualified.items.push_back(qualified_layer(layer));

  Json definition = json_object();
  set_member(definition, "format", json_of(kFormat));
  set_member(definition, "layers", std::move(qualified));
  set_member(definition, "options", options.kind == Json::Kind::kNull ? json_object() : options);
  Tileset tileset = read_definition(definition);
  tileset.definition = json_text(definition);
  return tileset;
}

std::optional<Tileset> load_tileset(Oid function) {
  const char* body = nullptr;
  HeapTuple tuple = nullptr;
  const FormData_pg_proc* const row = guarded([&]() -> Form_pg_proc {
    tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
    if (tuple == nullptr) return nullptr;
    bool is_null = false;
    body = TextDatumGetCString(SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null));
    auto* const form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
    return form->prolang == get_language_oid("maptile", true) ? form : nullptr;
  });
  if (row == nullptr) return std::nullopt;
  if (!has_tile_signature(*row)) {
    Refusal{ERRCODE_INVALID_FUNCTION_DEFINITION,
            "a function in language maptile must take three integers and return bytea",
            "Make it with tile_publish()."}
        .raise();
  }

  Tileset tileset = read_definition(read_json(jsonb_datum(body), "a tileset's definition"));
  tileset.function = function;
  tileset.owner = row->prosecdef ? row->proowner : InvalidOid;
  tileset.name = NameStr(row->proname);
  tileset.definition = body;
  tileset.cache = tileset.cache && row->prosecdef;  // what one caller sees is not for the next
  tileset.is_open_by_default = tileset.cache && is_open_by_default(tuple);
  return tileset;
}

Oid find_tile_function(List* name) {
  return guarded(
      [name] { return LookupFuncName(name, kArguments.size(), kArguments.data(), true); });
}

Tileset find_tileset(const char* name, TilesetUse use) {
  std::optional<Tileset> tileset = load_tileset(find_tile_function(parse_name(name)));
  if (!tileset) {
    Refusal{ERRCODE_UNDEFINED_OBJECT, "tileset " + quote(name) + " does not exist",
            "The view tile_tilesets lists those that do."}
        .raise();
  }
  const Oid function = tileset->function;
  if (use == TilesetUse::kRead && !may_execute_function(function, GetUserId())) {
    Refusal{ERRCODE_INSUFFICIENT_PRIVILEGE, "permission denied for tileset " + quote(name),
            "Its owner can grant EXECUTE on its function."}
        .raise();
  }
  if (use == TilesetUse::kRead) check_granted_on_purpose(*tileset, GetUserId());
  if (use == TilesetUse::kChange && !owns_function(function)) {
    Refusal{ERRCODE_INSUFFICIENT_PRIVILEGE, "must be owner of tileset " + quote(name)}.raise();
  }
  return *std::move(tileset);
}

}  // namespace maptile::pg
