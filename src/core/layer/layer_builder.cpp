#include "core/layer/layer_builder.h"

#include <cmath>
#include <exception>

#include "core/layer/layer_encoder.h"
#include "core/layer/layer_fitter.h"

namespace maptile {
namespace {

MapBox inside_of(const TileFrame& frame) {
  const Int128 buffer = Int128{tile_side(frame.tile.z)} * frame.buffer / frame.extent;
  MapBox box = map_box(frame.tile).grown(static_cast<int64_t>(std::min<Int128>(buffer, kWorld)));
  box.max_x--;
  box.max_y--;
  return box;
}

uint32_t hash_of(MapPoint p, uint64_t more = 0) {
  return static_cast<uint32_t>(mix_bits(mix_bits(p.x + more) + p.y));
}

// Comparable between dimensions.
float size_of(const FeatureSize& measured, int dimension) {
  const double size = dimension == 2 ? std::sqrt(measured.size) : measured.size;
  return size > 0 ? static_cast<float>(std::min(size, 1e30)) : 0;
}

}  // namespace

LayerBuilder::LayerBuilder(LayerSpec spec, KeyOrder rank_order, KeyOrder output_order)
    : spec_(std::move(spec)),
      cells_(spec_.frame),
      inside_(inside_of(spec_.frame)),
      thinner_({spec_.max_bytes, spec_.finest_depth(), spec_.sums.size()}, spec_.keys,
               std::move(rank_order), std::move(output_order)) {}

void LayerBuilder::add(const Feature& feature, Row& row, FeatureDrawer& drawer) {
  if (spec_.verbatim) return add_verbatim(drawer.draw(feature, spec_.frame), row);
  const int top = feature.top_dimension();
  if (top < 0) return;
  if (spec_.labels) {
    const float size = size_of(drawer.measure(feature, top), top);
    return add_position(drawer.label_point(feature), feature.crs, size, row, drawer);
  }
  for (int dimension = 0; dimension <= top; dimension++) {
    if (dimension == top || feature.has(dimension)) add_part(feature, dimension, row, drawer);
  }
}

void LayerBuilder::add_point(MapPoint point, const Crs& crs, Row& row, FeatureDrawer& drawer) {
  if (spec_.verbatim) return add_verbatim(drawer.draw_point(point, crs, spec_.frame), row);
  add_position(point, crs, 0, row, drawer);
}

void LayerBuilder::add_verbatim(const Drawing& drawing, Row& row) {
  if (drawing.paths.empty()) return;
  FeatureStore& store = thinner_.store();
  store.add(drawing);
  row.describe(store, SIZE_MAX);
  check_layer_size(store.least_bytes());
}

// How far east the copy of a position is that the tile is nearest to.
int64_t LayerBuilder::shift_to_tile(MapPoint p, const Crs& crs) const {
  if (!crs.repeats()) return 0;
  const int64_t middle = inside_.centre().x + 1;
  const int64_t owned = p.x == kWorld ? p.x - 1 : p.x;  // 180 degrees is in the last column
  return (std::abs(owned - middle) < kWorld / 2 ? owned : nearest_copy(owned, middle)) - p.x;
}

// Web Mercator's first and last rows own what is beyond them. Data that was clamped to a rounded
// latitude, such as 85.05112878, lies just there, and snaps onto the map's rim.
int64_t LayerBuilder::held_to_map(int64_t y, const Crs& crs) const {
  const int64_t held = std::clamp<int64_t>(y, 0, kWorld - 1);
  if (held == y || crs.matrix != nullptr) return y;
  return std::abs(y - held) < tile_side(spec_.frame.tile.z) / spec_.frame.extent / 2 ? held : y;
}

void LayerBuilder::add_position(MapPoint point, const Crs& crs, float size, Row& row,
                                FeatureDrawer& drawer) {
  // Such a point must not snap in from a neighbour: with no buffer, just one tile has it.
  const bool has_one_owner = spec_.labels || spec_.has_totals();
  const MapPoint anchor{point.x + shift_to_tile(point, crs),
                        has_one_owner ? held_to_map(point.y, crs) : point.y};
  const bool is_inside = inside_.holds(anchor);
  if (has_one_owner && !is_inside) return;
  Candidate candidate;
  candidate.cell = cells_.key_of(anchor, 0);
  candidate.size = size;
  candidate.hash = hash_of(point);
  offer(candidate, is_inside, row, drawer,
        [&]() -> const Drawing& { return drawer.draw_point(point, crs, spec_.frame); });
}

void LayerBuilder::add_part(const Feature& feature, int dimension, Row& row,
                            FeatureDrawer& drawer) {
  const FeatureSize measured = drawer.measure(feature, dimension);
  if (dimension == 0 && measured.is_bounded && measured.box.low() == measured.box.high())
    return add_position(measured.anchor, feature.crs, 0, row, drawer);
  const int64_t east = shift_to_tile(measured.anchor, feature.crs);
  Candidate candidate;
  candidate.cell = cells_.key_of({measured.anchor.x + east, measured.anchor.y}, dimension);
  candidate.size = size_of(measured, dimension);
  candidate.hash = hash_of(measured.anchor, load<uint64_t>(&measured.size) + measured.box.width());
  candidate.large_from = static_cast<uint8_t>(cells_.depth_outgrown(measured.box));
  if (dimension == 2 && measured.size > 0) {
    const auto side = static_cast<double>(tile_side(spec_.frame.tile.z));
    const double tiles = std::min(measured.size / (side * side), 4.0);
    candidate.tally.area = static_cast<uint64_t>(tiles * Tally::kTileArea);
  }
  offer(candidate, measured.is_bounded && inside_.holds(measured.box.shifted(east)), row, drawer,
        [&]() -> const Drawing& {
          return drawer.draw(feature, spec_.frame, dimension, spec_.tolerance);
        });
}

// Only what is in the tile may compete, so one that is not surely inside is drawn first.
template <typename Draw>
void LayerBuilder::offer(Candidate& candidate, bool is_inside, Row& row, FeatureDrawer& drawer,
                         Draw draw) {
  const Drawing* const drawn = is_inside ? nullptr : &draw();
  if (drawn != nullptr && drawn->paths.empty()) return;
  candidate.tally.weight = row.weight();
  if (spec_.max_bytes != 0 && candidate.tally.weight > spec_.max_bytes / 8 && is_oversized(row)) {
    oversized_count_++;
    return;
  }
  candidate.rank = row.rank(thinner_.store());
  const ExactSum* const terms = spec_.sums.empty() ? nullptr : row.terms();
  for (size_t i = 0; terms != nullptr && i < spec_.sums.size(); i++)
    candidate.hash = static_cast<uint32_t>(mix_bits(terms[i].hash() + candidate.hash));

  // A feature that fails this late competes all the same, as it would have if it had lost unread.
  std::exception_ptr problem;
  thinner_.offer(candidate, terms, [&] {
    try {
      return store_feature(drawn != nullptr ? *drawn : draw(), row, drawer);
    } catch (const NoPlace&) {
      problem = std::current_exception();
      return thinner_.store().add(Drawing());
    }
  });
  if (problem) std::rethrow_exception(problem);
}

// Such a row must not win a cell, and take the others with it.
bool LayerBuilder::is_oversized(Row& row) const {
  FeatureStore store(spec_.keys);
  const Drawing point{{{0, 0}}, {{0, 1, PartKind::kPoint}}};
  store.add(point);
  return !row.describe(store, most_bytes()) || !fits_alone(store);
}

size_t LayerBuilder::most_bytes() const {
  return spec_.max_bytes != 0 ? spec_.max_bytes : kLargestLayer;
}

bool LayerBuilder::fits_alone(FeatureStore& store) const {
  if (spec_.max_bytes == 0 || spec_.name.size() + store.most_bytes(store.last()) <= spec_.max_bytes)
    return true;
  LayerEncoder alone(store, spec_.name, spec_.frame.extent);
  alone.count(store.last(), store.last().geometry_size);
  return alone.size() <= spec_.max_bytes;
}

uint32_t LayerBuilder::store_feature(const Drawing& drawing, Row& row, FeatureDrawer& drawer) {
  FeatureStore& store = thinner_.store();
  const uint32_t feature = store.add(drawing);
  if (drawing.paths.empty()) return feature;
  if (!row.describe(store, most_bytes())) {
    oversized_count_++;
    store.redraw({});
  } else if (!fits_alone(store) || drawing.points.size() + drawing.paths.size() > kMostVertices) {
    shrink_last(drawing, drawer);
  }
  return feature;
}

// Coarsens a feature until it would fit a layer of its own. If none would, it loses its geometry.
void LayerBuilder::shrink_last(const Drawing& drawing, FeatureDrawer& drawer) {
  FeatureStore& store = thinner_.store();
  Drawing coarse = drawing;
  const auto fits = [&] {
    const StoredFeature& feature = store.last();
    const size_t closings = feature.dimension == 2 ? coarse.paths.size() : 0;
    if (feature.dimension > 0 && coarse.points.size() + closings > kMostVertices) return false;
    return fits_alone(store);
  };
  const int32_t widest = spec_.frame.extent + 2 * spec_.frame.buffer;
  for (int32_t step = 2; !fits(); step *= 2) {
    if (step > 2 * widest) {
      oversized_count_++;
      return store.redraw({});
    }
    drawer.coarsen(coarse, step, spec_.frame);
    store.redraw(coarse);
  }
}

std::string LayerBuilder::finish(FeatureDrawer& drawer) {
  const FeatureStore& store = thinner_.store();
  if (store.size() == 0) return {};
  if (spec_.verbatim) {
    LayerEncoder encoder(store, spec_.name, spec_.frame.extent);
    encoder.reserve(store.size());
    encoder.list_keys(spec_.column_count);  // as ST_AsMVT does
    for (uint32_t i = 0; i < store.size(); i++) {
      poll_interrupt_at(i);
      encoder.add(store[i], store.geometry(store[i]));
    }
    return encoder.finish();
  }
  FittedLayer fitted = fit_layer(spec_, thinner_, drawer);
  is_thinned_ = fitted.is_thinned;
  oversized_count_ += fitted.oversized_count;
  return std::move(fitted.bytes);
}

}  // namespace maptile
