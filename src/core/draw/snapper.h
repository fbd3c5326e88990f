// Snaps paths to a tile's grid, cuts them to its buffer, and drops the points that lie in a line.
#pragma once

#include <vector>

#include "core/draw/projector.h"

namespace maptile {

// What ST_AsMVTGeom leaves out.
struct Omissions {
  bool rim = false;     // points and lines that only lie on the buffer's rim, if anything is cut
  bool jitter = false;  // where snapping makes a line step aside and straight back
};

class Snapper final : public PathSink {
 public:
  // The paths are added to `out`, where a polygon's first ring is its shell.
  void begin(const TileFrame& frame, Omissions omissions, Drawing& out) {
    buffered_ = bounds_of(frame.buffered());
    omissions_ = omissions;
    out_ = &out;
  }

  void begin_copy(const Bounds& box) override {
    is_uncut_ = buffered_.holds(snap(box.low())) && buffered_.holds(snap(box.high()));
  }
  void begin_polygon() override { ring_kind_ = PartKind::kShell; }
  void add(std::vector<Vertex>& path, PartKind kind) override;

 private:
  Vertex held(Vertex v) const {
    return {std::min(std::max(v.x, buffered_.min_x), buffered_.max_x),
            std::min(std::max(v.y, buffered_.min_y), buffered_.max_y)};
  }
  GridPoint grid_point(Vertex v) const;
  bool is_kept(Vertex a, Vertex b) const;
  void add_line(const Vertex* begin, const Vertex* end);
  void add_ring(const std::vector<Vertex>& ring);

  Bounds buffered_;
  Omissions omissions_;
  Drawing* out_ = nullptr;
  bool is_uncut_ = false;
  PartKind ring_kind_ = PartKind::kShell;
  Paths<double> stretches_;
  std::vector<Vertex> scratch_;
};

}  // namespace maptile
