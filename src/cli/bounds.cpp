#include "cli/bounds.h"

#include "core/layer/vector_tile_paths.h"

namespace maptile::cli {
namespace {

// PMTiles stores degrees in these steps.
constexpr double kStepsPerDegree = 1e7;

// Data with no wider gap than this goes round the world, and any centre is as good as another.
constexpr int kLeastGapDegrees = 90;

double round_down(double degrees) {
  const double steps = std::round(degrees * kStepsPerDegree);
  return (steps / kStepsPerDegree > degrees ? steps - 1 : steps) / kStepsPerDegree;
}

double round_up(double degrees) { return 0 - round_down(-degrees); }

Bbox rounded_outwards(const Bbox& box) {
  return {round_down(box.west), round_down(box.south), round_up(box.east), round_up(box.north)};
}

// Readers refuse bounds with no area, and skip a tile that only touches them. The margin is a unit
// of the last zoom's tiles at their usual extent, since drawing moves a point by half of that.
Bbox with_margin(const Bbox& box, const Metadata& metadata) {
  const double margin = std::max(std::ldexp(360.0 / 4096, -metadata.max_zoom), 1 / kStepsPerDegree);
  const double top = metadata.grid.empty() ? kWholeMap.north : 90;
  return {std::max(box.west - margin, -180.0), std::max(box.south - margin, -top),
          std::min(box.east + margin, 180.0), std::min(box.north + margin, top)};
}

Paths<double> paths_of(protozero::data_view feature) {
  uint64_t type = 0;
  std::vector<uint32_t> commands;
  for (protozero::pbf_reader message(feature); message.next();) {
    if (message.tag() == mvt::kType) {
      type = message.get_uint64();
    } else if (message.tag() == mvt::kGeometry) {
      const auto packed = message.get_packed_uint32();
      commands.assign(packed.begin(), packed.end());
    } else {
      message.skip();
    }
  }
  Paths<double> paths;
  read_tile_paths(type, commands, /*version=*/1, paths);  // the version that forgives more
  return paths;
}

}  // namespace

BoundsFinder::BoundsFinder(const Metadata& metadata, const std::optional<Bbox>& given)
    : box_(given.value_or(metadata.bounds)),
      is_given_(given.has_value()),
      reads_tiles_(metadata.grid.empty() && box_.east - box_.west > 180) {}

void BoundsFinder::add(Tile tile, const TileLayer& layer) {
  if (!reads_tiles_) return;
  const double extent = layer.extent;
  const auto degree_at = [&](double units) {
    const double column = static_cast<double>(tile.x) + std::clamp(units, 0.0, extent - 1) / extent;
    return static_cast<int>(std::ldexp(column * kDegrees, -tile.z));
  };
  int unknown = 0;
  for (int degree = degree_at(0), last = degree_at(extent); degree <= last; degree++)
    unknown += occupied_[degree] ? 0 : 1;

  for (size_t i = 0; i < layer.features.size() && unknown > 0; i++) {
    const Paths<double> paths = paths_of(layer.features[i]);
    for (const auto& path : paths.paths) {
      const Bounds box = paths.bounds(path);
      if (box.max_x < 0 || box.min_x > extent) continue;
      for (int degree = degree_at(box.min_x), last = degree_at(box.max_x); degree <= last;
           degree++) {
        unknown -= occupied_[degree] ? 0 : 1;
        occupied_.set(degree);
      }
    }
  }
}

// The longitude opposite the data's widest gap, unless the bounds already leave that gap out.
std::optional<double> BoundsFinder::centre_of_data() const {
  if (occupied_.none()) return std::nullopt;
  int widest = 0;
  int widest_end = 0;
  for (int end = 1, gap = 0; end <= 2 * kDegrees; end++) {
    gap = occupied_[(end - 1) % kDegrees] ? 0 : gap + 1;
    if (gap <= widest) continue;
    widest = gap;
    widest_end = end;
  }
  if (widest < kLeastGapDegrees || widest <= kDegrees - (box_.east - box_.west))
    return std::nullopt;
  return std::remainder(widest_end - widest / 2.0, kDegrees);
}

void BoundsFinder::settle(Metadata& metadata) const {
  Bbox bounds = is_given_ ? box_ : with_margin(box_, metadata);
  const bool crosses = box_.west > box_.east;
  double longitude = std::remainder((box_.west + box_.east) / 2 + (crosses ? 180 : 0), kDegrees);
  bool goes_round = crosses;
  if (const std::optional<double> found = centre_of_data()) {
    // TileJSON wants the centre within the bounds.
    const bool is_within = *found >= bounds.west && *found <= bounds.east;
    if (is_within || !is_given_) longitude = *found;
    goes_round = !is_within && !is_given_;
  }
  if (goes_round) bounds = {-180, bounds.south, 180, bounds.north};
  metadata.bounds = rounded_outwards(bounds);
  metadata.centre = {round_down(longitude), round_down((box_.south + box_.north) / 2)};
}

}  // namespace maptile::cli
