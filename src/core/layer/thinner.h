// Keeps, of any number of features, those that a layer of limited size may come to need.
//
// A feature's level is the coarsest depth at which it is larger than a cell, or is the best in its
// cell among those that are not. A layer is the features of the first few levels. While rows
// stream in, the thinner holds one depth's winners, each with a tally of the rows that lost to it,
// and goes up a depth when a coarser one has more than can fit.
//
// Every such decision rests on a total that more rows can only raise. So what is held in the end
// depends on the set of rows alone, and not on their order or on how they were shared out.
#pragma once

#include <optional>
#include <vector>

#include "core/layer/cells.h"
#include "core/layer/exact_sum.h"
#include "core/layer/feature_store.h"

namespace maptile {

// What a feature stands for, itself included.
struct Tally {
  static constexpr double kTileArea = 0x1p44;

  uint64_t rows = 1;
  uint64_t area = 0;    // of polygons; a tile has kTileArea
  uint32_t weight = 0;  // the most bytes that one row's attributes have

  void add(const Tally& other) {
    rows += other.rows;
    area = std::min(area + other.area, uint64_t{1} << 62);
    weight = std::max(weight, other.weight);
  }
};

struct Candidate {
  CellKey cell = 0;
  SortKey rank;
  float size = 0;
  uint32_t hash = 0;  // of its place, size and terms, to settle ties evenly
  Tally tally;
  uint32_t feature = 0;             // in the store
  uint8_t large_from = kFullDepth;  // the least depth at which it is larger than a cell
  uint16_t geometry_weight = 0;     // the bytes of its drawing, in 64s
  bool is_demoted = false;          // too many became large at that depth, so it competes there too

  int competes_until() const { return large_from + (is_demoted ? 1 : 0); }
};

// Where each candidate stands.
struct Levels {
  static constexpr uint32_t kNoHeir = UINT32_MAX;

  std::vector<std::vector<uint32_t>> members;  // by level
  std::vector<uint32_t> heirs;                 // by candidate: who beat it, one depth up
  int too_fine = kFullDepth + 1;               // the first depth that has more than can fit
};

class Thinner {
 public:
  struct Limits {
    size_t max_bytes = 0;    // 0 for no limit
    int depth = kFullDepth;  // the finest to be used
    size_t sum_count = 0;    // of the terms that come with each candidate
  };

  Thinner(Limits limits, StringPool known_keys, KeyOrder rank_order, KeyOrder output_order);

  // Calls `store_feature`, which adds the candidate's feature to store() and returns its number,
  // only if the candidate may be kept. Its rank's bytes must be in store() already.
  template <typename Store>
  void offer(Candidate candidate, const ExactSum* terms, Store store_feature);

  // Takes what another thinner of the same layer was offered.
  void absorb(const Thinner& other);

  // Frees what it can, so that there is less to transfer.
  void shrink();

  // Call after the last offer, and before the rest. Returns the levels if it had to find them.
  std::optional<Levels> settle();
  Levels find_levels() const;

  FeatureStore& store() { return store_; }
  const std::vector<Candidate>& candidates() const { return candidates_; }
  const std::vector<ExactSum>& sums() const { return sums_; }  // sum_count for each candidate
  int depth() const { return depth_; }

  // By rank, size and at last contents, so that only twins are equal.
  bool outranks(const Candidate& a, const Candidate& b) const {
    const int order = compare_unread(a, b);
    return (order != 0 ? order : compare_stored(a, b)) > 0;
  }

  // Sorts the numbers of candidates, so that each outranks the next.
  void sort_by_rank(std::vector<uint32_t>& numbers) const;

  // Ascending by `order_by`, with nulls last.
  int compare_output(const Candidate& a, const Candidate& b) const;

  template <typename Archive>
  void transfer(Archive& archive) {
    archive(depth_, overflowed_, candidates_, sums_);
    store_.transfer(archive);
  }

 private:
  struct Load;

  int compare_unread(const Candidate& a, const Candidate& b) const {
    if (a.rank.is_null != b.rank.is_null) return a.rank.is_null ? -1 : 1;
    if (const int order = store_.compare(a.rank, b.rank, rank_order_); order != 0) return order;
    if (a.size != b.size) return a.size < b.size ? -1 : 1;
    return a.hash == b.hash ? 0 : a.hash < b.hash ? -1 : 1;
  }
  int compare_stored(const Candidate& a, const Candidate& b) const;

  // The candidate that holds a cell at the present depth, or else `added`, which now does.
  uint32_t claim_cell(CellKey key, uint32_t added) {
    const CellKey cell = cell_at(key, depth_);
    return holders_.find_or_add(mix_bits(cell), added, [&](uint32_t holder) {
      return cell_at(candidates_[holder].cell, depth_) == cell;
    });
  }
  void adopt(Candidate& candidate, uint32_t feature) const {
    candidate.feature = feature;
    candidate.geometry_weight =
        static_cast<uint16_t>(std::min(store_[feature].geometry_size / 64, 0xFFFFU));
  }
  void credit(uint32_t heir, const Tally& tally, const ExactSum* terms) {
    candidates_[heir].tally.add(tally);
    for (size_t i = 0; i < limits_.sum_count; i++)
      sums_[heir * limits_.sum_count + i].add(terms[i]);
  }

  Load load_of(const Candidate& candidate, int depth, uint32_t weight) const;
  bool exceeds(const Load& load, int depth) const;
  bool has_overflowed();
  void tidy();
  std::optional<Levels> shed();
  void drop_deeper(Levels& levels);
  bool demote_surplus();
  void collect_garbage();

  Limits limits_;
  StringPool known_keys_;
  KeyOrder rank_order_;
  KeyOrder output_order_;

  FeatureStore store_;
  std::optional<FeatureStore> spare_store_;
  std::vector<Candidate> candidates_;
  std::vector<ExactSum> sums_;
  HashIndex holders_;
  int depth_;
  bool overflowed_;  // not every row will be in the layer

  // If set, features that become large just at this depth are too many, and this is the last.
  std::optional<uint32_t> last_large_;

  size_t tidy_at_count_;
  size_t tidy_at_memory_;
};

template <typename Store>
void Thinner::offer(Candidate candidate, const ExactSum* terms, Store store_feature) {
  if (last_large_ && candidate.large_from == depth_ &&
      compare_unread(candidate, candidates_[*last_large_]) < 0) {
    candidate.is_demoted = true;
  }
  const auto count = static_cast<uint32_t>(candidates_.size());
  const uint32_t place =
      candidate.competes_until() > depth_ ? claim_cell(candidate.cell, count) : count;
  if (place == count) {
    adopt(candidate, store_feature());
    grow_boldly(candidates_);
    candidates_.push_back(candidate);
    sums_.insert(sums_.end(), terms, terms + limits_.sum_count);
  } else {
    credit(place, candidate.tally, terms);
    Candidate& holder = candidates_[place];
    if (compare_unread(candidate, holder) >= 0) {
      adopt(candidate, store_feature());
      candidate.tally = holder.tally;
      if (outranks(candidate, holder)) holder = candidate;
    } else if (candidate.rank.bytes == SortKey::kNoBytes) {
      return;  // it took no memory
    }
  }
  if (candidates_.size() > tidy_at_count_ || store_.memory() > tidy_at_memory_) tidy();
}

}  // namespace maptile
