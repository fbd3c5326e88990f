// Exact predicates on segments in map units.
#pragma once

#include "core/map/mercator.h"

namespace maptile {

// A micrometre: a polygon's vertex that is this near to a tile edge lies on it.
constexpr auto kTolerance = static_cast<int64_t>(1e-6 * 0x1p52 / kHalfWorldMetres);

// Which sides of a box belong to it.
struct Sides {
  bool west;
  bool north;
  bool east;
  bool south;
};

struct Segment {
  MapPoint a;
  MapPoint b;

  int64_t dx() const { return b.x - a.x; }
  int64_t dy() const { return b.y - a.y; }
  MapBox bounds() const { return MapBox::around(a, b); }
  Segment shifted(int64_t east) const { return {{a.x + east, a.y}, {b.x + east, b.y}}; }

  // Positive on one side of its line, negative on the other.
  Int128 cross(MapPoint p) const { return Int128{dx()} * (p.y - a.y) - Int128{dy()} * (p.x - a.x); }

  // The side of a point that is nudged east, and by far less south, so that it is on no segment.
  // That is how a tile owns its west and north edges.
  bool nudged_side(MapPoint p) const {
    const Int128 side = cross(p);
    if (side != 0) return side > 0;
    return dy() != 0 ? dy() < 0 : dx() > 0;
  }

  // Whether a path between nudged points crosses it an odd number of times.
  bool separates(MapPoint from, MapPoint to) const {
    const MapPoint turn{to.x, from.y};
    const bool across = (a.y > from.y) != (b.y > from.y) && nudged_side(from) != nudged_side(turn);
    const bool down = (a.x > to.x) != (b.x > to.x) && nudged_side(turn) != nudged_side(to);
    return across != down;
  }

  // The corners of a box at which cross() is least and greatest.
  struct Corner {
    MapPoint point;
    bool in_box;
  };
  Corner corner(const MapBox& box, Sides sides, bool greatest) const {
    const bool east = (dy() < 0) == greatest;
    const bool south = (dx() > 0) == greatest;
    // Along an axis the whole side is extreme, so the other side does not matter.
    return {{east ? box.max_x : box.min_x, south ? box.max_y : box.min_y},
            (dy() == 0 || (east ? sides.east : sides.west)) &&
                (dx() == 0 || (south ? sides.south : sides.north))};
  }

  // Whether it has a point in a box.
  bool touches(const MapBox& box, Sides sides) const {
    const MapBox own = bounds();
    if (!own.overlaps(whole_points(box, sides))) return false;
    if (box.holds(own) || dx() == 0 || dy() == 0) return true;
    const Corner least = corner(box, sides, false);
    const Corner greatest = corner(box, sides, true);
    return cross(least.point) < (least.in_box ? 1 : 0) &&
           cross(greatest.point) > (greatest.in_box ? -1 : 0);
  }

  static MapBox whole_points(const MapBox& box, Sides sides) {
    return {box.min_x + (sides.west ? 0 : 1), box.min_y + (sides.north ? 0 : 1),
            box.max_x - (sides.east ? 0 : 1), box.max_y - (sides.south ? 0 : 1)};
  }

  // Where its line is at a given y or x, to within a unit. It must not be parallel to that axis.
  int64_t x_at(int64_t y) const {
    return a.x + static_cast<int64_t>(Int128{dx()} * (y - a.y) / dy());
  }
  int64_t y_at(int64_t x) const {
    return a.y + static_cast<int64_t>(Int128{dy()} * (x - a.x) / dx());
  }
};

}  // namespace maptile
