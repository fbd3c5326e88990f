#include "core/draw/label.h"

#include "core/base/interrupt.h"
#include "core/draw/drawing.h"
#include "core/draw/measure.h"
#include "core/geometry/cylinder.h"
#include "core/geometry/trace.h"

namespace maptile {
namespace {

// Where a polygon is tried, as parts of its height. The middle is best, other things being equal.
constexpr std::array<double, 9> kRows{0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9};
constexpr double kClearlyBetter = 1.2;

// The longest line, or the largest polygon with its holes.
Geometry largest_member(const Feature& feature, int dimension) {
  const std::vector<Part>& parts = feature.geometry.parts;
  Geometry largest;
  Geometry member;
  double most = 0;
  for (size_t first = 0, end = 0; first < parts.size(); first = end) {
    poll_interrupt_at(first);
    end = polygon_end(parts, first);
    if (dimension_of(parts[first].kind) != dimension) continue;
    member.parts.assign(parts.data() + first, parts.data() + end);
    const double size = PartTotals::of(member, dimension).size;
    if (largest.parts.empty() || size > most) {
      std::swap(largest, member);
      most = size;
    }
  }
  return largest;
}

template <typename Visit>
void for_each_edge(const Geometry& polygon, Visit visit) {
  poll_interrupt();
  for (const Part& ring : polygon.parts) {
    for (size_t from = ring.size - 1, to = 0; to < ring.size; from = to++)
      visit(ring[from], ring[to]);
  }
}

double clearance_squared(const Geometry& polygon, Vertex p) {
  double least = HUGE_VAL;
  for_each_edge(polygon, [&](Vertex a, Vertex b) {
    const Vertex edge{b.x - a.x, b.y - a.y};
    const double along = (p.x - a.x) * edge.x + (p.y - a.y) * edge.y;
    const double t = along > 0 ? std::min(along / (edge.x * edge.x + edge.y * edge.y), 1.0) : 0;
    const Vertex gap{p.x - a.x - t * edge.x, p.y - a.y - t * edge.y};
    least = std::min(least, gap.x * gap.x + gap.y * gap.y);
  });
  return least;
}

// Of the middles of its widest stretches in a few rows, the farthest from its edges.
Vertex inner_point(const Geometry& polygon, double top, double bottom) {
  Vertex best = polygon.parts[0][0];
  double most = 0;
  std::vector<double> crossings;
  for (const double row : kRows) {
    const double y = top + row * (bottom - top);
    crossings.clear();
    for_each_edge(polygon, [&](Vertex a, Vertex b) {
      if ((a.y > y) != (b.y > y)) crossings.push_back(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x));
    });
    if (crossings.empty()) continue;
    std::sort(crossings.begin(), crossings.end(), interruptible(std::less<>()));
    size_t widest = 0;
    for (size_t i = 2; i < crossings.size(); i += 2) {
      if (crossings[i + 1] - crossings[i] > crossings[widest + 1] - crossings[widest]) widest = i;
    }
    const Vertex middle{(crossings[widest] + crossings[widest + 1]) / 2, y};
    const double clearance = clearance_squared(polygon, middle);
    if (clearance > kClearlyBetter * most) {
      best = middle;
      most = clearance;
    }
  }
  return best;
}

Vertex halfway_along(const Geometry& line) {
  double rest = PartTotals::of(line, 1).size / 2;
  for (const Part& part : line.parts) {
    for (size_t i = 1; i < part.size; i++) {
      const Vertex a = part[i - 1];
      const Vertex step{part[i].x - a.x, part[i].y - a.y};
      const double length = std::sqrt(step.x * step.x + step.y * step.y);
      if (rest < length) return {a.x + rest / length * step.x, a.y + rest / length * step.y};
      rest -= length;
    }
  }
  return line.parts[0][0];
}

// As one figure in the plane: holes lie by their shell, and a ring round a pole goes by that pole.
Paths<double> flatten(const MapGeometry& member) {
  Paths<double> flat;
  const int64_t centre = member.bounds(member.paths[0]).centre().x;
  for (size_t n = 0; n < member.paths.size(); n++) {
    const MapGeometry::Path& path = member.paths[n];
    const int64_t own = member.bounds(path).centre().x;
    const int64_t east = member.wraps ? nearest_copy(own, centre) - own : 0;
    for (size_t i = path.begin; i < path.end; i++) {
      const MapPoint p = member.points[i];
      flat.points.push_back({static_cast<double>(p.x + east), static_cast<double>(p.y)});
    }
    if (member.goes_round(path))
      close_at_pole(flat.points, flat.open_begin(), static_cast<double>(member.held_pole(n)));
    flat.end_path(path.kind);
  }
  return flat;
}

MapPoint find_label(const Feature& feature) {
  const int dimension = feature.top_dimension();
  measure(feature, dimension);  // which checks the coordinates
  if (dimension == 0) return feature.crs.locate(PartTotals::of(feature.geometry, 0).middle[0]);

  // It is found in the plane in which the segments are straight.
  const Crs& crs = feature.crs;
  const Geometry member = largest_member(feature, dimension);
  if (!crs.straight() && !crs.geodetic) {
    const Bounds box = PartTotals::of(member, dimension).bounds;
    if (std::max(box.width(), box.height()) > 1e100) return crs.locate(member.parts[0][0]);
    return crs.locate(dimension == 1 ? halfway_along(member)
                                     : inner_point(member, box.min_y, box.max_y));
  }
  const Paths<double> flat = flatten(trace(member, crs.geodetic ? crs.on_web_mercator() : crs));
  Bounds box = flat.bounds();
  if (crs.matrix == nullptr && box.max_y > 0 && box.min_y < kWorld) {
    box.min_y = std::max(box.min_y, 0.0);
    box.max_y = std::min<double>(box.max_y, kWorld);
  }
  const Vertex label = dimension == 1 ? halfway_along(view_of(flat))
                                      : inner_point(view_of(flat), box.min_y, box.max_y);
  if (crs.plane != nullptr)
    return feature.locate_degrees({longitude_at(label.x), latitude_at(label.y)});
  return {static_cast<int64_t>(label.x), static_cast<int64_t>(label.y)};
}

}  // namespace

MapPoint label_point(const Feature& feature) {
  FeatureIndex* const index = feature.index;
  if (index == nullptr || feature.crs.projection != nullptr || feature.crs.matrix != nullptr)
    return find_label(feature);
  if (index->label_srid != feature.crs.srid) {
    index->label = find_label(feature);
    index->label_srid = feature.crs.srid;
  }
  return index->label;
}

}  // namespace maptile
