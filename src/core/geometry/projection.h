// A coordinate system other than 4326 and 3857, through PROJ. Calling PROJ ourselves turns a point
// with no image into a return value, where ST_Transform would raise an error.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/map/mercator.h"

struct PJconsts;

namespace maptile {

constexpr double kMetresPerDegree = kHalfWorldMetres / 180;

// No datum is further than this from WGS 84.
constexpr double kDatumShiftDegrees = 0.02;

class Projection {
 public:
  // Uses the first of these definitions that PROJ can relate to WGS 84, or gives null.
  static std::unique_ptr<Projection> create(const std::vector<std::string>& definitions);

  Projection(const Projection&) = delete;
  Projection& operator=(const Projection&) = delete;
  ~Projection();

  // To and from WGS 84 longitude and latitude.
  std::optional<Vertex> to_degrees(Vertex v) const;
  std::optional<Vertex> from_degrees(Vertex v) const { return transform(from_degrees_, v); }

  // Whether to_degrees() gives a place on the Earth to all of a box. False means only that there is
  // doubt. It judges by a lattice of points in and around the box, and remembers them, so that it
  // seldom calls PROJ.
  bool surely_places(const Bounds& box) const;

  // A key for caches: no other projection of this process has it, and it is never 0.
  uint64_t serial() const { return serial_; }

  // Whether its coordinates are a longitude and a latitude, about the Earth's own poles.
  bool angular() const { return angular_; }

  // One of its units, in degrees if it is angular and else in metres.
  double unit() const { return unit_; }
  double metres_per_unit() const { return unit_ * (angular_ ? kMetresPerDegree : 1); }

  // Where an angular system's longitudes start, in degrees east of Greenwich.
  double prime_meridian() const { return prime_meridian_; }

  // A full turn in its units if they are angles, as they also are about a rotated pole. Else 0.
  double turn() const { return turn_; }

  // The abbreviations of its axes in the definition's order, and whether that is y before x.
  const std::array<std::string, 2>& axes() const { return axes_; }
  bool north_first() const { return north_first_; }

 private:
  enum class Sample : uint8_t { kUntried, kPlaced, kDoubtful };

  Projection() = default;
  bool define(const std::string& definition);
  bool follows_graticule() const;
  Sample try_sample(Vertex v) const;
  static std::optional<Vertex> transform(PJconsts* operation, Vertex v);

  PJconsts* to_degrees_ = nullptr;
  PJconsts* from_degrees_ = nullptr;
  bool angular_ = false;
  double unit_ = 1;
  double prime_meridian_ = 0;
  double turn_ = 0;
  std::array<std::string, 2> axes_;
  bool north_first_ = false;
  bool is_interrupted_ = false;
  uint64_t serial_ = 0;
  mutable std::vector<std::vector<Sample>> lattice_;  // by row; a row is empty until it is needed
};

}  // namespace maptile
