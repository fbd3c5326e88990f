// A table or a view as one layer of a vector tile, with the current user's rights and in the active
// snapshot. Safe to call with C++ objects alive.
#pragma once

#include <string>
#include <vector>

#include "core/layer/render_options.h"
#include "pg/support/server.h"
#include "pg/support/tile_address.h"

namespace maptile::pg {

// Text is in the database's encoding.
struct LayerDescription {
  struct Field {
    std::string name;
    const char* type;  // as TileJSON has them: "Number", "String" or "Boolean"
  };

  std::string name;
  std::string geom_column;
  bool is_geography = false;
  int32_t srid = 0;           // from the column's type or else the options; 0 if neither tells
  std::vector<Field> fields;  // but for the keys of JSON and hstore, which only the rows know
};

// Checks the options against the source, and reads no row.
LayerDescription describe_layer(Oid source, const RenderOptions& options);

// Empty where there is nothing.
std::string render_layer(Oid source, const TileAddress& address, const RenderOptions& options);

// What tile_mvt gives: every row, unsimplified, in the source's order and with ST_AsMVT's forms.
std::string render_verbatim(Oid source, Tile tile, const RenderOptions& options);

}  // namespace maptile::pg
