#include "core/geometry/plane_path.h"

#include <array>

#include "core/base/interrupt.h"

namespace maptile {
namespace {

// Lengths of segments in degrees. Over a longer one, a projection may bend both ways unnoticed.
constexpr double kLongestNear = 1;
constexpr double kLongestFar = 8;
constexpr double kShortest = 1e-11;

// A ring around a point that is sent to infinity has a larger image than this.
constexpr double kSmallRingMetres = 1e6;
constexpr size_t kLandmarks = 5;

Part as_ring(const std::vector<Vertex>& vertices) {
  return {reinterpret_cast<const char*>(vertices.data()), static_cast<uint32_t>(vertices.size()),
          sizeof(Vertex), PartKind::kShell};
}

Bounds bounds_of(const std::vector<Vertex>& vertices) {
  Bounds box;
  for (const Vertex v : vertices) box.add(v);
  return box;
}

}  // namespace

Vertex on_chart(Chart chart, Vertex degrees) {
  if (chart == Chart::kDegrees) return degrees;
  return {degrees.x, static_cast<double>(project_degrees({0, degrees.y}).y)};
}

PlanePath::PlanePath(const Crs& crs, Chart chart, const Bounds& window, double tolerance,
                     MapGeometry& out)
    : matrix_(*crs.matrix),
      plane_(*crs.plane),
      chart_(chart),
      window_(window),
      tolerance_(tolerance),
      jump_(GridPlane::kJumpMetres / plane_.projection().metres_per_unit()),
      out_(out) {
  if (!matrix_.repeats()) return;
  window_.min_x = matrix_.unproject(matrix_.box()).min_x - matrix_.map_width() / 2;
  window_.max_x = window_.min_x + 2 * matrix_.map_width();
}

PlanePath::Node PlanePath::node_at(Vertex chart) const {
  const double latitude = chart_ == Chart::kDegrees ? chart.y : latitude_at(chart.y);
  const std::optional<Vertex> image = plane_.from_degrees({chart.x, latitude});
  return {chart, latitude, image && matrix_.reach().holds(*image) ? image : std::nullopt};
}

void PlanePath::visit(const Node& node) {
  poll_interrupt_at(visits_++);
  if (node.image) stretches_.points.push_back(*node.image);
}

void PlanePath::follow(const Vertex* vertices, size_t size, bool closed) {
  stretches_.clear();
  Node from = node_at(vertices[0]);
  visit(from);
  for (size_t i = 1; i < size + (closed ? 1 : 0); i++) {
    if (vertices[i % size] == from.chart) continue;
    const Node to = node_at(vertices[i % size]);
    refine(from, to);
    visit(to);
    from = to;
  }
  tear();
}

// Visits what lies between two nodes: the same points either way, so that shared edges stay shared.
void PlanePath::refine(const Node& from, const Node& to) {
  const double span = std::abs(to.chart.x - from.chart.x) + std::abs(to.latitude - from.latitude);
  if (from.image && to.image) {
    const double chord = distance(*from.image, *to.image);
    // A parallel is no step but a side of the box that cut the path, and may even be a loop.
    const bool is_step = chart_ == Chart::kMercatorSteps && from.chart.y != to.chart.y;
    const bool is_short = span <= kLongestFar && chord * span * kRadiansPerDegree <= tolerance_;
    if (chord <= jump_ && (is_step || is_short || span < kShortest)) return;
  } else if (!from.image && !to.image && span <= kLongestNear) {
    return;
  }
  if (span < kShortest) return tear();

  if (++halvings_ > kMaxTracedSteps) {
    throw NoPlace(ErrorCode::kPastLimit,
                  "geometry is too long to follow on the grid: the limit is " +
                      std::to_string(kMaxTracedSteps) + " steps",
                  "Split it, or transform it to the grid's SRID.");
  }
  poll_interrupt_at(halvings_);
  const Node middle = node_at({(from.chart.x + to.chart.x) / 2, (from.chart.y + to.chart.y) / 2});
  if (from.image && middle.image && to.image &&
      is_straight(*from.image, *middle.image, *to.image, span)) {
    return;
  }
  refine(from, middle);
  visit(middle);
  refine(middle, to);
}

// Or else so far from the window that it does not matter.
bool PlanePath::is_straight(Vertex from, Vertex middle, Vertex to, double span) const {
  const double chord = distance(from, to);
  const Vertex off{middle.x - (from.x + to.x) / 2, middle.y - (from.y + to.y) / 2};
  const double bulge = distance(off, {0, 0});
  if (span > kLongestFar || bulge > chord / 4) return false;
  if (!Bounds::around(from, to).grown(2 * bulge + chord / 16).overlaps(window_)) return true;
  return span <= kLongestNear &&
         std::abs(off.x * (to.y - from.y) - off.y * (to.x - from.x)) <= tolerance_ * chord;
}

void PlanePath::add_line(const Vertex* vertices, size_t size) {
  follow(vertices, size, false);
  for (const auto& stretch : stretches_.paths)
    emit(&stretches_.points[stretch.begin], stretch.size(), PartKind::kLine, false);
}

void PlanePath::add_ring(const std::vector<Vertex>& ring) {
  follow(ring.data(), ring.size(), true);
  if (stretches_.paths.empty()) return;
  joined_.clear();
  for (const auto& stretch : stretches_.paths) {
    const Vertex* const first = &stretches_.points[stretch.begin];
    if (!joined_.empty()) go_round(joined_.back(), *first);
    joined_.insert(joined_.end(), first, first + stretch.size());
  }
  if (const Vertex first = joined_[0]; joined_.back() != first) {
    go_round(joined_.back(), first);
    joined_.push_back(first);
  }
  emit(joined_.data(), joined_.size(), next_ring_, is_inside_out(ring));
  next_ring_ = PartKind::kHole;
}

// Leaves by the nearest side of a frame around the window, and follows that clockwise.
void PlanePath::go_round(Vertex from, Vertex to) {
  const Bounds frame = window_.grown(std::min(window_.width(), window_.height()) / 8);
  const std::array<Vertex, 4> ends{
      {{frame.min_x, frame.max_y}, frame.high(), {frame.max_x, frame.min_y}, frame.low()}};
  const auto nearest = [&](Vertex v) {
    v = {std::clamp(v.x, frame.min_x, frame.max_x), std::clamp(v.y, frame.min_y, frame.max_y)};
    const std::array gaps{v.x - frame.min_x, frame.max_y - v.y, frame.max_x - v.x,
                          v.y - frame.min_y};
    const size_t side = std::min_element(gaps.begin(), gaps.end()) - gaps.begin();
    return std::pair(side, side % 2 == 0 ? Vertex{ends[side].x, v.y} : Vertex{v.x, ends[side].y});
  };
  const auto [first, out] = nearest(from);
  const auto [last, in] = nearest(to);
  joined_.push_back(out);
  for (size_t side = first; side != last; side = (side + 1) % 4) joined_.push_back(ends[side]);
  joined_.push_back(in);
}

// By a vote, since a landmark may lie on the ring.
bool PlanePath::is_inside_out(const std::vector<Vertex>& ring) {
  const Bounds image = bounds_of(joined_);
  if ((image.width() + image.height()) * plane_.projection().metres_per_unit() < kSmallRingMetres &&
      stretches_.points.size() == joined_.size()) {
    return false;
  }
  if (!landmarks_) {
    landmarks_.emplace();
    for (int i = 1; i < 100 && landmarks_->size() < kLandmarks; i++) {
      // Steps by irrational shares spread evenly, and miss round numbers.
      const auto place =
          plane_.to_degrees({window_.min_x + std::fmod(i * 0.7548776662, 1) * window_.width(),
                             window_.min_y + std::fmod(i * 0.5698402910, 1) * window_.height()});
      if (place) landmarks_->push_back(node_at(on_chart(chart_, *place)));
    }
  }

  const Bounds own = bounds_of(ring);
  int votes = 0;
  for (const Node& landmark : *landmarks_) {
    if (!landmark.image) continue;
    bool differs = encloses(as_ring(joined_), *landmark.image);
    Vertex copy = landmark.chart;
    for (copy.x += 360 * std::ceil((own.min_x - copy.x) / 360); copy.x < own.max_x; copy.x += 360)
      differs = differs != encloses(as_ring(ring), copy);
    votes += differs ? 1 : -1;
  }
  return votes > 0;
}

void PlanePath::emit(const Vertex* images, size_t size, PartKind kind, bool inside_out) {
  for (size_t i = 0; i < size; i++) out_.points.push_back(matrix_.project(images[i]));
  out_.end_path(kind);
  out_.holds_north.push_back(inside_out);
}

}  // namespace maptile
