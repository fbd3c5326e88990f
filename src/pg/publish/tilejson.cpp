#include "pg/publish/tilejson.h"

#include <map>

#include "core/cache/footprint.h"
#include "core/geometry/placement.h"
#include "pg/publish/open_layer.h"
#include "pg/render/table_layer.h"
#include "pg/support/geometry_io.h"
#include "pg/support/snapshot.h"

namespace maptile::pg {
namespace {

constexpr int kUsualMaxZoom = 22;  // for a layer that states none
constexpr int kGreatestZoom = 30;  // that TileJSON allows
constexpr Bounds kEarth{-180, -90, 180, 90};

struct ZoomRange {
  int least = kGreatestZoom;
  int most = 0;

  void add(const TilesetLayer& layer) {
    const int last = layer.max_zoom.value_or(std::max(kUsualMaxZoom, layer.min_zoom));
    least = std::min(least, layer.min_zoom);
    most = std::max(most, std::min(last, kGreatestZoom));
  }

  // Held to the grid's levels.
  void write(const Tileset& tileset, Json& object) const {
    const TileGrid* const grid = tileset.grid ? &find_tile_grid(*tileset.grid)->grid : nullptr;
    const auto held = [grid](int zoom) {
      return json_of(grid != nullptr ? std::clamp(zoom, grid->min_zoom(), grid->max_zoom()) : zoom);
    };
    set_member(object, "minzoom", held(least));
    set_member(object, "maxzoom", held(most));
  }
};

// The members that share a name are one layer to a client.
Json describe_namesakes(const Tileset& tileset, const std::string& name) {
  Json fields = json_object();
  ZoomRange zooms;
  for (const TilesetLayer& layer : tileset.layers) {
    if (layer.name() != name) continue;
    zooms.add(layer);
    if (tileset.grid) check_options_in_grid(layer.options, *tileset.grid);
    const LayerSource source = OpenLayer::open(tileset, layer).source();
    for (const auto& field : describe_layer(source, layer.options).fields) {
      set_member(fields, field.name, json_of(field.type));
    }
  }
  Json described = json_object();
  set_member(described, "id", json_of(name));
  set_member(described, "fields", std::move(fields));
  zooms.write(tileset, described);
  return described;
}

// By the rule that tiles go by. Its box spares nearly every feature from being read.
bool has_place(Datum feature, const Bounds& box, int32_t srid) {
  try {
    if (is_surely_placed(box, find_crs(srid))) return true;
    Geometry geometry;
    read_geometry(feature, geometry);
    check_place(geometry, find_crs(srid, geometry.geodetic));
    return true;
  } catch (const Error&) {
    return false;
  }
}

void add_extents(const OpenLayer& layer, std::map<int32_t, Bounds>& extents) {
  Geometry geometry;
  const auto add = [&](Datum datum, int32_t srid) {
    const gserialized::Header header = read_header(datum);
    if (!header.box) gserialized::read(guarded([=] { return bytes_of(datum); }), geometry);
    const Bounds box = header.box ? *header.box : footprint_box(geometry);
    if (!box.empty() && has_place(datum, box, srid)) extents[srid].add(box);
  };
  layer.read([&] { for_each_geometry(layer.source(), layer.options(), {}, add); });
}

Bounds extent_in_degrees(int32_t srid, const Bounds& extent) {
  if (srid == kDegreesSrid || srid == kNoSrid) return extent;
  Paths<double> ring;
  for (const Vertex corner : corners_of(extent)) ring.points.push_back(corner);
  ring.end_path(PartKind::kShell);
  try {
    const MapBox box = fitted_bounds(trace(view_of(ring), find_crs(srid)));
    const auto real = [](int64_t position) { return static_cast<double>(position); };
    return {longitude_at(real(box.min_x)), latitude_at(real(box.max_y)),
            longitude_at(real(box.max_x)), latitude_at(real(box.min_y))};
  } catch (const Error&) {
    return kEarth;  // a corner is off the Earth
  }
}

// TileJSON's bounds may not cross the antimeridian.
Bounds bounds_of(const Tileset& tileset) {
  std::map<int32_t, Bounds> extents;
  retry_if_replaced([&] {
    extents.clear();
    for (const TilesetLayer& layer : tileset.layers)
      add_extents(OpenLayer::open(tileset, layer), extents);
  });
  Bounds all;
  for (const auto& [srid, extent] : extents) all.add(extent_in_degrees(srid, extent));
  if (all.empty()) return all;
  const bool wraps = all.min_x < kEarth.min_x || all.max_x > kEarth.max_x;
  const double top = tileset.grid ? kEarth.max_y : latitude_at(0);
  return {wraps ? kEarth.min_x : all.min_x, std::clamp(all.min_y, -top, top),
          wraps ? kEarth.max_x : all.max_x, std::clamp(all.max_y, -top, top)};
}

}  // namespace

Json describe_tileset(const Tileset& tileset) {
  Json layers = json_array();
  ZoomRange zooms;
  for (const TilesetLayer& layer : tileset.layers) {
    zooms.add(layer);
    const auto is_it = [&](const Json& other) { return other.find("id")->text == layer.name(); };
    if (std::none_of(layers.items.begin(), layers.items.end(), is_it)) {
      layers.items.push_back(describe_namesakes(tileset, layer.name()));
    }
  }

  Json described = json_object();
  set_member(described, "tilejson", json_of("3.0.0"));
  set_member(described, "name",
             json_of(tileset.name.empty() ? tileset.layers[0].name() : tileset.name));
  if (tileset.description) set_member(described, "description", json_of(*tileset.description));
  if (tileset.attribution) set_member(described, "attribution", json_of(*tileset.attribution));
  if (tileset.grid) set_member(described, "grid", json_of(*tileset.grid));
  zooms.write(tileset, described);
  set_member(described, "vector_layers", std::move(layers));
  return described;
}

Json tilejson_of(const Tileset& tileset, const std::optional<std::string>& url) {
  Json described = describe_tileset(tileset);
  set_member(described, "tiles", url ? json_array({json_of(*url)}) : json_array());
  const Bounds box = bounds_of(tileset);
  if (!box.empty()) {
    set_member(described, "bounds",
               json_array({json_of(box.min_x), json_of(box.min_y), json_of(box.max_x),
                           json_of(box.max_y)}));
  }
  return described;
}

}  // namespace maptile::pg
