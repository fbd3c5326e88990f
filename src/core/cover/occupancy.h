// Finds the tiles that features may be drawn in, for a range of zooms at once.
//
//   Occupancy occupancy(matrix, area, [&](int zoom, Tile block) { ... });
//   for (each feature) occupancy.add(feature, {min_zoom, max_zoom, margin});
//
// It reports every tile of a feature's cover with that margin, and for a small feature those of its
// box. A feature's stray is added to the margin. Work follows outlines, and memory is fixed.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "core/cover/shape_query.h"
#include "core/map/tile_matrix.h"

namespace maptile {

// Tells how a shape meets tiles that are asked about in any order, and soonest in a walk.
class TileJudge {
 public:
  enum class Verdict { kNone, kSome, kAll };

  // Each tile is grown by `margin` of its side, and then by `padding` map units. kAll holds for all
  // the tiles below it too.
  TileJudge(const ShapeIndex& shape, double margin, int64_t padding = 0);

  Verdict judge(Tile tile);

 private:
  MapBox grown_box(Tile tile) const;

  double margin_;
  int64_t padding_;
  ShapeQuery query_;
  Tile last_{0, 0, 0};
  std::array<ShapeQuery::View, kMaxZoom + 1> views_{};  // of last_ and its ancestors
};

class Occupancy {
 public:
  struct Reach {
    int min_zoom;
    int max_zoom;
    double margin;  // of any size
  };

  // The tiles of `zoom` within `block` are occupied. They come in no order, and some more than
  // once.
  using Report = std::function<void(int zoom, Tile block)>;

  // With a matrix, only tiles within its box are reported, and with an area, only those of its
  // cover.
  Occupancy(const TileMatrix* matrix, const ShapeIndex* area, Report report);

  void add(MapPoint point, const Reach& reach);
  void add(MapGeometry feature, const Reach& reach);

 private:
  void add_box(MapBox box, const Reach& reach);
  void descend(TileJudge& feature, Tile tile, const Reach& reach);
  TileJudge::Verdict judge_area(Tile tile);
  bool repeats() const { return matrix_ == nullptr || matrix_->repeats(); }
  bool is_new(Tile tile);

  const TileMatrix* matrix_;
  std::optional<TileJudge> area_;
  Report report_;
  std::vector<uint64_t> recent_;  // tiles by their hash, which spares most repeated reports
  unsigned long steps_ = 0;
};

}  // namespace maptile
