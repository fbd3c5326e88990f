// The plane in which a grid is laid out, and how the Earth lies in it: where it is cut open, and
// which part of it a window shows. All is found by measuring, so any projection will do.
#pragma once

#include <array>
#include <optional>

#include "core/base/lru_cache.h"
#include "core/geometry/projection.h"

namespace maptile {

class GridPlane {
 public:
  // Neighbours on the ground whose images are further apart than this are on two sides of a cut.
  static constexpr double kJumpMetres = 5000;

  struct Longitudes {
    double west;
    double east;
  };

  // The projection must outlive it.
  explicit GridPlane(const Projection& projection);

  const Projection& projection() const { return projection_; }

  // Takes any longitude.
  std::optional<Vertex> from_degrees(Vertex degrees) const;

  // Nothing for a point that is off the Earth, although PROJ may name a place for it.
  std::optional<Vertex> to_degrees(Vertex v) const;

  // If the Earth is cut open along a meridian, the longitudes from one lip to the other.
  const std::optional<Longitudes>& uncut() const { return uncut_; }

  // How far east a cylindrical projection comes round again, or else 0.
  double period() const { return period_; }

  // A box of degrees around all that a window shows; empty if it is off the Earth. It is at most
  // 360 wide, and may run past 180 E. Recent answers are remembered.
  Bounds footprint(const Bounds& window) const;

 private:
  std::optional<Longitudes> find_cut(double lat) const;
  double find_period() const;

  const Projection& projection_;
  std::optional<Longitudes> uncut_;
  double period_ = 0;
  mutable LruCache<std::array<double, 4>, Bounds> footprints_;  // by the sides of their windows
};

}  // namespace maptile
