// The tiles of a shape. A cover descends the pyramid only where the outline is, so work follows
// the outline, memory follows the vertices, and tiles come in tile order.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/cover/segment_tiles.h"
#include "core/cover/shape_query.h"
#include "core/tile/hierarchy.h"

namespace maptile {

enum class CoverMode { kIntersects, kContains, kCenter };

CoverMode parse_cover_mode(std::string_view text);

struct CoverSpec {
  int zoom;
  CoverMode mode = CoverMode::kIntersects;
  double margin = 0;
  bool compact = false;  // merge the tiles into the fewest
};

class Cover {
 public:
  static constexpr uint64_t kNoLimit = UINT64_MAX / 2;

  // The shape is not needed afterwards. If it lies on a matrix, only that one's tiles are covered.
  Cover(const ShapeIndex& shape, const CoverSpec& spec);

  // How many tiles next() will give, or some number above `limit` if that is more. Call it before
  // next().
  uint64_t count(uint64_t limit = kNoLimit);

  std::optional<TileId> next() {
    const std::optional<TileId> id = block_.next();
    return id ? id : next_from_walk();
  }

 private:
  struct Node {
    Tile tile;
    ShapeQuery::View view;
    int next_child;
  };
  enum class Verdict { kNone, kAll, kSome };

  Node root();
  Node descend(const Node& parent, int digit);
  bool is_partly_outside(const Node& node) const;
  Verdict judge(const Node& node);
  std::optional<Quadkey> next_block();
  std::optional<TileId> next_from_walk();

  Verdict tally(const Node& node);
  void tally_roughly(const Node& node);
  Verdict tally_along(const SegmentTiles& along, const Node& node);
  std::optional<SegmentTiles> tiles_along(const Node& node);
  SegmentTiles reached_by(const Piece& piece, const Node& node) const;
  MapBox first_tile(const Node& node) const;

  CoverSpec spec_;
  int64_t margin_;
  std::optional<MapBox> matrix_box_;
  ShapeQuery query_;

  std::array<Node, kMaxZoom + 1> path_{};
  int depth_ = -1;
  bool started_ = false;
  Descendants block_;
  Compactor compactor_;

  uint64_t tally_ = 0;
  uint64_t tally_limit_ = 0;
};

// Whether a tile is in the shape's cover, in mode "intersects".
bool covers(const ShapeIndex& shape, Tile tile, double margin);
bool covers(MapPoint point, Tile tile, double margin);

// The smallest tile that holds the shape's cover at every zoom. Nothing for an empty shape.
std::optional<Tile> enclosing_tile(const ShapeIndex& shape);

}  // namespace maptile
