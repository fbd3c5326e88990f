// Draws features on a vector tile. A feature goes through these in turn:
//
//   Projector      drops what is outside, and projects the rest
//   Snapper        snaps it to the grid, and cuts it to the buffer
//   Simplifier     drops the points that hardly matter
//   PolygonFiller  makes polygons valid
//
// Every result depends on the arguments alone. A drawing lasts until the next call.
#pragma once

#include "core/draw/coarsener.h"
#include "core/draw/label.h"
#include "core/draw/measure.h"
#include "core/draw/snapper.h"

namespace maptile {

// Keeps its buffers from one feature to the next. Whatever takes a feature throws NoPlace.
class FeatureDrawer {
 public:
  // Versions of ST_AsMVTGeom differ over jitter: see Omissions.
  explicit FeatureDrawer(bool drops_jitter = false) : drops_jitter_(drops_jitter) {}

  // As ST_AsMVTGeom does: the parts of the highest dimension, and nothing of what is too small.
  const Drawing& draw(const Feature& feature, const TileFrame& frame);

  // The parts of one dimension, within `tolerance` grid units of their snapped shape. If they reach
  // into the buffered tile but are too small to draw, they become a line or a square of one unit.
  const Drawing& draw(const Feature& feature, const TileFrame& frame, int dimension,
                      double tolerance);

  // A position on the map, with its copies across the antimeridian.
  const Drawing& draw_point(MapPoint point, const Crs& crs, const TileFrame& frame);

  static FeatureSize measure(const Feature& feature, int dimension) {
    return maptile::measure(feature, dimension);
  }
  static MapPoint label_point(const Feature& feature) { return maptile::label_point(feature); }
  void coarsen(Drawing& drawing, int32_t step, const TileFrame& frame) {
    coarsener_.coarsen(drawing, step, frame);
  }

 private:
  bool drops_jitter_;
  Projector projector_;
  Snapper snapper_;
  Simplifier simplifier_;
  PolygonFiller filler_;
  Coarsener coarsener_;
  Drawing drawing_;
};

}  // namespace maptile
