#include "pg/render/feature_reader.h"

#include "pg/support/catalog.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

Datum line_datum(const std::vector<GridPoint>& points) {
  const Drawing line{points, {{0, points.size(), PartKind::kLine}}};
  return guarded([&] {
    return write_geometry(
        [&](char* out) { return gserialized::write_paths(line, kMercatorSrid, out); });
  });
}

// PostGIS 3.3 does and 3.5 does not, and we draw what the one that is here draws. One that was
// built without protobuf-c draws nothing, and cannot be asked.
bool postgis_drops_jitter() {
  if (guarded([] { return call(Function::kProtobufVersion, {}).isnull; })) return false;
  const std::vector<GridPoint> points{{1, 1}, {5, 1}, {5, 3}, {5, 1}, {9, 1}};
  const Datum line = line_datum(points);
  const Datum diagonal = line_datum({{0, 0}, {16, 16}});
  const NullableDatum drawn = guarded([&] {
    return call(Function::kAsMvtGeom, {line, call(Function::kBox2d, {diagonal}).value,
                                       Int32GetDatum(16), Int32GetDatum(0), BoolGetDatum(true)});
  });
  check_for_interrupts();
  Geometry geometry;
  if (!drawn.isnull) read_geometry(drawn.value, geometry);
  return geometry.parts.size() == 1 && geometry.parts[0].size < points.size();
}

}  // namespace

const Feature& FeatureReader::read(Datum datum, int32_t assumed_srid, const TileMatrix* matrix) {
  Geometry& geometry = feature_.geometry;
  if (cached_ || is_toasted(datum)) cached_ = find_cached_geometry(datum);
  if (cached_) {
    geometry = cached_->geometry;
  } else {
    read_geometry(datum, geometry);
  }
  feature_.index = cached_ ? &cached_->index : nullptr;
  feature_.crs = find_crs(srid_to_read(geometry.srid, assumed_srid), geometry.geodetic, matrix);
  feature_.check_place();
  return feature_;
}

std::unique_ptr<FeatureDrawer> make_drawer() {
  static const bool drops_jitter = postgis_drops_jitter();
  return std::make_unique<FeatureDrawer>(drops_jitter);
}

}  // namespace maptile::pg
