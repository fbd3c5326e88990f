#include "core/draw/specks.h"

#include "core/geometry/clip.h"

namespace maptile {
namespace {

// A polygon must reach this far in, in map units, so that one that only borders a tile is not in it
// for a rounding error. It is about a micrometre, as in a cover.
constexpr double kLeastReach = 256;

}  // namespace

void add_speck(Drawing& out, GridPoint at, int dimension, const TileFrame& frame) {
  const GridBox box = frame.buffered();
  const int32_t x = std::clamp(at.x, box.min_x, box.max_x - 1);
  const int32_t y = std::clamp(at.y, box.min_y, box.max_y - (dimension - 1));
  out.points.insert(out.points.end(), {{x, y}, {x + 1, y}});
  if (dimension == 2) out.points.insert(out.points.end(), {{x + 1, y + 1}, {x, y + 1}});
  out.end_path(dimension == 2 ? PartKind::kShell : PartKind::kLine);
}

void SpeckFinder::begin_copy(const Bounds& box) {
  copy_ = box;
  is_found_ = false;
}

void SpeckFinder::add(std::vector<Vertex>& path, PartKind kind) {
  search(path, kind, is_ring(kind));
}

void SpeckFinder::add_closed_at_pole(std::vector<Vertex>& ring, PartKind kind) {
  ring.resize(ring.size() - 2);
  search(ring, kind, false);
}

void SpeckFinder::add_if_new(GridPoint at, int dimension) {
  const double half_world = std::ldexp(frame_.extent, frame_.tile.z - 1);
  const auto is_near = [&](GridPoint p) { return std::abs(p.x - at.x) < half_world; };
  if (std::none_of(out_.points.begin(), out_.points.end(), is_near))
    add_speck(out_, at, dimension, frame_);
}

void SpeckFinder::search(const std::vector<Vertex>& path, PartKind kind, bool is_closed) {
  if (is_found_) return;
  Bounds box = bounds_of(frame_.buffered());
  const double reach = kLeastReach * GridTransform::of(frame_).scale;
  if (is_ring(kind) && std::min(copy_.width(), copy_.height()) > 2 * reach) box = box.grown(-reach);

  // A stretch within the tile itself is better than one in its buffer, which nobody sees.
  const Bounds seen{std::max(box.min_x, 0.0), std::max(box.min_y, 0.0),
                    std::min<double>(box.max_x, frame_.extent),
                    std::min<double>(box.max_y, frame_.extent)};
  for (const Bounds& within : {seen, box}) {
    for (size_t i = 0; i < path.size(); i++) {
      Vertex a = path[i];
      Vertex b = path[i + 1 < path.size() ? i + 1 : is_closed ? 0 : i];
      if (!clip_segment(a, b, within)) continue;
      const bool is_tiny = within.holds(copy_) && std::max(copy_.width(), copy_.height()) < 2;
      const Vertex at = is_tiny ? copy_.centre() : a;
      const auto floor = [&](double v) {
        return static_cast<int32_t>(std::floor(std::clamp(v, box.min_x, box.max_x)));
      };
      add_if_new({floor(at.x), floor(is_ring(kind) ? at.y : at.y + 0.5)}, dimension_of(kind));
      is_found_ = true;
      return;
    }
  }
}

}  // namespace maptile
