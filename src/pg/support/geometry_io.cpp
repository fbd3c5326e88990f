#include "pg/support/geometry_io.h"

#include "pg/support/catalog.h"

namespace maptile::pg {
namespace {

constexpr int kMostWarnings = 10;
constexpr double kStepsPerQuarterCircle = 32;  // ST_CurveToLine's default

// PostGIS must not be asked for the circle through points that are nowhere.
void check_control_points(const Geometry& geometry) {
  const Bounds sane = Bounds{0, 0, 0, 0}.grown(1e30);
  for (const Part& part : geometry.parts) {
    for (size_t i = 0; i < part.size; i++) {
      if (sane.holds(part[i])) continue;
      throw NoPlace("point (" + show(part[i].x) + " " + show(part[i].y) +
                    ") of a curve has no place on the map: coordinates must be finite, and within "
                    "1e+30 of 0");
    }
  }
}

// ST_CurveToLine fails on some empty curves, and gives others a vertex.
Datum make_linear(std::string_view curved) {
  const std::string bytes = gserialized::without_empty_members(curved);
  return guarded([&] {
    const Datum copy =
        write_varlena(bytes.size(), [&](char* out) { return bytes.copy(out, bytes.size()); });
    return call(Function::kCurveToLine,
                {copy, Float8GetDatum(kStepsPerQuarterCircle), Int32GetDatum(0), Int32GetDatum(0)})
        .value;
  });
}

// The parts must point into `memory`.
void hold_within(const Bounds& box, const Geometry& geometry, char* memory) {
  for (const Part& part : geometry.parts) {
    for (size_t i = 0; i < part.size; i++) {
      const Vertex held{std::clamp(part[i].x, box.min_x, box.max_x),
                        std::clamp(part[i].y, box.min_y, box.max_y)};
      std::memcpy(memory + (part.coordinates - memory) + i * part.stride, &held, sizeof held);
    }
  }
}

}  // namespace

gserialized::Header read_header(Datum datum) {
  return gserialized::read_header(first_bytes(datum, gserialized::kHeaderSize));
}

void read_geometry(Datum datum, Geometry& out) {
  const std::string_view stored = guarded_bytes(datum);
  gserialized::read(stored, out);
  if (!out.curved || out.parts.empty()) return;
  check_control_points(out);
  const Datum linear = make_linear(stored);
  gserialized::read(bytes_of(linear), out);

  // No index could find what lies further out, such as the middle of an arc that doubles back.
  const std::optional<Bounds> box = gserialized::read_header(stored).box;
  if (box && !box->empty())
    hold_within(box->grown(gserialized::kArcOvershoot), out, DatumGetPointer(linear));
}

MapGeometry read_on_map(Datum datum, int32_t assumed_srid, const TileMatrix* matrix) {
  Geometry geometry;
  read_geometry(datum, geometry);
  return trace(geometry,
               find_crs(srid_to_read(geometry.srid, assumed_srid), geometry.geodetic, matrix));
}

std::optional<MapPoint> read_point(Datum datum) {
  const auto point = read_single_point(datum);
  return point ? std::optional(find_crs(point->srid).locate(point->vertex)) : std::nullopt;
}

std::optional<gserialized::LonePoint> read_single_point(Datum datum) {
  if (const auto point = read_lone_point(datum)) return point;
  Geometry geometry;
  gserialized::read(guarded_bytes(datum), geometry);
  if (geometry.parts.empty()) return std::nullopt;
  const Part& first = geometry.parts[0];
  if (geometry.parts.size() == 1 && first.kind == PartKind::kPoint)
    return gserialized::LonePoint{geometry.srid, first[0]};

  const std::string shape =
      geometry.curved       ? "a curve"
      : is_ring(first.kind) ? "a polygon"
      : first.kind == PartKind::kLine
          ? "a line"
          : "a collection of " + std::to_string(geometry.parts.size()) + " parts";
  throw Error(
      ErrorCode::kOutOfRange, "geometry must be a single point, not " + shape,
      "Use tile_cover() for all the tiles of a shape, or ST_PointOnSurface() for one point of it.");
}

void BadFeatureGuard::warn(const NoPlace& problem) {
  if (warnings_ == kMostWarnings) return;
  const bool last = ++warnings_ == kMostWarnings;
  guarded([&] {
    ereport(WARNING, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("skipping a feature: %s", problem.what()),
            last ? errdetail("Any more will be skipped without a warning.") : 0,
            problem.hint()[0] != '\0' ? errhint("%s", problem.hint()) : 0);
  });
}

}  // namespace maptile::pg
