// A row's geometry, ready to be measured and drawn on any tile.
#pragma once

#include <array>
#include <optional>
#include <utility>

#include "core/draw/run_index.h"
#include "core/geometry/crs.h"

namespace maptile {

// A geometry's parts of one dimension, summed up in its own coordinates.
struct PartTotals {
  Bounds bounds;
  Bounds whole;     // around the other parts too; empty if a vertex is not finite
  double size = 0;  // length or area
  Vertex travel{};  // of lines, along each axis

  // The middle of the points, or of the longest line, lies halfway between these two vertices.
  std::array<Vertex, 2> middle{};

  static PartTotals of(const Geometry& geometry, int dimension);
};

// What takes a pass over all the vertices, for a geometry that is drawn again and again. It saves
// time, and changes no result.
struct FeatureIndex {
  explicit FeatureIndex(const Geometry& geometry);

  RunIndex runs;
  unsigned dimensions;
  std::array<PartTotals, 3> totals;

  // Once it was asked for, in an SRID whose meaning cannot change.
  std::optional<int32_t> label_srid;
  MapPoint label{};

  // What check_place() found, and for which SRID and serial number of its projection.
  std::optional<std::pair<int32_t, uint64_t>> checked_in;
  std::optional<NoPlace> no_place;
};

// A bit for each dimension that it has.
inline unsigned dimensions_of(const Geometry& geometry) {
  unsigned dimensions = 0;
  for (const Part& part : geometry.parts) dimensions |= 1U << dimension_of(part.kind);
  return dimensions;
}

struct Feature {
  Geometry geometry;
  Crs crs{};
  FeatureIndex* index = nullptr;

  unsigned dimensions() const {
    return index != nullptr ? index->dimensions : dimensions_of(geometry);
  }
  bool has(int dimension) const { return (dimensions() >> dimension & 1) != 0; }

  // -1 if it is empty.
  int top_dimension() const {
    const unsigned all = dimensions();
    return int{all >= 1} + int{all >= 2} + int{all >= 4} - 1;
  }

  // The position of a WGS 84 longitude and latitude. Not for a feature that is direct on a matrix.
  MapPoint locate_degrees(Vertex v) const {
    return Crs{kDegreesSrid, false, nullptr, crs.matrix, crs.plane}.locate(
        {wrap_longitude(v.x), v.y});
  }

  // Throws NoPlace if any part of it has no place. This must come before it is measured or drawn,
  // since those look only at the vertices that they need. Direct coordinates are the exception:
  // there they check every vertex against reach(), so this has nothing to do.
  void check_place() const {
    if (!crs.direct()) check_foreign_place();
  }

  // What its coordinates must lie within, before any is projected.
  Bounds reach() const;

  // For the first vertex that does not.
  [[noreturn]] void throw_out_of_reach() const;

 private:
  void check_foreign_place() const;
};

}  // namespace maptile
