// A tileset: what tile_publish was given. Its rows are read through open_layer.h.
//
// A tileset is a function in the language "maptile", whose body is its definition as JSON. Text is
// in the database's encoding. Safe to call with C++ objects alive.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/layer/render_options.h"
#include "pg/support/server.h"

namespace maptile::pg {

struct TilesetLayer {
  std::string schema;
  std::string table;
  int min_zoom = 0;
  std::optional<int> max_zoom;
  RenderOptions options;

  const std::string& name() const { return options.layer ? *options.layer : table; }
  bool shows_at(int zoom) const { return zoom >= min_zoom && zoom <= max_zoom.value_or(zoom); }

  // The relation that has the name now, locked until the transaction ends. If there is none, the
  // first gives none and the second raises an error.
  Oid find_source() const;
  Oid open_source() const;
};

struct Tileset {
  Oid function = InvalidOid;        // none, for layers that are not published
  Oid owner = InvalidOid;           // if the function is SECURITY DEFINER, as one with a cache is
  bool is_open_by_default = false;  // it has a cache, and nobody has said who may call it
  std::string name;
  std::string definition;  // the function's body
  std::vector<TilesetLayer> layers;

  bool cache = false;
  int64_t cache_bytes = int64_t{1} << 30;
  double max_stale = 0;
  bool watch = true;
  std::optional<std::string> attribution;
  std::optional<std::string> description;
  std::optional<std::string> grid;  // none for WebMercatorQuad
};

// From tile_publish's arguments. Sources are looked for on the search path, and not yet checked.
Tileset parse_tileset(const Json& layers, const Json& options);

// By its name as SQL spells it. To read it, the current user must have EXECUTE on its function; to
// change it, own that.
enum class TilesetUse { kRead, kChange };
Tileset find_tileset(const char* name, TilesetUse use = TilesetUse::kRead);

// With no check of rights. Nothing if there is no such function, or it is no tileset.
std::optional<Tileset> load_tileset(Oid function);

// The parts of a name that may have a schema.
List* parse_name(const char* name);

// The function of three integers that has this name, if any.
Oid find_tile_function(List* name);

}  // namespace maptile::pg
