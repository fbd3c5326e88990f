// Targets for geometries: reading, covering and drawing them.
#include "core/cover/cover.h"
#include "core/draw/feature_drawer.h"
#include "core/map/extent.h"
#include "fuzz/targets.h"
#include "fuzz/valid_drawing.h"

namespace maptile::fuzz {
namespace {

void draw(const Geometry& geometry, const Crs& crs, const TileFrame& frame) {
  const Feature feature{geometry, crs};
  FeatureDrawer drawer(true);
  for (int dimension = 0; dimension < 3; dimension++) {
    if (!feature.has(dimension)) continue;
    const FeatureSize measured = measure(feature, dimension);
    require(std::isfinite(measured.size) && measured.size >= 0, "a size is a size");
    const Drawing& drawing = drawer.draw(feature, frame, dimension, 1);
    const char* const fault = drawing.points.size() < 500 ? find_fault(drawing, frame) : nullptr;
    require(fault == nullptr, fault);
  }
  if (!geometry.parts.empty()) label_point(feature);
  const Drawing& drawing = drawer.draw(feature, frame);
  if (drawing.paths.empty()) return;
  require(
      Box<int32_t>{0, 0, frame.extent, frame.extent}.grown(frame.buffer).holds(drawing.bounds()),
      "a drawing stays in the buffer");
  std::string bytes(gserialized::write_paths(drawing, kMercatorSrid, nullptr), '\0');
  gserialized::write_paths(drawing, kMercatorSrid, bytes.data());
  Geometry read_back;
  gserialized::read(bytes, read_back);
  require(read_back.parts.size() == drawing.paths.size(), "a drawing reads back");
}

void check_reader(std::string_view input) {
  Geometry geometry;
  gserialized::read(input, geometry);
  if (const auto point = gserialized::read_lone_point(input)) {
    require(geometry.parts.size() == 1 && point->srid == geometry.srid,
            "both readers see one point");
  }
  const Crs crs{geometry.srid % 2 == 0 ? kDegreesSrid : kMercatorSrid, false, nullptr};
  draw(geometry, crs, {{1, 0, 0}, 4096, 256});
  enclosing_tile(ShapeIndex(trace(geometry, crs)));
}

// Makes a small geometry, and what to do with it, of any bytes.
class Recipe {
 public:
  explicit Recipe(std::string_view input) : rest_(input) {
    static const auto polar = Projection::create({"EPSG:3413"});
    const std::array<Crs, 8> systems{{{4326, false, nullptr},
                                      {3857, false, nullptr},
                                      {4326, false, nullptr},
                                      {3857, false, nullptr},
                                      {4326, false, nullptr},
                                      {0, false, nullptr},
                                      {4326, true, nullptr},
                                      {3413, false, polar.get()}}};
    crs = systems[byte() % systems.size()];
    for (unsigned& option : options) option = byte();
    const Vertex reach = crs.srid == 3857   ? Vertex{2 * kHalfWorldMetres, 2 * kHalfWorldMetres}
                         : crs.srid == 3413 ? Vertex{6e5, 6e5}
                                            : Vertex{360, 90};
    while (!rest_.empty() && paths_.points.size() < (crs.straight() ? 200U : 6U)) {
      const unsigned head = byte();
      const auto kind = static_cast<PartKind>(head % 4);
      for (unsigned i = kind == PartKind::kPoint ? 0 : head / 4 % 8; i + 1 > 0; i--) {
        paths_.points.push_back(
            {coordinate(reach.x, head >= 128), coordinate(reach.y, head >= 128)});
      }
      const bool orphan =
          kind == PartKind::kHole && (paths_.paths.empty() || !is_ring(paths_.paths.back().kind));
      paths_.end_path(orphan ? PartKind::kShell : kind);
    }
    geometry = view_of(paths_);
  }

  Crs crs{};
  std::array<unsigned, 4> options{};
  Geometry geometry;

 private:
  unsigned byte() { return take_byte(rest_); }

  // On tiles' edges, or a hair from them.
  double coordinate(double reach, bool nudged) {
    const double value = (byte() / 128.0 - 1) * reach;
    return nudged ? value * (1 - std::ldexp(1, -static_cast<int>(byte() % 64))) : value;
  }

  std::string_view rest_;
  Paths<double> paths_;
};

void check_cover(std::string_view input) {
  const Recipe recipe(input);
  const auto [zoom, mode, margin, compact] = recipe.options;
  const CoverSpec spec{static_cast<int>(zoom % 32), static_cast<CoverMode>(mode % 3),
                       margin % 2 == 0 ? 0 : margin / 255.0, compact % 2 == 0};
  const ShapeIndex shape(trace(recipe.geometry, recipe.crs));
  Cover cover(shape, spec);
  const uint64_t count = cover.count(500);
  require(static_cast<double>(count) <= shape.most_tiles(spec.zoom), "the bound holds");
  if (count > 500) return;
  uint64_t listed = 0;
  TileId last = -1;
  while (const std::optional<TileId> id = cover.next()) {
    require(*id > last, "tiles come in order");
    last = last_descendant(*id);
    require(listed++ % 16 != 0 || covers(shape, tile_of(*id), spec.margin),
            "the exact filter agrees");
  }
  require(listed == count, "the count is right");
}

void check_clip(std::string_view input) {
  const Recipe recipe(input);
  if (recipe.geometry.parts.empty()) return;
  const auto [zoom, extent, buffer, unused] = recipe.options;
  const Tile tile =
      owner(recipe.crs.locate(recipe.geometry.parts[0][0]), static_cast<int>(zoom % 32));
  draw(recipe.geometry, recipe.crs, {tile, 1 << extent % 25, (1 << buffer % 25) - 1});
}

const Registered kGeometry{{"geometry", check_reader}};
const Registered kCover{{"cover", check_cover}};
const Registered kClip{{"clip", check_clip}};

}  // namespace
}  // namespace maptile::fuzz
