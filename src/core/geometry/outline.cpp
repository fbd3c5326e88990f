#include "core/geometry/outline.h"

#include "core/geometry/cylinder.h"
#include "core/map/extent.h"

namespace maptile {
namespace {

constexpr int kStepsPerSide = 32;

[[noreturn]] void throw_no_image(Vertex v, int32_t srid) {
  throw Error(ErrorCode::kOutOfRange, "point (" + show(v.x) + " " + show(v.y) +
                                          ") of the tile has no image in SRID " +
                                          std::to_string(srid));
}

Vertex from_degrees(Vertex degrees, const Crs& crs) {
  if (crs.srid == kMercatorSrid) {
    return {degrees.x * kMetresPerDegree,
            northing_at(static_cast<double>(project_degrees({0, degrees.y}).y))};
  }
  if (crs.projection == nullptr) return degrees;
  std::optional<Vertex> image =
      crs.projection->from_degrees({wrap_longitude(degrees.x), degrees.y});
  if (!image) throw_no_image(degrees, crs.srid);
  if (crs.projection->angular()) {
    const double unit = crs.projection->unit();
    const double lon = degrees.x - crs.projection->prime_meridian();
    image->x += 360 / unit * std::round((lon - image->x * unit) / 360);
  }
  return *image;
}

std::vector<Vertex> walk_round(Vertex south_west, Vertex north_east, int steps) {
  const auto turns = corners_of({south_west.x, south_west.y, north_east.x, north_east.y});
  std::vector<Vertex> ring;
  for (int i = 0; i < 4 * steps; i++) {
    const Vertex from = turns[i / steps];
    const Vertex to = turns[(i / steps + 1) % 4];
    const double share = static_cast<double>(i % steps) / steps;
    ring.push_back({from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)});
  }
  return ring;
}

// Gives how far x has come on returning to the start.
double make_continuous(std::vector<Vertex>& ring, double turn) {
  for (size_t i = 1; i < ring.size(); i++)
    ring[i].x += turn * std::round((ring[i - 1].x - ring[i].x) / turn);
  return turn * std::round((ring.back().x - ring[0].x) / turn);
}

void bring_home(std::vector<Vertex>& ring, double turn) {
  const auto [west, east] = std::minmax_element(ring.begin(), ring.end());
  const double shift = turn * std::round((west->x + east->x) / 2 / turn);
  for (Vertex& v : ring) v.x -= shift;
}

// In longitude and latitude a pole is a line, along which a ring that holds or meets it must run.
void lay_flat(std::vector<Vertex>& degrees, bool pole_is_point, double held_pole) {
  const auto is_pole = [](Vertex v) { return std::abs(v.y) > 90 - 1e-9; };
  const auto met = std::find_if(degrees.begin(), degrees.end(), is_pole);
  std::vector<Vertex> unwrapped = degrees;
  if (pole_is_point && met != degrees.end()) {
    std::rotate(degrees.begin(), met, degrees.end());
    const double pole = std::copysign(90, degrees[0].y);
    degrees[0] = {degrees[1].x, pole};
    degrees.push_back({degrees.back().x, pole});
    make_continuous(degrees, 360);
  } else if (const double round = make_continuous(unwrapped, 360); round != 0) {
    const auto [west, east] = std::minmax_element(degrees.begin(), degrees.end());
    std::rotate(degrees.begin(), round > 0 ? west : east, degrees.end());
    make_continuous(degrees, 360);
    degrees.push_back({degrees[0].x + round, degrees[0].y});
    close_at_pole(degrees, 0, held_pole);
  } else {
    degrees = unwrapped;
  }
  bring_home(degrees, 360);
}

std::vector<Vertex> outline_in_plane(const Bounds& box, const Crs& crs) {
  if (crs.plane == nullptr) return walk_round(box.low(), box.high(), 1);
  std::vector<Vertex> ring = walk_round(box.low(), box.high(), kStepsPerSide);
  for (Vertex& v : ring) {
    const std::optional<Vertex> place = crs.plane->to_degrees(v);
    if (!place) throw_no_image(v, crs.srid);
    v = *place;
  }
  if (crs.on_web_mercator().straight()) {
    const std::optional<Vertex> north = crs.plane->from_degrees({0, 90});
    lay_flat(ring, crs.plane->period() == 0, north && box.holds(*north) ? 90 : -90);
  }
  for (Vertex& v : ring) v = from_degrees(v, crs);
  return ring;
}

std::vector<Vertex> outline_on_map(const Box<double>& extent, const Crs& crs) {
  if (crs.projection == nullptr) {
    const auto corners =
        corners_of(crs.srid == kMercatorSrid ? in_metres(extent) : in_degrees(extent));
    return {corners.begin(), corners.end()};
  }
  std::vector<Vertex> ring =
      walk_round({extent.min_x, extent.max_y}, {extent.max_x, extent.min_y}, kStepsPerSide);
  for (Vertex& v : ring) v = from_map(v, crs);
  return ring;
}

}  // namespace

Vertex from_map(Point<double> p, const Crs& crs) {
  if (crs.srid == kMercatorSrid) return {easting_at(p.x), northing_at(p.y)};
  return from_degrees({longitude_at(p.x), latitude_at(p.y)}, crs);
}

std::vector<Vertex> tile_outline(Tile tile, double margin, const Crs& crs) {
  if (!(margin > -0.5 && margin < 1e100))
    throw_out_of_range("margin", margin, "above -0.5 and below 1e+100");
  std::vector<Vertex> ring = crs.matrix != nullptr
                                 ? outline_in_plane(crs.matrix->bounds(tile, margin), crs)
                                 : outline_on_map(grown_extent(tile, margin), crs);
  if (const Projection* const own = crs.projection; own != nullptr && own->turn() > 0) {
    if (!own->angular()) make_continuous(ring, own->turn());
    bring_home(ring, own->turn());
  }
  return ring;
}

}  // namespace maptile
