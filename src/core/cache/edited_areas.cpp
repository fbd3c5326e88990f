#include "core/cache/edited_areas.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/geometry/gserialized.h"

namespace maptile {
namespace {

constexpr size_t kFanout = 8;
constexpr size_t kMostSrids = 200;   // enough for every UTM zone
constexpr float kFar = FLT_MAX / 8;  // sums of sides stay finite
constexpr Box<float> kWholePlane{-kFar, -kFar, kFar, kFar};

Box<float> rounded_outwards(const Bounds& box) {
  const auto held = [](double value) { return std::clamp<double>(value, -kFar, kFar); };
  return {gserialized::round_down(held(box.min_x)), gserialized::round_down(held(box.min_y)),
          gserialized::round_up(held(box.max_x)), gserialized::round_up(held(box.max_y))};
}

// Splits at powers of two, so that each run of the tree is one cell.
template <typename Iterator>
void sort_into_cells(Iterator begin, Iterator end) {
  if (end - begin <= 2) return;
  Box<float> corners;
  for (auto edit = begin; edit != end; ++edit) corners.add(edit->box.low());
  ptrdiff_t half = 2;
  while (half * 2 < end - begin) half *= 2;
  const auto side = corners.width() > corners.height() ? &Box<float>::min_x : &Box<float>::min_y;
  std::nth_element(begin, begin + half, end,
                   [side](const auto& a, const auto& b) { return a.box.*side < b.box.*side; });
  sort_into_cells(begin, begin + half);
  sort_into_cells(begin + half, end);
}

}  // namespace

bool EditedAreas::Edit::covers(const Edit& other) const {
  return srid == other.srid && box.holds(other.box) && xid >= other.xid &&
         first_xid() <= other.first_xid();
}

EditedAreas::Edit EditedAreas::Edit::joined(const Edit& other) const {
  const uint64_t last = std::max(xid, other.xid);
  const uint64_t span = last - std::min(first_xid(), other.first_xid());
  Edit both{box, srid == other.srid ? srid : kEverySrid,
            static_cast<uint32_t>(std::min<uint64_t>(span, UINT32_MAX)), last};
  both.box.add(srid == other.srid ? other.box : kWholePlane);
  return both;
}

EditedAreas::EditedAreas(std::string_view stored) : edits_(from_bytes<Edit>(stored)) {
  for (const Edit& edit : edits_) note_srid(edit.srid);
  build_tree();
}

void EditedAreas::add(int32_t srid, const Bounds& box, uint64_t xid) {
  if (!(box.min_x <= box.max_x && box.min_y <= box.max_y)) return add_everywhere(xid);  // NaN
  add({rounded_outwards(box), srid, 0, xid});
}

void EditedAreas::add_everywhere(uint64_t xid) { add({kWholePlane, kEverySrid, 0, xid}); }

void EditedAreas::add(const EditedAreas& other) {
  for (const Edit& edit : other.edits_) add(edit);
}

void EditedAreas::add(const Edit& edit) {
  if (!edits_.empty() && edits_.back().covers(edit)) return;
  const auto holds = [&](const Edit& own) {
    return own.xid >= edit.xid && own.box.holds(edit.box);
  };
  if (search(holds, [&](const Edit& own) { return own.covers(edit); })) return;
  if (srids_.size() >= kMostSrids && edit.srid != kEverySrid &&
      !std::binary_search(srids_.begin(), srids_.end(), edit.srid)) {
    return add({kWholePlane, kEverySrid, edit.earlier, edit.xid});
  }
  if (edits_.size() >= kMostBoxes) {
    arrange();
    while (edits_.size() > kMostBoxes / 2) merge_nearest();
    build_tree();
  }
  note_srid(edit.srid);
  edits_.push_back(edit);
}

void EditedAreas::note_srid(int32_t srid) {
  const auto place = std::lower_bound(srids_.begin(), srids_.end(), srid);
  if (place == srids_.end() || *place != srid) srids_.insert(place, srid);
}

std::string_view EditedAreas::store() {
  arrange();
  return as_bytes(edits_);
}

void EditedAreas::arrange() {
  levels_.clear();
  arranged_ = 0;
  const auto by_srid = [](const Edit& a, const Edit& b) { return a.srid < b.srid; };
  if (srids_.size() > 1) std::sort(edits_.begin(), edits_.end(), by_srid);
  for (auto begin = edits_.begin(); begin != edits_.end();) {
    const auto end = std::upper_bound(begin, edits_.end(), *begin, by_srid);
    sort_into_cells(begin, end);
    begin = end;
  }
}

// Merges the third of all neighbours in the arrangement that make the smallest boxes.
void EditedAreas::merge_nearest() {
  std::vector<float> costs(edits_.size() - 1);
  for (size_t i = 0; i < costs.size(); i++) {
    const Edit& a = edits_[i];
    const Edit& b = edits_[i + 1];
    const Box<float> both = a.joined(b).box;
    const bool adds_nothing = a.srid == b.srid && ((a.xid >= b.xid && a.box.holds(both)) ||
                                                   (b.xid >= a.xid && b.box.holds(both)));
    costs[i] = adds_nothing ? 0 : both.width() + both.height();
  }
  std::vector<float> ranked = costs;
  const auto limit = ranked.begin() + static_cast<ptrdiff_t>(ranked.size() / 3);
  std::nth_element(ranked.begin(), limit, ranked.end());
  if (*limit >= kWholePlane.width() + kWholePlane.height()) note_srid(kEverySrid);

  size_t kept = 0;
  for (size_t i = 0; i < edits_.size(); i++) {
    const bool merges = i < costs.size() && costs[i] <= *limit;
    edits_[kept++] = merges ? edits_[i].joined(edits_[i + 1]) : edits_[i];
    if (merges) i++;
  }
  edits_.resize(kept);
}

void EditedAreas::build_tree() {
  std::vector<Edits> levels;
  for (const Edits* below = &edits_; below->size() > 1 || levels.empty(); below = &levels.back()) {
    Edits nodes((below->size() + kFanout - 1) / kFanout);
    for (size_t i = 0; i < below->size(); i++) {
      Edit& node = nodes[i / kFanout];
      node.box.add((*below)[i].box);
      node.xid = std::max(node.xid, (*below)[i].xid);
    }
    levels.push_back(std::move(nodes));
  }
  levels_ = std::move(levels);
  arranged_ = edits_.size();
}

// `may_hold` must be true of each node above an edit that `matches`.
template <typename Test, typename Match>
bool EditedAreas::search(const Test& may_hold, const Match& matches) const {
  return arranged_ > 0 && search_node(levels_.size() - 1, 0, may_hold, matches);
}

template <typename Test, typename Match>
bool EditedAreas::search_node(size_t level, size_t node, const Test& may_hold,
                              const Match& matches) const {
  const Edits& below = level > 0 ? levels_[level - 1] : edits_;
  const size_t end = std::min((node + 1) * kFanout, level > 0 ? below.size() : arranged_);
  for (size_t i = node * kFanout; i < end; i++) {
    if (!may_hold(below[i])) continue;
    if (level > 0 ? search_node(level - 1, i, may_hold, matches) : matches(below[i])) return true;
  }
  return false;
}

bool EditedAreas::touches(int32_t srid, const Bounds& box, const SeenTransactions& seen) const {
  const Box<float> wanted = rounded_outwards(box);
  const auto is_near = [&](const Edit& own) {
    return own.xid >= seen.xmin() && own.box.overlaps(wanted);
  };
  const auto is_unseen = [&](const Edit& own) {
    return own.srid == srid && !seen.saw_all(own.first_xid(), own.xid);
  };
  return search(is_near, is_unseen) ||
         std::any_of(edits_.begin() + static_cast<ptrdiff_t>(arranged_), edits_.end(),
                     [&](const Edit& own) { return is_near(own) && is_unseen(own); });
}

}  // namespace maptile
