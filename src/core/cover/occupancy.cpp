#include "core/cover/occupancy.h"

#include "core/base/interrupt.h"
#include "core/map/extent.h"

namespace maptile {
namespace {

using Verdict = TileJudge::Verdict;

constexpr Tile kRoot{0, 0, 0};
constexpr int kRecentBits = 18;

// The box of a feature under this share of a tile's side seldom has a tile that its shape has not.
constexpr int64_t kSmallShare = 8;

Verdict verdict_of(const ShapeQuery::View& view) {
  return view.filled ? Verdict::kAll : view.size > 0 ? Verdict::kSome : Verdict::kNone;
}

// A cover drops a polygon's edges that cancel along the tiles' own, but such a spike is still
// drawn.
void stroke_level_edges(MapGeometry& feature) {
  const size_t count = feature.paths.size();
  for (size_t path = 0; path < count; path++) {
    const MapGeometry::Path ring = feature.paths[path];
    for (size_t i = ring.begin + 1; is_ring(ring.kind) && i < ring.end; i++) {
      const Segment edge{feature.points[i - 1], feature.points[i]};
      if (std::min(std::abs(edge.dx()), std::abs(edge.dy())) > 2 * kTolerance) continue;
      feature.points.insert(feature.points.end(), {edge.a, edge.b});
      feature.end_path(PartKind::kLine);
    }
  }
  feature.holds_north.resize(feature.paths.size());
}

}  // namespace

TileJudge::TileJudge(const ShapeIndex& shape, double margin, int64_t padding)
    : margin_(margin), padding_(padding), query_(shape, grown_box(kRoot), true) {
  views_[0] = query_.window();
}

// A margin of one world reaches everything already.
MapBox TileJudge::grown_box(Tile tile) const {
  const auto whole_world = static_cast<double>(tiles_across(tile.z));
  return map_box(tile).grown(margin_units(std::min(margin_, whole_world), tile.z) + padding_);
}

Verdict TileJudge::judge(Tile tile) {
  int zoom = std::min(tile.z, last_.z);
  while (ancestor(tile, zoom) != ancestor(last_, zoom)) zoom--;
  for (; zoom < tile.z && verdict_of(views_[zoom]) == Verdict::kSome; zoom++)
    views_[zoom + 1] = query_.narrow(views_[zoom], grown_box(ancestor(tile, zoom + 1)));
  last_ = ancestor(tile, zoom);
  return verdict_of(views_[zoom]);
}

Occupancy::Occupancy(const TileMatrix* matrix, const ShapeIndex* area, Report report)
    : matrix_(matrix), report_(std::move(report)), recent_(size_t{1} << kRecentBits) {
  if (area != nullptr) area_.emplace(*area, 0);
}

void Occupancy::add(MapPoint point, const Reach& reach) {
  if (reach.margin <= 1) return add_box(MapBox::around(point, point), reach);
  MapGeometry feature;
  feature.points.push_back(point);
  feature.end_path(PartKind::kPoint);
  feature.holds_north.push_back(false);
  feature.repeats = repeats();
  if (matrix_ != nullptr) feature.matrix_box = matrix_->box();
  add(std::move(feature), reach);
}

void Occupancy::add(MapGeometry feature, const Reach& reach) {
  if (feature.paths.empty()) return;
  const MapBox box = feature.bounds().grown(feature.stray);
  const auto& north = feature.holds_north;
  if (std::max(box.width(), box.height()) <= tile_side(reach.max_zoom) / kSmallShare &&
      reach.margin <= 1 && std::find(north.begin(), north.end(), true) == north.end()) {
    return add_box(box, reach);
  }
  stroke_level_edges(feature);
  TileJudge judge(ShapeIndex(feature), reach.margin, feature.stray);
  descend(judge, kRoot, reach);
}

void Occupancy::add_box(MapBox box, const Reach& reach) {
  // As in a cover, what is beyond the top or bottom of Web Mercator counts as on its rim.
  if (matrix_ == nullptr) {
    for (int64_t* y : {&box.min_y, &box.max_y}) *y = std::clamp<int64_t>(*y, 0, kWorld - 1);
  }
  const bool wraps = repeats();
  const int64_t widest_margin = margin_units(reach.margin, 0);
  for (int zoom = reach.min_zoom; zoom <= reach.max_zoom; zoom++) {
    const MapBox grown = box.grown((widest_margin >> zoom) + 1);
    const int shift = kWorldBits - zoom;
    const int64_t last = tiles_across(zoom) - 1;
    const int64_t last_row = std::min(grown.max_y >> shift, last);
    for (int64_t y = std::max<int64_t>(grown.min_y >> shift, 0); y <= last_row; y++) {
      for (int64_t x = grown.min_x >> shift; x <= grown.max_x >> shift; x++) {
        const Tile tile{zoom, x & last, y};
        if (tile.x != x && !wraps) continue;
        if (is_new(tile) && judge_area(tile) != Verdict::kNone) report_(zoom, tile);
      }
    }
  }
}

// A tile's margin holds those of its children, so one descent serves every zoom.
void Occupancy::descend(TileJudge& feature, Tile tile, const Reach& reach) {
  poll_interrupt_at(steps_++);
  const Verdict of_feature = feature.judge(tile);
  const Verdict of_area = of_feature == Verdict::kNone ? of_feature : judge_area(tile);
  if (of_area == Verdict::kNone) return;
  if (of_feature == Verdict::kAll && of_area == Verdict::kAll) {
    for (int zoom = std::max(tile.z, reach.min_zoom); zoom <= reach.max_zoom; zoom++)
      report_(zoom, tile);
    return;
  }
  if (tile.z >= reach.min_zoom && is_new(tile)) report_(tile.z, tile);
  for (int digit = 0; digit < 4 && tile.z < reach.max_zoom; digit++)
    descend(feature, child(tile, digit), reach);
}

Verdict Occupancy::judge_area(Tile tile) {
  const Verdict verdict = area_ ? area_->judge(tile) : Verdict::kAll;
  if (matrix_ == nullptr || matrix_->box().holds(map_box(tile))) return verdict;
  const bool is_partly_inside = matrix_->box().overlaps(map_box(tile).grown(-1));
  return is_partly_inside ? std::min(verdict, Verdict::kSome) : Verdict::kNone;
}

bool Occupancy::is_new(Tile tile) {
  const auto key = static_cast<uint64_t>((tiles_across(tile.z) | tile.x) << tile.z | tile.y);
  uint64_t& slot = recent_[key * 0x9E3779B97F4A7C15 >> (64 - kRecentBits)];
  if (slot == key) return false;
  slot = key;
  return true;
}

}  // namespace maptile
