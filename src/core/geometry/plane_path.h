// Projects lines and rings into a grid's plane, halving each segment until its image is straight.
//
// Where the projection tears, or has no image, a line breaks. A ring goes round the outside of the
// window instead. Then, as when it surrounds a point that is sent to infinity, it may be inside
// out: so it is tested against a few landmarks.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry/trace.h"

namespace maptile {

// The coordinates in which the paths come, and are straight. In each, x is the longitude.
enum class Chart {
  kDegrees,
  kMercator,       // y is the position on Web Mercator's map
  kMercatorSteps,  // the same, but short segments are steps along some curve already
};

Vertex on_chart(Chart chart, Vertex degrees);

class PlanePath {
 public:
  // Within the window, chords stay within `tolerance` of the truth. Both are in the grid's units.
  PlanePath(const Crs& crs, Chart chart, const Bounds& window, double tolerance, MapGeometry& out);

  void add_line(const Vertex* vertices, size_t size);

  // The rings until the next call make one polygon, by the even-odd rule.
  void begin_polygon() { next_ring_ = PartKind::kShell; }
  void add_ring(const std::vector<Vertex>& ring);

 private:
  struct Node {
    Vertex chart;
    double latitude;
    std::optional<Vertex> image;
  };

  Node node_at(Vertex chart) const;
  void follow(const Vertex* vertices, size_t size, bool closed);
  void refine(const Node& from, const Node& to);
  bool is_straight(Vertex from, Vertex middle, Vertex to, double span) const;
  void visit(const Node& node);
  void tear() { stretches_.end_path(PartKind::kLine); }
  void go_round(Vertex from, Vertex to);
  bool is_inside_out(const std::vector<Vertex>& ring);
  void emit(const Vertex* images, size_t size, PartKind kind, bool inside_out);

  const TileMatrix& matrix_;
  const GridPlane& plane_;
  Chart chart_;
  Bounds window_;
  double tolerance_;
  double jump_;  // GridPlane::kJumpMetres in the grid's units
  MapGeometry& out_;

  PartKind next_ring_ = PartKind::kShell;
  size_t halvings_ = 0;
  size_t visits_ = 0;
  Paths<double> stretches_;  // the images of the path in hand, between its tears
  std::vector<Vertex> joined_;
  std::optional<std::vector<Node>> landmarks_;
};

}  // namespace maptile
