// A geometry as a flat list of its points, lines and rings, over coordinates that stay where they
// are.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/plane.h"

namespace maptile {

constexpr int32_t kNoSrid = 0;
constexpr int32_t kDegreesSrid = 4326;
constexpr int32_t kMercatorSrid = 3857;

// A polygon is a shell and the holes that follow it.
enum class PartKind : uint8_t { kPoint, kLine, kShell, kHole };

constexpr bool is_ring(PartKind kind) { return kind >= PartKind::kShell; }
constexpr int dimension_of(PartKind kind) { return is_ring(kind) ? 2 : static_cast<int>(kind); }

// Never empty. A ring need not repeat its first vertex.
struct Part {
  const char* coordinates;
  uint32_t size;
  uint8_t stride;
  PartKind kind;

  Vertex operator[](size_t i) const { return load<Vertex>(coordinates + i * stride); }
};

// By the even-odd rule.
inline bool encloses(const Part& ring, Vertex p) {
  bool inside = false;
  Vertex a = ring[ring.size - 1];
  for (size_t i = 0; i < ring.size; i++) {
    const Vertex b = ring[i];
    if ((a.y > p.y) != (b.y > p.y) && a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x) < p.x) {
      inside = !inside;
    }
    a = b;
  }
  return inside;
}

struct Geometry {
  int32_t srid = kNoSrid;
  bool geodetic = false;
  bool curved = false;  // then the parts hold control points, and PostGIS must make them linear
  std::vector<Part> parts;
};

// Points, lines and rings that own their coordinates.
template <typename T>
struct Paths {
  struct Path {
    size_t begin;
    size_t end;
    PartKind kind;

    size_t size() const { return end - begin; }
  };

  std::vector<Point<T>> points;
  std::vector<Path> paths;

  // The points added since the last path ended.
  size_t open_begin() const { return paths.empty() ? 0 : paths.back().end; }
  size_t open_size() const { return points.size() - open_begin(); }

  // Makes a path of them, or drops them if they are fewer than `least`.
  void end_path(PartKind kind, size_t least = 1) {
    if (open_size() >= least) {
      const size_t begin = open_begin();
      paths.emplace_back() = {begin, points.size(), kind};
    } else {
      points.resize(open_begin());
    }
  }

  // Appends a path of another set.
  void add(const Paths& other, const Path& path, PartKind kind) {
    points.insert(points.end(), other.points.data() + path.begin, other.points.data() + path.end);
    end_path(kind);
  }

  Box<T> bounds(const Path& path) const {
    Box<T> box;
    for (size_t i = path.begin; i < path.end; i++) box.add(points[i]);
    return box;
  }
  Box<T> bounds() const { return bounds({0, points.size(), PartKind::kLine}); }

  void clear() {
    points.clear();
    paths.clear();
  }
};

// The paths must outlive it.
inline Geometry view_of(const Paths<double>& paths) {
  Geometry view;
  for (const auto& path : paths.paths) {
    view.parts.push_back({reinterpret_cast<const char*>(&paths.points[path.begin]),
                          static_cast<uint32_t>(path.size()), sizeof(Vertex), path.kind});
  }
  return view;
}

}  // namespace maptile
