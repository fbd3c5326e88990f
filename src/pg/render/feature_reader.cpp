#include "pg/render/feature_reader.h"

#include "pg/support/catalog.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

// ST_AsMVTGeom keeps the SRID of what it was given, though the coordinates are the grid's.
Datum drawing_datum(const Drawing& drawing) {
  return write_geometry(
      [&](char* out) { return gserialized::write_paths(drawing, kMercatorSrid, out); });
}

// ST_AsMVTGeom, with bounds by which it only turns y over before it tidies and repairs.
NullableDatum tidy(const Drawing& drawing) {
  const Drawing bounds{{{0, -1}, {1, 0}}, {{0, 2, PartKind::kLine}}};
  return guarded([&] {
    const Datum box = call(Function::kBox2d, {drawing_datum(bounds)}).value;
    return call(Function::kAsMvtGeom,
                {drawing_datum(drawing), box, Int32GetDatum(1),
                 Int32GetDatum(2 * TileFrame::kLargest + 1), BoolGetDatum(true)});
  });
}

// PostGIS 3.3 does and 3.5 does not, and we draw what the one that is here draws.
bool postgis_drops_jitter() {
  const Drawing line{{{0, 0}, {5, 0}, {5, 2}, {5, 0}, {9, 0}}, {{0, 5, PartKind::kLine}}};
  const NullableDatum tidied = tidy(line);
  check_for_interrupts();
  Geometry geometry;
  if (!tidied.isnull) read_geometry(tidied.value, geometry);
  return geometry.parts.size() == 1 && geometry.parts[0].size < line.points.size();
}

class PostgisRepairer : public Repairer {
 public:
  // Ring by ring, so that one that collapses takes no other with it.
  Drawing repair(const Drawing& rings) override {
    Drawing mirrored = rings;
    for (GridPoint& p : mirrored.points) p.y = -p.y;
    for (Drawing::Path& ring : mirrored.paths) ring.kind = PartKind::kShell;
    return rings.paths.empty() ? Drawing{} : read_rings(tidy(mirrored));
  }

  Drawing unite(const Drawing& a, const Drawing& b) override {
    return read_rings(guarded([&] {
      return call(Function::kUnion, {drawing_datum(a), drawing_datum(b)});
    }));
  }

 private:
  static Drawing read_rings(NullableDatum polygons) {
    // PostGIS may have heard a cancel first, and given up.
    check_for_interrupts();
    Drawing rings;
    if (polygons.isnull) return rings;
    Geometry geometry;
    read_geometry(polygons.value, geometry);
    for (const Part& part : geometry.parts) {
      for (size_t i = 1; is_ring(part.kind) && i < part.size; i++) {
        rings.points.push_back({static_cast<int32_t>(std::lrint(part[i].x)),
                                static_cast<int32_t>(std::lrint(part[i].y))});
      }
      rings.end_path(part.kind, 3);
    }
    return rings;
  }
};

}  // namespace

const Feature& FeatureReader::read(Datum datum, int32_t assumed_srid,
                                   const TileMatrix* /*matrix*/) {
  Geometry& geometry = feature_.geometry;
  read_geometry(datum, geometry);
  feature_.crs =
      find_crs(geometry.srid != kNoSrid ? geometry.srid : assumed_srid, geometry.geodetic);
  return feature_;
}

std::unique_ptr<FeatureDrawer> make_drawer() {
  static PostgisRepairer repairer;
  return std::make_unique<FeatureDrawer>(repairer, postgis_drops_jitter());
}

}  // namespace maptile::pg
