// What stands for lines or polygons that are in a tile, but of which snapping leaves nothing.
#pragma once

#include "core/draw/projector.h"

namespace maptile {

// Adds a line or a square of one unit from this point, or as near to it as the buffer allows.
void add_speck(Drawing& out, GridPoint at, int dimension, const TileFrame& frame);

// Adds one for each copy of the world in which a feature's lines or edges reach into the buffered
// tile.
class SpeckFinder final : public PathSink {
 public:
  SpeckFinder(const TileFrame& frame, Drawing& out) : frame_(frame), out_(out) {}

  void begin_copy(const Bounds& box) override;
  void begin_polygon() override {}
  void add(std::vector<Vertex>& path, PartKind kind) override;
  void add_closed_at_pole(std::vector<Vertex>& ring, PartKind kind) override;

 private:
  void search(const std::vector<Vertex>& path, PartKind kind, bool is_closed);
  void add_if_new(GridPoint at, int dimension);

  const TileFrame& frame_;
  Drawing& out_;
  Bounds copy_;
  bool is_found_ = false;
};

}  // namespace maptile
