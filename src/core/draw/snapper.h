// A vector tile's grid: snaps paths to it and cuts them to its buffer.
#pragma once

#include <vector>

#include "core/draw/drawing.h"
#include "core/map/mercator.h"

namespace maptile {

struct TileFrame {
  static constexpr int32_t kLargest = 1 << 24;

  Tile tile;
  int32_t extent;
  int32_t buffer;

  static TileFrame checked(Tile tile, int32_t extent, int32_t buffer) {
    return {tile, check_range("extent", extent, 1, kLargest),
            check_range("buffer", buffer, 0, kLargest)};
  }

  // The margin beyond which nothing can snap into the buffer.
  double margin() const { return (buffer + 0.5) / extent; }

  friend bool operator==(const TileFrame& a, const TileFrame& b) {
    return a.tile == b.tile && a.extent == b.extent && a.buffer == b.buffer;
  }
};

class Snapper {
 public:
  // Jitter is where snapping makes a line step aside and straight back.
  explicit Snapper(bool drops_jitter) : drops_jitter_(drops_jitter) {}

  void reset(const TileFrame& frame);

  // TileFrame units in one map unit.
  double scale() const { return scale_; }

  // The nearest grid point, with ties to even as in PostGIS. It may be far outside.
  Vertex snap(MapPoint p) const {
    constexpr double kRounder = 0x1.8p52;
    return {static_cast<double>(p.x - origin_.x) * scale_ + kRounder - kRounder,
            static_cast<double>(p.y - origin_.y) * scale_ + kRounder - kRounder};
  }

  bool holds(Vertex snapped) const { return buffered_.holds(snapped); }

  // Call before drawing a feature. As in ST_AsMVTGeom, if it has to be cut, its points and lines
  // that only lie on the buffer's rim are left out.
  void begin_feature(const MapBox& bounds) {
    is_uncut_ = holds(snap(bounds.low())) && holds(snap(bounds.high()));
  }

  // Adds what is left of a path of snapped points, which it uses up, after cutting it to the buffer
  // and dropping the points that lie in a line.
  void draw(std::vector<Vertex>& path, PartKind kind, Drawing& out);

  // Adds the whole buffered square as a ring.
  void fill(Drawing& out) const;

 private:
  GridPoint grid_point(Vertex v) const;
  bool is_kept(Vertex a, Vertex b) const;
  void add_line(const Vertex* begin, const Vertex* end, Drawing& out) const;
  void add_ring(const std::vector<Vertex>& ring, Drawing& out) const;

  bool drops_jitter_;
  MapPoint origin_{};
  double scale_ = 0;
  Bounds buffered_;
  bool is_uncut_ = false;
  Paths<double> stretches_;
  std::vector<Vertex> scratch_;
};

}  // namespace maptile
