// Draws features on a vector tile: drops what is outside in the source coordinates, projects what
// is left, snaps it, and makes polygons valid.
#pragma once

#include <optional>
#include <vector>

#include "core/draw/clip.h"
#include "core/draw/feature.h"
#include "core/draw/polygon_assembler.h"
#include "core/draw/snapper.h"
#include "core/geometry/search_area.h"
#include "core/geometry/trace.h"

namespace maptile {

// Keeps its buffers from one feature to the next.
class FeatureDrawer {
 public:
  FeatureDrawer(Repairer& repairer, bool drops_jitter)
      : repairer_(repairer), assembler_(repairer), snapper_(drops_jitter) {}

  // Draws the parts of the highest dimension, as ST_AsMVTGeom does. Throws NoPlace. The result
  // lasts until the next call.
  const Drawing& draw(const Geometry& geometry, const Crs& crs, const TileFrame& frame);

  const Drawing& draw(const Feature& feature, const TileFrame& frame) {
    return draw(feature.geometry, feature.crs, frame);
  }

  // Draws the parts of one dimension, within `tolerance` grid units of the snapped shape. What is
  // in the buffered tile but too small to draw becomes a line or a square of one unit.
  const Drawing& draw(const Feature& feature, const TileFrame& frame, int dimension,
                      double tolerance);

  // A position on the map, and its copies across the antimeridian.
  const Drawing& draw_point(MapPoint point, const Crs& crs, const TileFrame& frame);

  // The feature must have that dimension. Throws NoPlace.
  FeatureSize measure(const Feature& feature, int dimension);

  // A point on a feature that is not empty, whatever the tile. Throws NoPlace.
  MapPoint label_point(const Feature& feature);

  // Leaves no detail finer than `step` grid units, a power of two. Never empties a drawing.
  void coarsen(Drawing& drawing, int32_t step, const TileFrame& frame);

  // The short way for a point that is drawn once, on the grid of the last draw(). Nothing means
  // only that draw() is needed.
  std::optional<Vertex> draw_point(Vertex vertex, int32_t srid, const TileFrame& frame) const;

 private:
  void set_frame(const TileFrame& frame);
  void draw_speck(Drawing& out, GridPoint at, int dimension) const;
  void draw_small(const Part& part, const Crs& crs);
  void draw_native(const Geometry& geometry, const Crs& crs);
  void draw_traced(const MapGeometry& geometry);
  std::optional<MapGeometry> trace_nearby(const Geometry& geometry, const Crs& crs);
  void aim_at(const Crs& crs);
  void scan(const Geometry& geometry, const Crs& crs);

  template <typename DrawCopy>
  void draw_copies(const MapBox& bounds, bool may_overlap, DrawCopy draw_copy);
  bool is_too_small(const MapBox& bounds) const;
  void drop_repeated_points();

  Repairer& repairer_;
  PolygonAssembler assembler_;
  RunIndex runs_;
  Snapper snapper_;

  std::optional<TileFrame> frame_;
  MapBox window_;  // the grid's tile and margin
  std::optional<int32_t> window_srid_;
  Bounds native_window_;       // the same in that SRID, if it is native
  SearchArea foreign_window_;  // or if it is not

  int dimension_ = 0;
  std::vector<Vertex> path_;
  Drawing drawing_;
};

}  // namespace maptile
