#include "core/layer/layer_writer.h"

#include <numeric>

#include "core/layer/geometry_commands.h"
#include "core/layer/layer_encoder.h"
#include "core/layer/stand_ins.h"

namespace maptile {
namespace {

class LayerWriter {
 public:
  LayerWriter(const LayerSpec& spec, Thinner& thinner, const Selection& selection)
      : spec_(spec),
        store_(thinner.store()),
        candidates_(thinner.candidates()),
        selection_(selection),
        cells_(spec.frame),
        encoder_(store_, spec.name, spec.frame.extent) {}

  std::string write(const std::vector<std::string_view>& geometry) {
    const bool is_thinned = selection_.depth < kFullDepth;
    if (is_thinned) find_stand_ins();
    encoder_.reserve(selection_.kept.size());
    auto stand_in = stand_ins_.begin();
    for (size_t i = 0; i < selection_.kept.size(); i++) {
      poll_interrupt_at(i);
      prefetch_after(i, geometry);
      const uint32_t kept = selection_.kept[i];
      const Candidate& candidate = candidates_[kept];
      std::string_view commands = geometry[kept];
      if (stand_in != stand_ins_.end() && stand_in->polygon == &candidate) {
        if (stand_in->box && !commands.empty()) commands = box_commands(*stand_in->box);
        ++stand_in;
      }
      if (commands.empty()) continue;
      if (is_point(candidate) && (is_thinned || spec_.has_totals()))
        commands = held_to_cell(candidate, commands);
      tag_tallies(kept);
      encoder_.add(store_[candidate.feature], commands, tally_tags_);
    }
    return encoder_.finish();
  }

 private:
  static bool is_point(const Candidate& candidate) {
    return dimension_of(candidate.cell) == 0 && candidate.large_from >= kFullDepth;
  }

  // Rank leads all over memory. Each step here needs what an earlier one has fetched.
  void prefetch_after(size_t i, const std::vector<std::string_view>& geometry) const {
    const std::vector<uint32_t>& kept = selection_.kept;
    if (i + 24 >= kept.size()) return;
    __builtin_prefetch(&candidates_[kept[i + 24]].feature);
    __builtin_prefetch(&candidates_[kept[i + 24]].cell);
    __builtin_prefetch(&geometry[kept[i + 24]]);
    const StoredFeature& feature = store_[candidates_[kept[i + 16]].feature];
    __builtin_prefetch(&feature.tags_begin);
    __builtin_prefetch(&feature.dimension);
    __builtin_prefetch(geometry[kept[i + 16]].data());
    __builtin_prefetch(store_.tags(store_[candidates_[kept[i + 8]].feature]));
  }

  void find_stand_ins() {
    bool are_needed = false;
    for (const uint32_t kept : selection_.kept) {
      if (dimension_of(candidates_[kept].cell) != 2) continue;
      stand_ins_.push_back({&candidates_[kept], selection_.tallies[kept], std::nullopt});
      are_needed = are_needed || selection_.tallies[kept].rows > 1;
    }
    if (are_needed) shape_stand_ins(stand_ins_, spec_.frame, selection_.depth);
  }

  std::string_view drawing_commands() {
    commands_.clear();
    append_commands(drawing_, commands_);
    return {commands_.data(), commands_.size()};
  }

  std::string_view box_commands(const Box<int32_t>& box) {
    drawing_.clear();
    drawing_.points = {box.low(), {box.max_x, box.min_y}, box.high(), {box.min_x, box.max_y}};
    drawing_.end_path(PartKind::kShell);
    return drawing_commands();
  }

  // Rounding must not carry a point out of the pixel or the tile whose rows it stands for. At the
  // lowest zooms it may also be drawn a world away, and must not be rounded into the tile there.
  std::string_view held_to_cell(const Candidate& candidate, std::string_view commands) {
    const int depth =
        selection_.depth == kFullDepth ? 0 : std::min(kPixelDepth, cells_.depth_of_side(2));
    const Box<int64_t> own = cells_.box_of(Cells::index_of(candidate.cell, depth), depth);
    const int64_t world = spec_.frame.extent * tiles_across(spec_.frame.tile.z);
    read_commands(commands, 0, copies_);
    drawing_.clear();
    for (GridPoint p : copies_.points) {
      int64_t worlds = 0;
      if (copies_.points.size() > 1) {
        const double east = p.x - cells_.position_of(candidate.cell).x;
        worlds = std::llround(east / static_cast<double>(world));
      }
      if (worlds != 0 && spec_.frame.buffer == 0 && spec_.has_totals()) continue;
      const Box<int64_t> cell = own.shifted(worlds * world);
      if (cell.holds(Point<int64_t>{p.x, p.y})) {
        if (p.x == cell.max_x && p.x != -spec_.frame.buffer) p.x--;
        if (p.y == cell.max_y && p.y != -spec_.frame.buffer) p.y--;
      }
      drawing_.points.push_back(p);
      drawing_.end_path(PartKind::kPoint);
    }
    return drawing_.points == copies_.points ? commands : drawing_commands();
  }

  void tag_tallies(uint32_t kept) {
    tally_tags_.clear();
    uint32_t key = spec_.column_count;
    for (size_t i = 0; i < spec_.sums.size(); i++, key++) {
      const ExactSum& sum = selection_.sums[kept * spec_.sums.size() + i];
      if (!sum.has_terms()) continue;
      const auto whole =
          spec_.sums[i] == LayerSpec::SumType::kNumber ? sum.to_integer() : std::nullopt;
      tally_tags_.push_back({key, whole ? Value::integer(*whole) : Value::real(sum.to_double())});
    }
    if (spec_.cluster) tally_tags_.push_back({key, Value::natural(selection_.tallies[kept].rows)});
  }

  const LayerSpec& spec_;
  FeatureStore& store_;
  const std::vector<Candidate>& candidates_;
  const Selection& selection_;
  Cells cells_;
  LayerEncoder encoder_;

  std::vector<StandIn> stand_ins_;
  std::vector<Tag> tally_tags_;
  Drawing copies_;
  Drawing drawing_;
  std::vector<char> commands_;
};

}  // namespace

Selection Selection::of_all(const Thinner& thinner) {
  Selection all{{}, {}, thinner.sums(), thinner.depth()};
  all.kept.resize(thinner.candidates().size());
  std::iota(all.kept.begin(), all.kept.end(), 0);
  all.tallies.reserve(all.kept.size());
  for (const Candidate& candidate : thinner.candidates()) all.tallies.push_back(candidate.tally);
  return all;
}

std::string write_layer(const LayerSpec& spec, Thinner& thinner, Selection selection,
                        const std::vector<std::string_view>& geometry) {
  thinner.sort_by_rank(selection.kept);
  if (spec.has_output_order) {
    const std::vector<Candidate>& all = thinner.candidates();
    std::stable_sort(selection.kept.begin(), selection.kept.end(),
                     interruptible([&](uint32_t a, uint32_t b) {
                       return thinner.compare_output(all[a], all[b]) < 0;
                     }));
  }
  return LayerWriter(spec, thinner, selection).write(geometry);
}

}  // namespace maptile
