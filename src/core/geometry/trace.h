// Carries a geometry onto the map, as paths whose segments are straight there.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry/crs.h"

namespace maptile {

// A segment that is curved on the map is followed in steps of this length.
constexpr double kStepMetres = 1000;

// A straight step strays less than this from the curve that it follows.
constexpr double kStrayMetres = 0.5;

// The most times that a ring may wind round the world.
constexpr int64_t kMaxRingTurns = 16;

// The most points that following a geometry's segments may add to it.
constexpr size_t kMaxTracedSteps = size_t{1} << 23;

struct MapGeometry : Paths<int64_t> {
  // Rings repeat their first point. If `wraps`, the geometry lives on a cylinder: longitudes are
  // continuous along each path but otherwise arbitrary, and a ring around a pole ends one world
  // east or west of its start.
  bool wraps = false;

  // Crs::repeats(), and the tiles' part of the map where it shows a matrix.
  bool repeats = true;
  std::optional<MapBox> matrix_box;

  // For each path: whether it is a ring that holds what lies north of the map. On a matrix that is
  // a ring which is inside out, and so holds all that is far away.
  std::vector<bool> holds_north;

  // A tile follows a curved segment by other steps than these, since it starts from its own edges.
  // What it draws is within this many map units of these paths. It is 0 if trace() had a focus.
  int64_t stray = 0;

  // How many times a ring goes round the world eastwards.
  int64_t turns(const Path& ring) const {
    return (points[ring.end - 1].x - points[ring.begin].x) / kWorld;
  }
  bool goes_round(const Path& path) const { return is_ring(path.kind) && turns(path) != 0; }

  // The y of the pole that a path holds, if it is a ring that goes round the world.
  int64_t held_pole(size_t path) const { return holds_north[path] ? kNorthPole : kSouthPole; }
};

// Throws NoPlace. Great circles that stay far from `focus`, if given, are not followed closely,
// and on a matrix what is beyond it may be left out.
MapGeometry trace(const Geometry& geometry, const Crs& crs,
                  const std::optional<MapBox>& focus = {});

// The smallest box around a geometry that has a path, crossing the antimeridian if it wraps.
MapBox fitted_bounds(const MapGeometry& geometry);

// The polygon of a box in degrees, which crosses the antimeridian if west > east.
MapGeometry trace_bbox(double west, double south, double east, double north);

}  // namespace maptile
