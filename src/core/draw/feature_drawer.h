// Draws features on a vector tile: drops what is outside in the source coordinates, projects what
// is left, snaps it, and makes polygons valid.
#pragma once

#include <optional>
#include <vector>

#include "core/draw/clip.h"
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

  // The short way for a point that is drawn once, on the grid of the last draw(). Nothing means
  // only that draw() is needed.
  std::optional<Vertex> draw_point(Vertex vertex, int32_t srid, const TileFrame& frame) const;

 private:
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
