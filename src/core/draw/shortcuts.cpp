#include "core/draw/shortcuts.h"

namespace maptile {
namespace {

// Edges to a chord. Stretches start at the multiples of it among the drawing's points.
constexpr uint32_t kStretch = 8;

// Smaller rings are not worth it.
constexpr size_t kLeastRingSize = 200;

// A chord may replace its stretch if both are in contact with nothing else and no ring lies between
// them. Everything then keeps its place relative to everything else.
class Shortcuts {
 public:
  Shortcuts(const Drawing& rings, RingIndex& index)
      : rings_(rings), is_taken_(rings.points.size() / kStretch + 2) {
    propose();
    index.build(rings, chords_);
    const bool finished = index.visit_close_pairs([this](const Edge& first, const Edge& second) {
      judge(first, second);
      return true;
    });
    const auto is_refused = [&](const Edge& chord) {
      return !finished || !is_taken_[chord.start / kStretch];
    };
    chords_.erase(std::remove_if(chords_.begin(), chords_.end(), is_refused), chords_.end());
    std::sort(chords_.begin(), chords_.end(), interruptible(is_before));
  }

  bool empty() const { return chords_.empty(); }

  Drawing shortened() const {
    Drawing out;
    for (const Drawing::Path& ring : rings_.paths) {
      for (size_t i = ring.begin; i < ring.end; i++) {
        if (i % kStretch == 0 || !is_taken_[i / kStretch]) out.points.push_back(rings_.points[i]);
      }
      out.end_path(ring.kind);
    }
    return out;
  }

  // Nothing if a chord is missing: repair adds points, and one of them may have grazed it.
  std::optional<Drawing> restored(const Drawing& repaired) const {
    Drawing out;
    size_t found = 0;
    for (const Drawing::Path& ring : repaired.paths) {
      for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
        poll_interrupt_at(to);
        const Edge edge = Edge::between(repaired, from, to, 0);
        const auto chord = std::lower_bound(chords_.begin(), chords_.end(), edge, is_before);
        if (chord != chords_.end() && !is_before(edge, *chord)) {
          found++;
          for (uint32_t i = 1; i < kStretch; i++) {
            out.points.push_back(
                rings_.points[chord->a == edge.a ? chord->start + i : chord->end - i]);
          }
        }
        out.points.push_back(edge.b);
      }
      out.end_path(ring.kind);
    }
    return found == chords_.size() ? std::optional(std::move(out)) : std::nullopt;
  }

 private:
  static bool is_chord(const Edge& edge) { return edge.end == edge.start + kStretch; }

  // By their ends, whichever way they run.
  static bool is_before(const Edge& first, const Edge& second) {
    return first.west != second.west
               ? first.west < second.west
               : std::minmax(first.a, first.b) < std::minmax(second.a, second.b);
  }

  void propose() {
    std::vector<GridPoint> marks;  // a point of each ring
    for (const Drawing::Path& ring : rings_.paths) marks.push_back(rings_.points[ring.begin]);
    std::sort(marks.begin(), marks.end(), interruptible(std::less<>()));

    for (size_t ring = 0; ring < rings_.paths.size(); ring++) {
      const Drawing::Path& path = rings_.paths[ring];
      if (path.size() < kLeastRingSize) continue;
      for (size_t start = (path.begin / kStretch + 1) * kStretch; start + kStretch + 1 < path.end;
           start += kStretch) {
        poll_interrupt();
        const Box<int32_t> box = rings_.bounds({start, start + kStretch + 1, path.kind});
        const auto first = std::lower_bound(marks.begin(), marks.end(), box.low());
        const auto last = std::upper_bound(first, marks.end(), box.high());
        if (std::any_of(first, last, [&](GridPoint p) { return box.holds(p); })) continue;
        chords_.push_back(Edge::between(rings_, start, start + kStretch, ring));
        is_taken_[start / kStretch] = true;
      }
    }
  }

  void judge(const Edge& first, const Edge& second) {
    const bool has_chord = is_chord(first) || is_chord(second);
    if (has_chord && first.start / kStretch == second.start / kStretch) return;
    // Repair would merge a chord with an edge that it is in line with.
    const bool in_line = has_chord && (first.end == second.start || second.end == first.start) &&
                         turn(first.a, first.b, second.a) == 0 &&
                         turn(first.a, first.b, second.b) == 0;
    if (!in_line && !in_contact(first, second, Contact::kGrazing)) return;
    for (const Edge* edge : {&first, &second}) {
      if (is_chord(*edge)) is_taken_[edge->start / kStretch] = false;
      if (has_chord) continue;
      // Repair will move this edge, so no chord may end at it either.
      for (const uint32_t point : {std::max(edge->start, 1U) - 1, edge->start, edge->end})
        is_taken_[point / kStretch] = false;
    }
  }

  const Drawing& rings_;
  std::vector<bool> is_taken_;  // by stretch
  std::vector<Edge> chords_;
};

}  // namespace

std::optional<Drawing> repair_with_shortcuts(const Drawing& rings, RingIndex& index,
                                             const Attempt& attempt) {
  const auto is_long = [](const Drawing::Path& ring) { return ring.size() >= kLeastRingSize; };
  if (std::any_of(rings.paths.begin(), rings.paths.end(), is_long)) {
    const Shortcuts shortcuts(rings, index);
    if (!shortcuts.empty()) {
      const std::optional<Drawing> repaired = attempt(shortcuts.shortened());
      if (!repaired) return std::nullopt;
      if (auto whole = shortcuts.restored(*repaired)) return whole;
    }
  }
  return attempt(rings);
}

}  // namespace maptile
