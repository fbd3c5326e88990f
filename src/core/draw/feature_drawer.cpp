#include "core/draw/feature_drawer.h"

#include "core/draw/specks.h"

namespace maptile {

const Drawing& FeatureDrawer::draw(const Feature& feature, const TileFrame& frame) {
  drawing_.clear();
  const int dimension = feature.top_dimension();
  if (dimension < 0) return drawing_;
  projector_.aim_at(frame);
  snapper_.begin(frame, {true, drops_jitter_}, drawing_);
  projector_.project(feature, dimension, true, snapper_);
  if (dimension == 0) drop_repeated_paths(drawing_);
  if (dimension == 2) filler_.fill(drawing_);
  return drawing_;
}

const Drawing& FeatureDrawer::draw(const Feature& feature, const TileFrame& frame, int dimension,
                                   double tolerance) {
  drawing_.clear();
  if (!feature.has(dimension)) return drawing_;
  projector_.aim_at(frame);
  snapper_.begin(frame, {}, drawing_);
  projector_.project(feature, dimension, false, snapper_);
  if (dimension == 0) drop_repeated_paths(drawing_);
  if (dimension == 1) simplifier_.simplify(drawing_, tolerance, frame.square());
  if (dimension == 2) filler_.fill(drawing_, tolerance, frame.square());
  if (dimension == 0 || !drawing_.paths.empty()) return drawing_;

  SpeckFinder finder(frame, drawing_);
  projector_.project(feature, dimension, false, finder);
  if (dimension == 2 && drawing_.paths.size() > 1) filler_.fill(drawing_);
  return drawing_;
}

const Drawing& FeatureDrawer::draw_point(MapPoint point, const Crs& crs, const TileFrame& frame) {
  drawing_.clear();
  projector_.aim_at(frame);
  projector_.for_each_copy(
      MapBox::around(point, point), crs, [&](const GridTransform& transform, int64_t /*worlds*/) {
        const Vertex v = snap(transform(point));
        if (!bounds_of(frame.buffered()).holds(v)) return;
        const GridPoint p{static_cast<int32_t>(v.x), static_cast<int32_t>(v.y)};
        if (!drawing_.points.empty() && drawing_.points.back() == p) return;
        drawing_.points.push_back(p);
        drawing_.end_path(PartKind::kPoint);
      });
  return drawing_;
}

}  // namespace maptile
