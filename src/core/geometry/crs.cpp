#include "core/geometry/crs.h"

namespace maptile {
namespace {

// On a map of the whole world, such as Mollweide's, a vertex at 180 degrees lies on the rim of the
// domain. Rounding may leave it just outside, which must not cost a continent its place.
std::optional<Vertex> to_degrees_at_rim(const Projection& projection, Vertex v) {
  constexpr double kRoundingMetres = 1e-3;
  for (const double east : {0.0, -kRoundingMetres, kRoundingMetres}) {
    if (auto image = projection.to_degrees({v.x + east / projection.unit(), v.y})) return image;
  }
  return std::nullopt;
}

}  // namespace

MapPoint Crs::locate_foreign(Vertex v) const {
  const Vertex degrees = to_degrees(v);
  if (plane == nullptr) return project_degrees(degrees);

  // Some projections fold the far side of the Earth onto the near one.
  const Bounds footprint = plane->footprint(matrix->unproject(matrix->surroundings()));
  if (footprint.empty()) return TileMatrix::kNowhere;
  const double lon = degrees.x + 360 * std::ceil((footprint.min_x - degrees.x) / 360);
  if (lon > footprint.max_x || std::min(degrees.y, 90.0) > footprint.max_y ||
      std::max(degrees.y, -90.0) < footprint.min_y) {
    return TileMatrix::kNowhere;
  }
  const std::optional<Vertex> image = plane->from_degrees(degrees);
  return image && matrix->reach().holds(*image) ? matrix->project(*image) : TileMatrix::kNowhere;
}

std::optional<Vertex> Crs::in_plane(Vertex v) const {
  if (plane != nullptr) return plane->from_degrees(to_degrees(v));
  if (!reach().holds(v)) throw_no_place(v);
  return v;
}

Vertex Crs::to_degrees(Vertex v) const {
  if (projection == nullptr) {
    if (!reach().holds(v)) throw_no_place(v);
    if (srid != kMercatorSrid) return v;
    const MapPoint p = project_metres(v);
    return {longitude_at(static_cast<double>(p.x)), latitude_at(static_cast<double>(p.y))};
  }
  if (!projection->angular()) {
    const std::optional<Vertex> image = to_degrees_at_rim(*projection, v);
    if (!image || std::abs(image->y) > kMaxLatitude) throw_no_place(v);
    return {wrap_longitude(image->x), image->y};
  }

  const double unit = projection->unit();
  if (!reach().holds(Vertex{v.x * unit, v.y * unit})) throw_no_place(v);
  std::optional<Vertex> image =
      projection->to_degrees({v.x, std::clamp(v.y, -90 / unit, 90 / unit)});
  if (!image) throw_no_place(v);
  const double written = v.x * unit + projection->prime_meridian();
  image->x += 360 * std::round((written - image->x) / 360);  // PROJ may have wrapped it
  return *image;
}

void Crs::throw_no_place(Vertex v) const {
  const std::string point = "point (" + show(v.x) + " " + show(v.y) + ")";
  const bool finite = std::isfinite(v.x) && std::isfinite(v.y);
  if (srid == kNoSrid && finite) {
    throw Error(ErrorCode::kOutOfRange,
                point +
                    " has no SRID, and is not a longitude between -360 and 360 and a "
                    "latitude between -90 and 90",
                "Set the SRID with ST_SetSRID() or UpdateGeometrySRID(), or check that longitude "
                "and latitude are not swapped.");
  }

  const std::string message =
      point + " in SRID " + std::to_string(srid) + " has no place on the map: ";
  if (!finite) throw NoPlace(message + "coordinates must be finite");
  if (matrix != nullptr && plane == nullptr && srid != kDegreesSrid)
    throw NoPlace(message + "it is too far from the grid");
  if (srid == kMercatorSrid) {
    const std::string limit = show(2 * kHalfWorldMetres);
    throw NoPlace(message + "x must be between -" + limit + " and " + limit);
  }
  if (projection != nullptr && !projection->angular()) {
    throw NoPlace(message + "it is outside the projection's domain");
  }
  throw NoPlace(message + "longitude must be between -360 and 360, and latitude between -90 and 90",
                lonlat_hint(v.x, v.y));
}

}  // namespace maptile
