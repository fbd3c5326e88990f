// Points and boxes in a plane.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace maptile {

template <typename T>
struct Point {
  T x;
  T y;

  friend bool operator==(Point a, Point b) { return a.x == b.x && a.y == b.y; }
  friend bool operator!=(Point a, Point b) { return !(a == b); }
  friend bool operator<(Point a, Point b) { return a.x != b.x ? a.x < b.x : a.y < b.y; }
};

// Holds its sides. Empty until something is added.
template <typename T>
struct Box {
  T min_x = std::numeric_limits<T>::max();
  T min_y = std::numeric_limits<T>::max();
  T max_x = std::numeric_limits<T>::lowest();
  T max_y = std::numeric_limits<T>::lowest();

  static Box around(Point<T> a, Point<T> b) {
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
  }

  bool empty() const { return min_x > max_x; }
  T width() const { return max_x - min_x; }
  T height() const { return max_y - min_y; }
  Point<T> low() const { return {min_x, min_y}; }
  Point<T> high() const { return {max_x, max_y}; }
  Point<T> centre() const { return {min_x + width() / 2, min_y + height() / 2}; }

  void add(Point<T> p) { add(Box{p.x, p.y, p.x, p.y}); }
  void add(const Box& other) {
    *this = {std::min(min_x, other.min_x), std::min(min_y, other.min_y),
             std::max(max_x, other.max_x), std::max(max_y, other.max_y)};
  }

  Box grown(T by) const { return {min_x - by, min_y - by, max_x + by, max_y + by}; }
  Box shifted(T east) const { return {min_x + east, min_y, max_x + east, max_y}; }

  bool holds(Point<T> p) const {
    return p.x >= min_x && p.x <= max_x && p.y >= min_y && p.y <= max_y;
  }
  bool holds(const Box& other) const { return holds(other.low()) && holds(other.high()); }
  bool overlaps(const Box& other) const {
    return other.min_x <= max_x && other.max_x >= min_x && other.min_y <= max_y &&
           other.max_y >= min_y;
  }
};

// Coordinates as a geometry stores them, with y up.
using Vertex = Point<double>;
using Bounds = Box<double>;

inline double distance(Vertex a, Vertex b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

// From the south-west corner clockwise, as ST_TileEnvelope has them.
inline std::array<Vertex, 4> corners_of(const Bounds& box) {
  return {{box.low(), {box.min_x, box.max_y}, box.high(), {box.max_x, box.min_y}}};
}

}  // namespace maptile
