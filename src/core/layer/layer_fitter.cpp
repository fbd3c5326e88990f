#include "core/layer/layer_fitter.h"

#include <array>
#include <cmath>
#include <deque>

#include "core/layer/geometry_commands.h"
#include "core/layer/layer_encoder.h"
#include "core/layer/layer_writer.h"
#include "core/layer/radix_sort.h"

namespace maptile {
namespace {

// Small features are charged the same at every zoom, so that zooming in seldom costs one its place.
constexpr std::array<size_t, 3> kFlatGeometryBytes{5, 9, 16};
constexpr int kFlatPolygonDepth = kPixelDepth - 2;

// Detail is not given up for less than this share of a tile that is too large anyway.
constexpr double kWorthwhileSaving = 0.2;

// A polygon is drawn a unit wide at the least, so a cell gains polygons only if it has more area
// than that for each, or is nearly full.
constexpr double kLeastSplitArea = 1.25;
constexpr double kNearlyFull = 0.75;

constexpr size_t kLeastHugeBytes = 1000;

using Geometries = std::vector<std::string_view>;  // by candidate

class LayerFitter {
 public:
  LayerFitter(const LayerSpec& spec, Thinner& thinner, FeatureDrawer& drawer)
      : spec_(spec),
        thinner_(thinner),
        drawer_(drawer),
        cells_(spec.frame),
        levels_(thinner.settle()),
        candidates_(thinner.candidates()) {
    geometry_.reserve(candidates_.size());
    for (const Candidate& c : candidates_)
      geometry_.push_back(store().geometry(store()[c.feature]));
  }

  FittedLayer run() {
    if (std::optional<std::string> whole = write_whole()) return {std::move(*whole), false, 0};
    if (!levels_) levels_ = thinner_.find_levels();
    if (reduce_detail()) {
      if (std::optional<std::string> whole = write_whole()) return {std::move(*whole), false, 0};
    }
    sorted_levels_.resize(levels_->members.size());
    measure_families();

    // Stand-ins and tallies are known only once the features are, so the first try may be too
    // large.
    for (double budget = 0.995 * static_cast<double>(spec_.max_bytes);;) {
      std::string layer =
          write_layer(spec_, thinner_, select(static_cast<size_t>(budget)), geometry_);
      if (layer.size() <= spec_.max_bytes) return {std::move(layer), true, oversized_count_};
      budget = 0.98 * static_cast<double>(selected_bytes_) * static_cast<double>(spec_.max_bytes) /
               static_cast<double>(layer.size());
    }
  }

 private:
  FeatureStore& store() const { return thinner_.store(); }
  const StoredFeature& feature(uint32_t i) const { return store()[candidates_[i].feature]; }
  LayerEncoder make_counter() const { return {store(), spec_.name, spec_.frame.extent}; }
  bool is_polygon(uint32_t i) const { return dimension_of(candidates_[i].cell) == 2; }

  std::optional<std::string> write_whole() {
    if (thinner_.depth() < spec_.finest_depth()) return std::nullopt;
    size_t least = 0;
    for (uint32_t i = 0; spec_.max_bytes != 0 && i < candidates_.size(); i++) {
      // A stand-in may be shorter than its polygon.
      const size_t geometry =
          thinner_.depth() < kFullDepth && is_polygon(i) ? 9 : geometry_[i].size();
      if (!geometry_[i].empty()) least += 6 + geometry + 2 * size_t{feature(i).tag_count};
    }
    if (least > spec_.max_bytes) return std::nullopt;
    std::string layer = write_layer(spec_, thinner_, Selection::of_all(thinner_), geometry_);
    if (spec_.max_bytes != 0 && layer.size() > spec_.max_bytes) return std::nullopt;
    return layer;
  }

  // Returns whether any was.
  bool reduce_detail() {
    LayerEncoder counter = make_counter();
    std::vector<uint32_t> visible;
    size_t reducible = 0;
    for (size_t level = 0; level < std::min<size_t>(kPixelDepth + 1, levels_->members.size());
         level++) {
      for (const uint32_t i : levels_->members[level]) {
        if (geometry_[i].empty()) continue;
        counter.count(feature(i), std::max(geometry_[i].size(), charged_geometry(i)));
        if (candidates_[i].large_from > kPixelDepth) continue;
        visible.push_back(i);
        reducible += geometry_[i].size() -
                     std::min(geometry_[i].size(), kFlatGeometryBytes[feature(i).dimension]);
      }
    }
    const auto size = static_cast<double>(counter.size());
    const double budget = 0.99 * static_cast<double>(spec_.max_bytes);
    const double best_case = size - static_cast<double>(reducible);
    if (size <= budget || best_case > std::max(budget, size * (1 - kWorthwhileSaving)))
      return false;

    std::vector<std::pair<double, Geometries>> tries{{size, geometry_}};
    for (int32_t step = 2; step <= spec_.frame.extent / 16 && tries.back().first > budget;
         step *= 2) {
      if (step <= spec_.tolerance) continue;
      auto& [bytes, geometry] = tries.emplace_back(tries.back());
      for (const uint32_t i : visible) {
        // A feature keeps its outline, to within a pixel of a 512-pixel tile or a part of its size.
        if (step >
            std::max(cells_.side(kPixelDepth + 1), cells_.side(candidates_[i].large_from) / 8))
          continue;
        bytes -= static_cast<double>(geometry[i].size());
        geometry[i] = coarsened(geometry[i], feature(i).dimension, step);
        bytes += static_cast<double>(geometry[i].size());
      }
    }
    const double least = tries.back().first;
    const double enough = least <= budget ? budget : least / (1 - kWorthwhileSaving);
    const auto chosen =
        std::find_if(tries.begin(), tries.end(), [&](const auto& t) { return t.first <= enough; });
    geometry_ = chosen->second;
    return chosen != tries.begin();
  }

  std::string_view coarsened(std::string_view commands, int dimension, int32_t step) {
    poll_interrupt();
    read_commands(commands, dimension, drawing_);
    drawer_.coarsen(drawing_, step, spec_.frame);
    commands_.clear();
    append_commands(drawing_, commands_);
    return coarse_geometry_.emplace_back(commands_.data(), commands_.size());
  }

  size_t charged_geometry(uint32_t i) const {
    const size_t flat = kFlatGeometryBytes[feature(i).dimension];
    const bool may_stand_in = is_polygon(i) && candidates_[i].large_from > kFlatPolygonDepth;
    return may_stand_in ? flat : std::max(flat, geometry_[i].size());
  }

  // Finds, for each polygon, the area of the cell that it lost in.
  void measure_families() {
    std::vector<Tally> tallies;
    for (const Candidate& candidate : candidates_) tallies.push_back(candidate.tally);
    lost_cell_areas_.resize(candidates_.size());
    const double units = cells_.side(0) * cells_.side(0) / Tally::kTileArea;
    for (size_t level = levels_->members.size() - 1; level > kPixelDepth; level--) {
      const std::vector<uint32_t>& members = levels_->members[level];
      for (const uint32_t i : members) tallies[levels_->heirs[i]].add(tallies[i]);
      for (const uint32_t i : members)
        lost_cell_areas_[i] = static_cast<double>(tallies[levels_->heirs[i]].area) * units;
    }
  }

  // By rank. But a cell gains its polygons all together, or it would have gaps, so they stand side
  // by side where the best of them is.
  const std::vector<uint32_t>& in_order(size_t level) {
    std::vector<uint32_t>& order = sorted_levels_[level];
    if (!order.empty()) return order;
    order = levels_->members[level];
    thinner_.sort_by_rank(order);
    if (level == 0) {
      // These have no heirs, so the tile's own rows come before its buffer's.
      std::stable_partition(order.begin(), order.end(), [&](uint32_t i) {
        return candidates_[i].large_from == 0 ||
               Cells::index_of(candidates_[i].cell, 0) == Point<int64_t>{0, 0};
      });
      return order;
    }
    if (std::none_of(order.begin(), order.end(), [&](uint32_t i) { return is_polygon(i); }))
      return order;

    std::vector<uint32_t> places(candidates_.size(), UINT32_MAX);
    for (uint32_t place = 0; place < order.size(); place++) {
      const uint32_t i = order[place];
      uint32_t& family = places[is_polygon(i) ? levels_->heirs[i] : i];
      places[i] = family = std::min(family, place);
    }
    radix_sort(order, [&](uint32_t i) { return places[i]; });
    return order;
  }

  // One row with huge attributes must not end the layer early.
  void pass_over_if_oversized(uint32_t i, size_t budget, const LayerEncoder& counter) {
    const size_t huge = std::min(std::max(budget / 8, kLeastHugeBytes), budget / 2);
    if (candidates_[i].tally.weight < huge / 8 || geometry_[i].empty()) return;
    const size_t bytes = counter.new_bytes(feature(i));
    if (bytes < huge || counter.size() + bytes + kLeastHugeBytes / 8 <= budget) return;
    geometry_[i] = {};
    oversized_count_++;
  }

  // Takes as much of a level as fits, and returns whether that was all.
  bool take_level(size_t level, size_t budget, LayerEncoder& counter, std::vector<uint32_t>& kept) {
    const std::vector<uint32_t>& order = in_order(level);
    const size_t tally_bytes = 2 * (spec_.sums.size() + (spec_.cluster ? 1 : 0));
    for (size_t first = 0, end = 0; first < order.size(); first = end) {
      poll_interrupt_at(first);
      const uint32_t heir = levels_->heirs[order[end++]];
      if (level > 0 && is_polygon(order[first])) {
        while (end < order.size() && levels_->heirs[order[end]] == heir) end++;
        const double least_area =
            std::min(kLeastSplitArea * static_cast<double>(end - first + 1),
                     std::max(kNearlyFull * std::pow(cells_.side(static_cast<int>(level) - 1), 2),
                              kNearlyFull * static_cast<double>(end - first + 1)));
        if (level > kPixelDepth && lost_cell_areas_[order[first]] < least_area)
          is_closed_[heir] = true;
        if (is_closed_[heir]) {
          for (size_t at = first; at < end; at++) is_closed_[order[at]] = true;
          continue;
        }
      }
      for (size_t at = first; at < end; at++) {
        if (level == 0 || !spec_.cluster) pass_over_if_oversized(order[at], budget, counter);
        if (!geometry_[order[at]].empty())
          counter.count(feature(order[at]), charged_geometry(order[at]) + tally_bytes);
      }
      if (counter.size() > budget) return false;
      selected_bytes_ = counter.size();
      kept.insert(kept.end(), order.data() + first, order.data() + end);
    }
    return true;
  }

  Selection select(size_t budget) {
    Selection selection = Selection::of_all(thinner_);
    selection.kept.clear();
    selection.depth = std::min(selection.depth, kFinestDepth);
    is_closed_.assign(candidates_.size(), false);
    selected_bytes_ = 0;
    LayerEncoder counter = make_counter();
    for (size_t level = 0; level < levels_->members.size(); level++) {
      const std::pair before{selection.kept.size(), selected_bytes_};
      if (take_level(level, budget, counter, selection.kept)) continue;
      selection.depth = std::max(static_cast<int>(level) - 1, 0);
      // Clusters are even only if all are of one size.
      if (spec_.cluster && level > 0) {
        selection.kept.resize(before.first);
        selected_bytes_ = before.second;
      }
      break;
    }
    credit_heirs(selection);
    return selection;
  }

  void credit_heirs(Selection& selection) const {
    std::vector<bool> is_kept(candidates_.size());
    for (const uint32_t i : selection.kept) is_kept[i] = true;
    const size_t sums = spec_.sums.size();
    for (size_t level = levels_->members.size() - 1; level > 0; level--) {
      for (const uint32_t i : levels_->members[level]) {
        if (is_kept[i]) continue;
        const uint32_t heir = levels_->heirs[i];
        selection.tallies[heir].add(selection.tallies[i]);
        for (size_t sum = 0; sum < sums; sum++)
          selection.sums[heir * sums + sum].add(selection.sums[i * sums + sum]);
      }
    }
  }

  const LayerSpec& spec_;
  Thinner& thinner_;
  FeatureDrawer& drawer_;
  Cells cells_;
  std::optional<Levels> levels_;
  const std::vector<Candidate>& candidates_;
  Geometries geometry_;

  std::deque<std::string> coarse_geometry_;
  Drawing drawing_;
  std::vector<char> commands_;

  std::vector<std::vector<uint32_t>> sorted_levels_;
  std::vector<double> lost_cell_areas_;  // in square units
  std::vector<bool> is_closed_;          // no polygon that lost to it is taken any more
  size_t selected_bytes_ = 0;
  size_t oversized_count_ = 0;
};

}  // namespace

FittedLayer fit_layer(const LayerSpec& spec, Thinner& thinner, FeatureDrawer& drawer) {
  return LayerFitter(spec, thinner, drawer).run();
}

}  // namespace maptile
