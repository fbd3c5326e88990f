#include "core/geometry/search_area.h"

#include <cfloat>
#include <vector>

#include "core/geometry/trace.h"
#include "core/map/extent.h"

namespace maptile {
namespace {

// The box, and those of its copies a period away that begin within `reach` of 0.
SearchArea with_copies(Bounds box, double period, double reach) {
  if (box.width() >= period) return {{Bounds{-reach, box.min_y, reach, box.max_y}}, 1};
  SearchArea area{{box}, 1};
  for (const int copy : {-1, 1, -2, 2}) {
    Bounds moved = box.shifted(copy * period);
    moved.min_x -= period * DBL_EPSILON * 2;
    moved.max_x += period * DBL_EPSILON * 2;
    if (moved.min_x > reach || moved.max_x < -reach) continue;
    if (area.size == SearchArea::kMaxBoxes) return with_copies(box, box.width(), reach);
    area.boxes[area.size++] = moved;
  }
  return area;
}

// Bounds the image of a box of degrees from a grid of samples. Between samples a smooth projection
// bulges by an eighth of its second differences. A seam or a singular point makes those as large
// as the steps themselves, and a fold makes a sample come back as another point.
class ImageBounder {
 public:
  ImageBounder(const Projection& projection, const Bounds& degrees)
      : projection_(projection), degrees_(degrees) {
    degrees_.min_y = std::max(degrees.min_y, -90.0);
    degrees_.max_y = std::min(degrees.max_y, 90.0);
    const double span = std::max(degrees_.width(), degrees_.height());
    steps_ = span < 0.1 ? 2 : span < 3 ? 6 : span < 180 ? 16 : 32;
  }

  std::optional<SearchArea> run() {
    if (!sample_grid() || !measure_bulge()) return std::nullopt;
    sample_halo();
    const double padding = bulge_ / 2 + 2 * drift_ + kStrayMetres / projection_.metres_per_unit();
    if (!projection_.angular()) return with_cylinder_copies(box_.grown(padding));

    // A segment is straight between its ends, whose datum shifts differ from the tile's.
    const Vertex centre = at(steps_ / 2, steps_ / 2);
    const double unit = projection_.unit();
    const double shift = distance({centre.x * unit, centre.y * unit},
                                  {west() + degrees_.width() / 2, degrees_.centre().y});
    Bounds box = box_.grown(padding + 2 * std::min(shift, kDatumShiftDegrees) / unit);
    if (degrees_.max_y == 90) box.max_y = kMaxLatitude / unit;
    if (degrees_.min_y == -90) box.min_y = -kMaxLatitude / unit;
    return with_copies(box, 360 / unit, kMaxLongitude / unit);
  }

 private:
  Vertex at(int column, int row) const { return grid_[row * (steps_ + 1) + column]; }

  // The box's west side, from an angular system's own prime meridian.
  double west() const {
    const double meridian = projection_.prime_meridian();
    return meridian == 0 ? degrees_.min_x : std::remainder(degrees_.min_x - meridian, 360);
  }

  // Keeps an angular system's longitudes as continuous as ours.
  Vertex near(Vertex v, double x) const {
    const double period = projection_.turn();
    if (projection_.angular()) v.x += period * std::round((x - v.x) / period);
    return v;
  }

  // PROJ picks a datum shift by area, and not always the same one both ways: drift_ measures that.
  std::optional<Vertex> sample(Vertex degrees) {
    const auto image = projection_.from_degrees({wrap_longitude(degrees.x), degrees.y});
    const auto back = image ? projection_.to_degrees(*image) : std::nullopt;
    if (!back) return std::nullopt;
    const double east =
        std::remainder(back->x - degrees.x, 360) * std::cos(degrees.y * kRadiansPerDegree);
    const double error = std::hypot(east, back->y - degrees.y);
    if (error > kDatumShiftDegrees) return std::nullopt;
    if (error > 1e-9) {
      const auto again = projection_.from_degrees(*back);
      if (!again) return std::nullopt;
      drift_ = std::max(drift_, distance(near(*again, image->x), *image));
    }
    const double unit = projection_.unit();
    const double start = grid_.empty() ? west() / unit : grid_[0].x;
    return near(*image, start + (degrees.x - degrees_.min_x) / unit);
  }

  bool sample_grid() {
    for (int row = 0; row <= steps_; row++) {
      for (int column = 0; column <= steps_; column++) {
        const double lat = std::min(degrees_.min_y + degrees_.height() * row / steps_, 90.0);
        const auto image = sample({degrees_.min_x + degrees_.width() * column / steps_, lat});
        if (!image) return false;
        grid_.push_back(*image);
        box_.add(*image);
      }
    }
    return true;
  }

  // Points just outside may be on the far side of a change of datum shift, which reaches in.
  void sample_halo() {
    const double north = std::min(degrees_.max_y + kDatumShiftDegrees, 90.0);
    const double south = std::max(degrees_.min_y - kDatumShiftDegrees, -90.0);
    const double reach = kDatumShiftDegrees / std::max(std::cos(north * kRadiansPerDegree), 0.1);
    for (const double lon : {degrees_.min_x - reach, degrees_.max_x + reach}) {
      sample({lon, north});
      sample({lon, south});
    }
  }

  bool measure_bulge() {
    double longest_step = 0;
    const auto measure = [&](Vertex a, Vertex b, Vertex c) {
      longest_step = std::max({longest_step, distance(a, b), distance(b, c)});
      bulge_ = std::max(bulge_, std::hypot(a.x - 2 * b.x + c.x, a.y - 2 * b.y + c.y));
    };
    for (int line = 0; line <= steps_; line++) {
      for (int i = 1; i < steps_; i++) {
        measure(at(i - 1, line), at(i, line), at(i + 1, line));
        measure(at(line, i - 1), at(line, i), at(line, i + 1));
      }
    }
    return bulge_ <= 0.3 * longest_step;
  }

  // A cylindrical projection repeats past its seam, where buffers and translations may put data.
  SearchArea with_cylinder_copies(const Bounds& box) const {
    if (const double turn = projection_.turn(); turn > 0) return with_copies(box, turn, turn);
    const Vertex centre = degrees_.centre();
    const auto here = projection_.from_degrees({wrap_longitude(centre.x), centre.y});
    const auto opposite = projection_.from_degrees({wrap_longitude(centre.x + 180), centre.y});
    if (!here || !opposite || std::abs(opposite->y - here->y) > 1000) return {{box}, 1};
    const double period = 2 * std::abs(opposite->x - here->x);
    const auto copy = projection_.to_degrees({here->x - std::copysign(period, here->x), here->y});
    if (!copy || std::abs(std::remainder(copy->x - centre.x, 360)) > kDatumShiftDegrees) {
      return {{box}, 1};
    }
    return with_copies(box, period, std::max({period, -box.min_x, box.max_x}));
  }

  const Projection& projection_;
  Bounds degrees_;
  int steps_;
  std::vector<Vertex> grid_;
  Bounds box_;
  double bulge_ = 0;
  double drift_ = 0;
};

Bounds bounds_on_matrix(Tile tile, double margin, const Crs& crs) {
  const TileMatrix& matrix = *crs.matrix;
  // Leave room for the rounding of a margin's sides.
  const Bounds window = matrix.bounds(tile, margin > 0 ? margin + 0x1p-12 : 0);
  if (crs.plane == nullptr) return window;
  const Bounds degrees = crs.plane->footprint(window);
  if (degrees.empty()) return degrees;
  const bool in_metres = crs.srid == kMercatorSrid;
  const auto y_of = [&](double lat) {
    if (std::abs(lat) == 90) return lat > 0 ? crs.reach().max_y : crs.reach().min_y;
    return in_metres ? northing_at(static_cast<double>(project_degrees({0, lat}).y)) : lat;
  };
  const double unit = in_metres ? kMetresPerDegree : 1;
  return {degrees.min_x * unit, y_of(degrees.min_y), degrees.max_x * unit, y_of(degrees.max_y)};
}

// The least and greatest cosine between two angles in degrees.
std::array<double, 2> cosine_range(double from, double to) {
  const auto passes = [&](double angle) {
    return std::floor((to - angle) / 360) >= (from - angle) / 360;
  };
  const double first = std::cos(from * kRadiansPerDegree);
  const double last = std::cos(to * kRadiansPerDegree);
  return {passes(180) ? -1 : std::min(first, last), passes(0) ? 1 : std::max(first, last)};
}

}  // namespace

SearchArea SearchArea::everywhere() {
  return {{Bounds{-DBL_MAX, -DBL_MAX, DBL_MAX, DBL_MAX}}, 1, true};
}

Bounds native_bounds(Tile tile, double margin, const Crs& crs) {
  if (crs.matrix != nullptr) return bounds_on_matrix(tile, margin, crs);
  // A margin's sides are not exact, so leave room for their rounding and for the projection's.
  const Box<double> extent =
      grown_extent(tile, margin).grown(margin > 0 ? detail::kEstimateError : 0);
  Bounds box = crs.srid == kMercatorSrid ? in_metres(extent) : in_degrees(extent);
  if (extent.min_y <= 0) box.max_y = crs.reach().max_y;
  if (extent.max_y >= 0x1p53) box.min_y = crs.reach().min_y;
  return box;
}

SearchArea search_area(Tile tile, double margin, const Crs& crs) {
  const Bounds box = native_bounds(tile, margin, crs);
  if (box.empty()) return {};
  if (crs.matrix != nullptr && crs.plane == nullptr) {
    if (!crs.repeats()) return {{box}, 1};
    return with_copies(box, crs.period(), std::max(-crs.reach().min_x, crs.reach().max_x));
  }
  if (crs.projection != nullptr)
    return ImageBounder(*crs.projection, box).run().value_or(SearchArea::everywhere());
  return with_copies(box, crs.on_web_mercator().period(), crs.reach().max_x);
}

gserialized::GeocentricBox geocentric_box(const Bounds& degrees, double padding_metres) {
  const double south = std::max(degrees.min_y, -90.0);
  const double north = std::min(degrees.max_y, 90.0);
  const auto [least, most] = cosine_range(south, north);
  const auto x = cosine_range(degrees.min_x, degrees.max_x);
  const auto y = cosine_range(degrees.min_x - 90, degrees.max_x - 90);
  const double padding = (padding_metres + kStrayMetres) / kEarthRadius;
  return {
      std::min(x[0] * least, x[0] * most) - padding, std::max(x[1] * least, x[1] * most) + padding,
      std::min(y[0] * least, y[0] * most) - padding, std::max(y[1] * least, y[1] * most) + padding,
      std::sin(south * kRadiansPerDegree) - padding, std::sin(north * kRadiansPerDegree) + padding};
}

}  // namespace maptile
