#include "fuzz/valid_drawing.h"

namespace maptile::fuzz {
namespace {

struct Edge {
  GridPoint a;
  GridPoint b;
  size_t ring;

  bool holds(GridPoint p) const { return turn(a, b, p) == 0 && GridBox::around(a, b).holds(p); }
  bool parts(const Edge& other) const {
    return sign_of(turn(a, b, other.a)) * sign_of(turn(a, b, other.b)) < 0;
  }
};

// A place next to a: an infinitely small step towards b, then a far smaller one to the side. It is
// on no edge, and integers tell exactly where it lies, however large the grid.
struct Beside {
  GridPoint a;
  GridPoint b;
  int side;  // 1 for left, -1 for right

  bool is_left_of(GridPoint from, GridPoint to) const {
    if (const int64_t height = turn(from, to, a); height != 0) return height > 0;
    if (const int64_t height = turn(from, to, b); height != 0) return height > 0;
    return (comes_before(from, to) == comes_before(a, b)) == (side > 0);
  }
  bool is_above(GridPoint p) const { return is_left_of(p, {p.x - 1, p.y}); }
};

bool encloses(const Drawing& rings, const Drawing::Path& ring, const Beside& p) {
  bool inside = false;
  for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
    const GridPoint a = rings.points[from];
    const GridPoint b = rings.points[to];
    if (p.is_above(a) != p.is_above(b) && p.is_left_of(a, b) == (a.y > b.y)) inside = !inside;
  }
  return inside;
}

const char* find_bad_contact(const Edge& e, const Edge& f, bool are_neighbours) {
  if (e.parts(f) && f.parts(e)) return "edges cross";
  std::vector<GridPoint> shared;
  for (const GridPoint p : {e.a, e.b, f.a, f.b}) {
    if (e.holds(p) && f.holds(p) && (shared.empty() || shared[0] != p)) shared.push_back(p);
  }
  if (shared.size() > 1) return "edges overlap";
  return !shared.empty() && e.ring == f.ring && !are_neighbours ? "a ring touches itself" : nullptr;
}

const char* find_polygon_fault(const Drawing& rings) {
  if (rings.paths[0].kind != PartKind::kShell) return "a hole has no shell";
  std::vector<Edge> edges;
  for (size_t n = 0; n < rings.paths.size(); n++) {
    const Drawing::Path& ring = rings.paths[n];
    if (sign_of(twice_area(rings, ring)) != (ring.kind == PartKind::kShell ? 1 : -1))
      return "a ring is wound wrongly";
    const size_t first = edges.size();
    for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
      const Edge edge{rings.points[from], rings.points[to], n};
      for (size_t i = 0; i < edges.size(); i++) {
        if (!GridBox::around(edge.a, edge.b).overlaps(GridBox::around(edges[i].a, edges[i].b)))
          continue;
        const bool are_neighbours = i + 1 == edges.size() || (i == first && to + 1 == ring.end);
        if (const char* fault = find_bad_contact(edge, edges[i], are_neighbours)) return fault;
      }
      edges.push_back(edge);
    }
  }

  // A hole outside its shell, or a shell in another, shows beside its first edge.
  for (const Drawing::Path& ring : rings.paths) {
    for (const int side : {1, -1}) {
      const Beside p{rings.points[ring.begin], rings.points[ring.begin + 1], side};
      if (count_holders(rings, p) != (side > 0 ? 1 : 0)) return "rings are nested wrongly";
    }
  }
  return nullptr;
}

}  // namespace

const char* find_fault(const Drawing& drawing, const TileFrame& frame) {
  if (drawing.paths.empty()) return drawing.points.empty() ? nullptr : "points are in no path";
  if (!frame.buffered().holds(drawing.bounds())) return "it leaves the buffer";
  const int dimension = dimension_of(drawing.paths[0].kind);
  for (const Drawing::Path& path : drawing.paths) {
    if (dimension_of(path.kind) != dimension) return "dimensions are mixed";
    if (path.size() <= static_cast<size_t>(dimension)) return "a path is too short";
    const GridPoint* const end = drawing.points.data() + path.end;
    if (std::adjacent_find(end - path.size(), end) != end) return "a point is repeated";
  }
  return dimension == 2 ? find_polygon_fault(drawing) : nullptr;
}

}  // namespace maptile::fuzz
