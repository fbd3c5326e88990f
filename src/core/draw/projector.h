// Brings a feature onto a tile's grid. What is far outside is dropped in the source's coordinates,
// so that only the rest is projected.
#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "core/draw/feature.h"
#include "core/draw/tile_frame.h"
#include "core/geometry/search_area.h"
#include "core/geometry/trace.h"

namespace maptile {

// Takes paths in grid units, not yet snapped or cut. Within the buffer they are the feature's.
class PathSink {
 public:
  // The paths that follow lie within this box. There is a copy for each world that reaches the
  // tile.
  virtual void begin_copy(const Bounds& box) = 0;

  // The rings that follow hold what the even-odd rule gives them.
  virtual void begin_polygon() = 0;

  // It may use up the path.
  virtual void add(std::vector<Vertex>& path, PartKind kind) = 0;

  // A ring that goes round the world. Its last two points only close it, and are not the feature's.
  virtual void add_closed_at_pole(std::vector<Vertex>& ring, PartKind kind) { add(ring, kind); }

 protected:
  ~PathSink() = default;
};

class Projector {
 public:
  void aim_at(const TileFrame& frame) {
    if (!(frame_ == frame)) reset(frame);
  }

  // The parts of one dimension, which the feature must have. With `skips_tiny`, nothing of lines or
  // polygons that ST_AsMVTGeom takes to be too small. Throws NoPlace.
  void project(const Feature& feature, int dimension, bool skips_tiny, PathSink& sink);

  // Calls back with the transform for each copy of a box that reaches the buffered tile.
  template <typename Visit>
  void for_each_copy(const MapBox& box, const Crs& crs, Visit visit) const {
    const int64_t last = floor_div(window_.max_x - box.min_x, kWorld);
    for (int64_t worlds = ceil_div(window_.min_x - box.max_x, kWorld); worlds <= last; worlds++) {
      if (worlds == 0 || crs.repeats()) visit(transform_.shifted(worlds * kWorld), worlds);
    }
  }

 private:
  void reset(const TileFrame& frame);
  void find_window(const Crs& crs);
  const RunIndex& runs_of(const Feature& feature);
  bool is_skipped(const MapBox& box) const;

  template <typename Visit>
  void send_copies(const MapBox& box, Visit visit);
  void send_small(const Part& part, const Crs& crs);
  void send_direct(const Feature& feature);
  std::optional<MapGeometry> trace_nearby(const Feature& feature);
  void send_traced(const MapGeometry& geometry);
  void send_traced_path(const MapGeometry& geometry, size_t index, const GridTransform& transform);

  std::optional<TileFrame> frame_;
  GridTransform transform_;
  MapBox window_;                                                  // the tile and its margin
  std::optional<std::tuple<int32_t, uint64_t, bool>> window_key_;  // SRID, matrix, directness
  Bounds direct_window_;       // the same in those coordinates, if they are direct
  SearchArea foreign_window_;  // or if they are not

  int dimension_ = 0;
  bool skips_tiny_ = false;
  const Crs* crs_ = nullptr;
  PathSink* sink_ = nullptr;
  RunIndex runs_;
  std::vector<Vertex> path_;
  std::vector<MapBox> boxes_;  // of traced paths
};

}  // namespace maptile
