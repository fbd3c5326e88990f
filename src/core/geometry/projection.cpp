#include "core/geometry/projection.h"

#include <cmath>
#include <cstring>
#include <new>

#include <proj.h>

#include "core/base/numeric.h"

namespace maptile {
namespace {

// The lattice of surely_places() has this step, and this many steps each way from the origin.
constexpr double kLatticeStepMetres = 200000;
constexpr int kLatticeReach = 400;

// A box with more of its points is left in doubt, rather than keep one feature waiting for them.
constexpr int kMostLatticePoints = 4096;

// The gaps between the lobes of an interrupted projection narrow to nothing at the equator. Up to
// this latitude they can pass between the lattice's points.
constexpr double kNarrowGapLatitude = 20;

using Object = std::unique_ptr<PJ, decltype(&proj_destroy)>;

Object own(PJ* object) { return {object, proj_destroy}; }

// Our own context, so that silencing it leaves PostGIS's alone.
PJ_CONTEXT* context() {
  static PJ_CONTEXT* const shared = [] {
    PJ_CONTEXT* created = proj_context_create();
    if (created == nullptr) throw std::bad_alloc();
    proj_log_func(created, nullptr, [](void*, int, const char*) {});
    return created;
  }();
  return shared;
}

// The operation that ST_Transform uses, with x before y.
Object create_operation(const char* from, const char* to) {
  const Object operation = own(proj_create_crs_to_crs(context(), from, to, nullptr));
  return own(operation ? proj_normalize_for_visualization(context(), operation.get()) : nullptr);
}

// The horizontal system inside a compound one, or one that carries its own datum shift.
Object horizontal_crs(Object crs) {
  while (crs) {
    const PJ_TYPE type = proj_get_type(crs.get());
    if (type == PJ_TYPE_COMPOUND_CRS) {
      crs = own(proj_crs_get_sub_crs(context(), crs.get(), 0));
    } else if (type == PJ_TYPE_BOUND_CRS) {
      crs = own(proj_get_source_crs(context(), crs.get()));
    } else {
      break;
    }
  }
  return crs;
}

std::string axis_of(const PJ* crs, int index) {
  const Object axes =
      own(crs != nullptr ? proj_crs_get_coordinate_system(context(), crs) : nullptr);
  const char* abbreviation = nullptr;
  if (axes) {
    proj_cs_get_axis_info(context(), axes.get(), index, nullptr, &abbreviation, nullptr, nullptr,
                          nullptr, nullptr, nullptr);
  }
  return abbreviation != nullptr ? abbreviation : "";
}

double prime_meridian_of(const PJ* crs) {
  const Object meridian = own(proj_get_prime_meridian(context(), crs));
  double longitude = 0;
  double radians = 0;
  if (meridian)
    proj_prime_meridian_get_parameters(context(), meridian.get(), &longitude, &radians, nullptr);
  return longitude * radians / kRadiansPerDegree;
}

bool is_interrupted(const PJ* crs) {
  const char* const text = proj_as_proj_string(context(), crs, PJ_PROJ_5, nullptr);
  return text != nullptr &&
         (std::strstr(text, "proj=igh") != nullptr || std::strstr(text, "proj=imoll") != nullptr);
}

}  // namespace

std::unique_ptr<Projection> Projection::create(const std::vector<std::string>& definitions) {
  static uint64_t last_serial = 0;
  std::unique_ptr<Projection> projection(new Projection);
  projection->serial_ = ++last_serial;
  for (const std::string& definition : definitions) {
    if (!definition.empty() && projection->define(definition)) return projection;
  }
  return nullptr;
}

bool Projection::define(const std::string& definition) {
  Object to = create_operation(definition.c_str(), "EPSG:4326");
  Object from = create_operation("EPSG:4326", definition.c_str());
  if (!to || !from) return false;

  const bool proj_string =
      definition.find("proj=") != std::string::npos && definition.find('[') == std::string::npos;
  const std::string as_crs = proj_string ? definition + " +type=crs" : definition;
  const Object crs = horizontal_crs(own(proj_create(context(), as_crs.c_str())));
  const Object axes = own(crs ? proj_crs_get_coordinate_system(context(), crs.get()) : nullptr);
  double unit = 0;
  if (!axes || proj_get_type(crs.get()) == PJ_TYPE_GEOCENTRIC_CRS ||
      proj_cs_get_axis_info(context(), axes.get(), 0, nullptr, nullptr, nullptr, &unit, nullptr,
                            nullptr, nullptr) == 0 ||
      !(unit > 0)) {
    return false;
  }

  to_degrees_ = to.release();
  from_degrees_ = from.release();
  unit_ = unit;
  is_interrupted_ = is_interrupted(crs.get());
  axes_ = {axis_of(crs.get(), 0), axis_of(crs.get(), 1)};
  const Object as_drawn = own(proj_normalize_for_visualization(context(), crs.get()));
  north_first_ = as_drawn && axis_of(as_drawn.get(), 0) != axes_[0];
  if (proj_cs_get_type(context(), axes.get()) == PJ_CS_TYPE_CARTESIAN) return true;

  // Definitions give the size of a degree to 15 digits or so.
  unit_ = std::round(unit / kRadiansPerDegree * 1e12) / 1e12;
  turn_ = 360 / unit_;
  prime_meridian_ = prime_meridian_of(crs.get());
  angular_ = follows_graticule();
  if (!angular_) unit_ *= kMetresPerDegree;
  return true;
}

// Not so if the pole is rotated or an axis runs backwards. Such a system is one more projection.
bool Projection::follows_graticule() const {
  for (const Vertex own : {Vertex{10, 40}, Vertex{100, -30}, Vertex{-120, 5}}) {
    const auto image = transform(to_degrees_, {own.x / unit_, own.y / unit_});
    if (image && std::hypot(std::remainder(image->x - own.x - prime_meridian_, 360),
                            image->y - own.y) > 5 * kDatumShiftDegrees) {
      return false;
    }
  }
  return true;
}

// PROJ wraps any easting of a cylinder, however wild. Far out, a point must come back to count.
std::optional<Vertex> Projection::to_degrees(Vertex v) const {
  const std::optional<Vertex> image = transform(to_degrees_, v);
  const double size = std::max(std::abs(v.x), std::abs(v.y));
  if (!image || size * metres_per_unit() <= 2 * kMaxEasting) return image;
  if (std::abs(image->y) > 90 - 1e-6) return image;  // a pole, which may be infinitely far
  const std::optional<Vertex> back = from_degrees(*image);
  return back && std::hypot(back->x - v.x, back->y - v.y) < size / 10 ? image : std::nullopt;
}

Projection::Sample Projection::try_sample(Vertex v) const {
  if (angular_) v = {std::clamp(v.x, -turn_, turn_), std::clamp(v.y, -turn_ / 4, turn_ / 4)};
  const std::optional<Vertex> image = to_degrees(v);
  if (!image || std::abs(image->y) > kMaxLatitude) return Sample::kDoubtful;
  return is_interrupted_ && std::abs(image->y) < kNarrowGapLatitude ? Sample::kDoubtful
                                                                    : Sample::kPlaced;
}

// The edge of a projection's domain may bulge in between two points, so the next ones count too.
bool Projection::surely_places(const Bounds& box) const {
  const double step = kLatticeStepMetres / metres_per_unit();
  if (!Bounds{0, 0, 0, 0}.grown((kLatticeReach - 3) * step).holds(box)) return false;
  const auto index_below = [step](double value) {
    return static_cast<int>(value / step + kLatticeReach);
  };
  const Box<int> points{index_below(box.min_x) - 1, index_below(box.min_y) - 1,
                        index_below(box.max_x) + 2, index_below(box.max_y) + 2};
  if ((points.width() + 1) * (points.height() + 1) > kMostLatticePoints) return false;

  if (lattice_.empty()) lattice_.resize(2 * kLatticeReach);
  for (int y = points.min_y; y <= points.max_y; y++) {
    std::vector<Sample>& row = lattice_[y];
    if (row.empty()) row.resize(2 * kLatticeReach, Sample::kUntried);
    for (int x = points.min_x; x <= points.max_x; x++) {
      if (row[x] == Sample::kUntried)
        row[x] = try_sample({(x - kLatticeReach) * step, (y - kLatticeReach) * step});
      if (row[x] == Sample::kDoubtful) return false;
    }
  }
  return true;
}

Projection::~Projection() {
  proj_destroy(to_degrees_);
  proj_destroy(from_degrees_);
}

std::optional<Vertex> Projection::transform(PJ* operation, Vertex v) {
  if (!std::isfinite(v.x) || !std::isfinite(v.y)) return std::nullopt;
  proj_errno_reset(operation);  // the context keeps the error of any call, even for another system
  const PJ_COORD image = proj_trans(operation, PJ_FWD, proj_coord(v.x, v.y, 0, HUGE_VAL));
  const bool failed = proj_errno(operation) != 0;
  if (failed || !std::isfinite(image.xy.x) || !std::isfinite(image.xy.y)) return std::nullopt;
  return Vertex{image.xy.x, image.xy.y};
}

}  // namespace maptile
