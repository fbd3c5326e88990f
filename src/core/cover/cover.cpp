#include "core/cover/cover.h"

#include "core/map/extent.h"

namespace maptile {
namespace {

constexpr Tile kRoot{0, 0, 0};

// Below this depth, visiting the tiles is as quick as counting them.
constexpr int kLeastCountedDepth = 3;

// A rough count stops this far above the cover's zoom.
constexpr int kRoughDepth = 10;

bool is_reached(const ShapeQuery::View& view) { return view.size > 0 || view.filled; }

// Where a stroke meets longitude 180, tiles have other sides than elsewhere.
bool meets_antimeridian(const Piece& piece, const MapBox& box) {
  const int64_t x = (piece.worlds + 1) * kWorld;
  const MapBox meridian{x, box.min_y, x, box.max_y};
  return piece.is_stroke() && box.overlaps(meridian) &&
         piece.touches(meridian, {true, true, true, true});
}

}  // namespace

CoverMode parse_cover_mode(std::string_view text) {
  const auto is = [text](std::string_view word) {
    return std::equal(text.begin(), text.end(), word.begin(), word.end(),
                      [](char c, char lower) { return c == lower || c == lower - 'a' + 'A'; });
  };
  if (is("intersects")) return CoverMode::kIntersects;
  if (is("contains")) return CoverMode::kContains;
  if (is("center") || is("centre")) return CoverMode::kCenter;
  throw Error(ErrorCode::kOutOfRange,
              "mode " + quote(text) + " is unknown: must be intersects, contains or center");
}

Cover::Cover(const ShapeIndex& shape, const CoverSpec& spec)
    : spec_(spec),
      margin_(spec.mode == CoverMode::kCenter ? 0 : margin_units(spec.margin, spec.zoom)),
      matrix_box_(shape.matrix_box()),
      query_(shape, map_box(kRoot).grown(margin_), spec.mode == CoverMode::kIntersects) {}

Cover::Node Cover::root() {
  return {kRoot, query_.narrow(query_.window(), query_.window().box), 0};
}

Cover::Node Cover::descend(const Node& parent, int digit) {
  const Tile tile = child(parent.tile, digit);
  return {tile, query_.narrow(parent.view, map_box(tile).grown(margin_)), 0};
}

bool Cover::is_partly_outside(const Node& node) const {
  return matrix_box_ && node.tile.z < spec_.zoom && !matrix_box_->holds(map_box(node.tile));
}

Cover::Verdict Cover::judge(const Node& node) {
  if (matrix_box_ && !matrix_box_->overlaps(map_box(node.tile).grown(-1))) return Verdict::kNone;
  if (node.view.filled) return is_partly_outside(node) ? Verdict::kSome : Verdict::kAll;
  if (node.view.size == 0) return Verdict::kNone;
  if (spec_.mode != CoverMode::kIntersects && query_.edges_cancel(node.view.size))
    return Verdict::kNone;
  if (node.tile.z < spec_.zoom) return Verdict::kSome;
  const bool covered = spec_.mode == CoverMode::kIntersects ||
                       (spec_.mode == CoverMode::kCenter ? query_.centre_is_inside()
                                                         : query_.holds_all_of(node.view));
  return covered ? Verdict::kAll : Verdict::kNone;
}

// The next tile of any zoom that is wholly covered.
std::optional<Quadkey> Cover::next_block() {
  for (;;) {
    while (depth_ >= 0 && path_[depth_].next_child == 4) depth_--;
    if (started_ && depth_ < 0) return std::nullopt;
    const Node node = started_ ? descend(path_[depth_], path_[depth_].next_child++) : root();
    started_ = true;
    const Verdict verdict = judge(node);
    if (verdict == Verdict::kAll) return quadkey_of(node.tile);
    if (verdict == Verdict::kSome) path_[++depth_] = node;
  }
}

std::optional<TileId> Cover::next_from_walk() {
  for (;;) {
    if (const std::optional<TileId> id = compactor_.take()) return id;
    const std::optional<Quadkey> block = next_block();
    if (!block) {
      compactor_.finish();
      return compactor_.take();
    }
    if (!spec_.compact) {
      block_ = Descendants(*block, spec_.zoom);
      return block_.next();
    }
    compactor_.add(*block);
  }
}

uint64_t Cover::count(uint64_t limit) {
  tally_limit_ = limit + (spec_.compact ? 3 * kMaxZoom : 0);  // merges may yet take that many back

  // Two pieces that run side by side are counted tile by tile, so first try to do without.
  const bool has_lower_bound = spec_.mode == CoverMode::kIntersects && !spec_.compact;
  if (has_lower_bound && limit != kNoLimit && spec_.zoom > kRoughDepth) {
    tally_ = 0;
    tally_roughly(root());
    if (tally_ > tally_limit_) return tally_;
  }
  tally_ = 0;
  tally(root());
  return tally_;
}

// Counts too few: of the pieces that reach a node, only one's tiles.
void Cover::tally_roughly(const Node& node) {
  const Verdict verdict = judge(node);
  if (verdict == Verdict::kAll) tally_ += tiles_at_depth(spec_.zoom - node.tile.z);
  if (verdict != Verdict::kSome) return;
  if (is_partly_outside(node) && node.tile.z >= spec_.zoom - kRoughDepth) return;
  if ((node.view.size > 1 || is_partly_outside(node)) && node.tile.z < spec_.zoom - kRoughDepth) {
    for (int digit = 0; digit < 4 && tally_ <= tally_limit_; digit++)
      tally_roughly(descend(node, digit));
  } else if (!meets_antimeridian(query_.piece(0), node.view.box)) {
    tally_ += reached_by(query_.piece(0), node).count(0);
  }
}

Cover::Verdict Cover::tally(const Node& node) {
  const Verdict verdict = judge(node);
  if (verdict == Verdict::kAll)
    tally_ += spec_.compact ? 1 : tiles_at_depth(spec_.zoom - node.tile.z);
  if (verdict != Verdict::kSome) return verdict;
  if (const std::optional<SegmentTiles> along = tiles_along(node)) return tally_along(*along, node);

  int whole = 0;
  for (int digit = 0; digit < 4 && tally_ <= tally_limit_; digit++) {
    if (tally(descend(node, digit)) == Verdict::kAll) whole++;
  }
  if (whole < 4) return Verdict::kSome;
  if (spec_.compact) tally_ -= 3;
  return Verdict::kAll;
}

// The north-west tile below a node, grown by the margin.
MapBox Cover::first_tile(const Node& node) const {
  const MapPoint corner = node.view.box.low();
  const int64_t side = tile_side(spec_.zoom) + 2 * margin_;
  return {corner.x, corner.y, corner.x + side, corner.y + side};
}

SegmentTiles Cover::reached_by(const Piece& piece, const Node& node) const {
  SegmentTiles along(piece, first_tile(node), tile_side(spec_.zoom), spec_.zoom - node.tile.z);
  along.keep_reached({piece.is_stroke(), piece.is_stroke(), false, false});
  return along;
}

// The cover within a node that just one segment reaches. A lone edge cuts the node in two.
std::optional<SegmentTiles> Cover::tiles_along(const Node& node) {
  const int depth = spec_.zoom - node.tile.z;
  if (depth < kLeastCountedDepth || is_partly_outside(node) ||
      !query_.is_one_segment(node.view.size))
    return std::nullopt;
  Piece piece = query_.piece(0);
  if (meets_antimeridian(piece, node.view.box)) return std::nullopt;
  if (piece.is_stroke() || query_.edges_cancel(node.view.size)) return reached_by(piece, node);
  if (node.view.size > 1) return std::nullopt;

  // Make cross() positive inside.
  if (piece.nudged_side(node.view.box.centre()) != query_.centre_is_inside())
    std::swap(piece.a, piece.b);
  const MapBox first = first_tile(node);
  SegmentTiles along(piece, first, tile_side(spec_.zoom), depth);
  if (spec_.mode == CoverMode::kIntersects) {
    along.keep_at_least(piece.corner(first, {}, true).point, 1);
  } else if (spec_.mode == CoverMode::kContains) {
    along.keep_at_least(piece.corner(first, {}, false).point, 0);
  } else {
    along.keep_at_least(first.centre(), piece.nudged_side(piece.a) ? 0 : 1);
  }
  return along;
}

Cover::Verdict Cover::tally_along(const SegmentTiles& along, const Node& node) {
  const int depth = spec_.zoom - node.tile.z;
  const uint64_t tiles = along.count(0);
  tally_ += tiles;
  for (int level = 1; spec_.compact && level <= depth; level++) {
    const uint64_t merged = along.count(level);
    if (merged == 0) break;
    tally_ -= 3 * merged;
  }
  return tiles == tiles_at_depth(depth) ? Verdict::kAll : Verdict::kSome;
}

bool covers(const ShapeIndex& shape, Tile tile, double margin) {
  return is_reached(
      ShapeQuery(shape, map_box(tile).grown(margin_units(margin, tile.z)), true).window());
}

bool covers(MapPoint point, Tile tile, double margin) {
  const MapBox box = map_box(tile).grown(margin_units(margin, tile.z));
  const int64_t x = point.x == kWorld ? kWorld - 1 : point.x;
  const int64_t y = std::clamp<int64_t>(point.y, 0, kWorld - 1);
  return ((x - box.min_x) & (kWorld - 1)) < box.width() && y >= box.min_y && y < box.max_y;
}

std::optional<Tile> enclosing_tile(const ShapeIndex& shape) {
  ShapeQuery query(shape, map_box(kRoot), true);
  ShapeQuery::View view = query.window();
  if (!is_reached(view)) return std::nullopt;
  Tile tile = kRoot;
  while (tile.z < kMaxZoom) {
    std::optional<Tile> only;
    for (int digit = 0; digit < 4; digit++) {
      if (!is_reached(query.narrow(view, map_box(child(tile, digit))))) continue;
      if (only) return tile;
      only = child(tile, digit);
    }
    if (!only) break;
    tile = *only;
    view = query.narrow(view, map_box(tile));
  }
  return tile;
}

}  // namespace maptile
