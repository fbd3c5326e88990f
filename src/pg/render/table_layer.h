// A table or a view as one layer of a vector tile. Safe to call with C++ objects alive.
//
// What reads rows does so as the current user, in the active snapshot, and must be called within
// retry_if_replaced().
#pragma once

#include <string>
#include <vector>

#include "core/layer/render_options.h"
#include "pg/render/layer_query.h"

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
LayerDescription describe_layer(const LayerSource& source, const RenderOptions& options);

// How far outside a tile, as a share of its side, a feature can change the layer's bytes.
double margin_of(const RenderOptions& options);

// Refuses options that a layer cannot have in another grid than Web Mercator.
void check_options_in_grid(const RenderOptions& options, const std::string& grid);

struct RenderedLayer {
  std::string bytes;  // empty where there is nothing
  bool is_thinned;    // rows were left out to keep to max_bytes
};

RenderedLayer render_layer(const LayerSource& source, const TileAddress& address,
                           const RenderOptions& options);

// What tile_mvt gives: every row, unsimplified, in the source's order and with ST_AsMVT's forms.
std::string render_verbatim(const LayerSource& source, Tile tile, const RenderOptions& options);

// Visits the geometries that the layer would be offered, each with the SRID in which to read it.
void for_each_geometry(const LayerSource& source, const RenderOptions& options,
                       const TileFilter& filter, const std::function<void(Datum, int32_t)>& visit);

// Locks all that the layer's tiles read, partitions too, and checks the rights to it.
void lock_layer(const LayerSource& source, const RenderOptions& options);

// Says so, at a level of ereport(), if even the smallest tiles would read most of a large table.
void report_if_slow(const LayerSource& source, const RenderOptions& options, int level);

}  // namespace maptile::pg
