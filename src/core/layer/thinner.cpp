#include "core/layer/thinner.h"

#include <array>
#include <tuple>

#include "core/layer/layer_encoder.h"
#include "core/layer/radix_sort.h"

namespace maptile {
namespace {

// No feature of each dimension takes fewer bytes.
constexpr std::array<size_t, 3> kLeastBytes{9, 12, 15};

// Attributes as stored and geometry at full detail may take this much, for each depth's features.
size_t weight_allowance(size_t max_bytes) { return std::max(size_t{8} << 20, 8 * max_bytes); }

constexpr size_t kLeastTidiedMemory = size_t{6} << 20;

}  // namespace

// What some features take at the least in a layer, and at the most in memory.
struct Thinner::Load {
  size_t bytes = 0;
  size_t weight = 0;

  void add(const Load& other) {
    bytes += other.bytes;
    weight += other.weight;
  }
};

Thinner::Thinner(Limits limits, StringPool known_keys, KeyOrder rank_order, KeyOrder output_order)
    : limits_(limits),
      known_keys_(std::move(known_keys)),
      rank_order_(std::move(rank_order)),
      output_order_(std::move(output_order)),
      store_(known_keys_),
      depth_(limits.depth),
      overflowed_(limits.depth < kFullDepth),
      tidy_at_count_(limits.max_bytes == 0 ? SIZE_MAX : limits.max_bytes / (2 * kLeastBytes[0])),
      tidy_at_memory_(kLeastTidiedMemory) {
  candidates_.reserve(FeatureStore::kUsualFeatures);
}

int Thinner::compare_output(const Candidate& a, const Candidate& b) const {
  const SortKey& first = store_[a.feature].order;
  const SortKey& second = store_[b.feature].order;
  if (first.is_null != second.is_null) return first.is_null ? 1 : -1;
  return store_.compare(first, second, output_order_);
}

int Thinner::compare_stored(const Candidate& a, const Candidate& b) const {
  if (const int order = store_.compare_contents(a.feature, b.feature); order != 0) return order;
  if (a.cell != b.cell) return a.cell < b.cell ? -1 : 1;
  return compare_output(a, b);
}

// By plain numbers, unless those tie or a rank is not one.
void Thinner::sort_by_rank(std::vector<uint32_t>& numbers) const {
  struct Entry {
    uint64_t rank;
    uint64_t rest;
    uint32_t index;

    auto key() const { return std::tie(rank, rest); }
  };
  std::vector<Entry> entries;
  entries.reserve(numbers.size());
  bool has_bytes = false;
  for (const uint32_t i : numbers) {
    const Candidate& c = candidates_[i];
    has_bytes = has_bytes || (!c.rank.is_null && c.rank.number == 0);
    entries.push_back({~c.rank.number, ~(uint64_t{load<uint32_t>(&c.size)} << 32 | c.hash), i});
  }
  const auto is_before = interruptible([&](const Entry& a, const Entry& b) {
    return !has_bytes && a.key() != b.key() ? a.key() < b.key()
                                            : outranks(candidates_[a.index], candidates_[b.index]);
  });
  if (has_bytes || entries.size() < kLeastRadixSorted) {
    std::sort(entries.begin(), entries.end(), is_before);
  } else {
    radix_sort(entries, [](const Entry& entry) { return entry.rest; });
    radix_sort(entries, [](const Entry& entry) { return entry.rank; });
    for (auto first = entries.begin(), last = first; first != entries.end(); first = last) {
      while (last != entries.end() && last->key() == first->key()) ++last;
      if (last - first > 1) std::sort(first, last, is_before);
    }
  }
  for (size_t i = 0; i < entries.size(); i++) numbers[i] = entries[i].index;
}

// A winner may yet be replaced, so only a large feature's own geometry counts.
Thinner::Load Thinner::load_of(const Candidate& candidate, int depth, uint32_t weight) const {
  const size_t geometry = candidate.competes_until() <= depth && candidate.large_from < kFullDepth
                              ? 64 * size_t{candidate.geometry_weight}
                              : 0;
  return {kLeastBytes[dimension_of(candidate.cell)],
          std::min<size_t>(weight, limits_.max_bytes) + geometry};
}

// Of what cannot be seen, it is enough to hold what fills half the layer at its very least. With an
// attribute or two that fills it all, and half as many are held.
bool Thinner::exceeds(const Load& load, int depth) const {
  const bool half_is_enough = depth > kPixelDepth && limits_.depth == kFullDepth;
  return load.bytes * (half_is_enough ? 2 : 1) > limits_.max_bytes ||
         load.weight > weight_allowance(limits_.max_bytes);
}

// Until then every row is held. Heavy rows alone are no reason to thin, as they may be alike.
bool Thinner::has_overflowed() {
  if (limits_.max_bytes == 0) return false;
  if (overflowed_) return true;
  Load load;
  size_t tags = 0;
  for (const Candidate& candidate : candidates_) {
    load.add(load_of(candidate, depth_, 0));
    tags += store_[candidate.feature].tag_count;
  }
  load.bytes += 2 * tags + store_.long_values.bytes() + store_.keys.bytes() - known_keys_.bytes();
  load.weight += store_.sort_bytes.bytes();
  overflowed_ = exceeds(load, 0);
  return overflowed_;
}

Levels Thinner::find_levels() const {
  struct Entry {
    CellKey cell;
    uint32_t index;
    uint32_t weight;
    int competes_until;
    uint32_t geometry_size;
  };
  std::vector<Entry> entries(candidates_.size());
  for (uint32_t i = 0; i < entries.size(); i++) {
    const Candidate& c = candidates_[i];
    const auto geometry = static_cast<uint32_t>(load_of(c, depth_, 0).weight);
    entries[i] = {c.cell, i, c.tally.weight, c.competes_until(), geometry};
  }
  radix_sort(entries, [this](const Entry& entry) { return cell_at(entry.cell, depth_); });

  Levels levels;
  levels.members.resize(depth_ + 2);
  levels.heirs.assign(entries.size(), Levels::kNoHeir);
  for (int depth = depth_; depth >= 0; depth--) {
    poll_interrupt();
    std::vector<uint32_t>& losers = levels.members[depth + 1];
    size_t kept = 0;
    Entry* best = nullptr;  // of the cell that we are in
    size_t heirless = 0;
    const auto leave_cell = [&] {
      for (; heirless < losers.size(); heirless++) levels.heirs[losers[heirless]] = best->index;
    };
    for (Entry entry : entries) {
      if (entry.competes_until <= depth) {
        entries[kept++] = entry;
      } else if (best == nullptr || cell_at(best->cell, depth) != cell_at(entry.cell, depth)) {
        leave_cell();
        best = &(entries[kept++] = entry);
      } else {
        if (outranks(candidates_[entry.index], candidates_[best->index])) std::swap(entry, *best);
        best->weight = std::max(best->weight, entry.weight);
        losers.push_back(entry.index);
      }
    }
    leave_cell();
    entries.resize(kept);

    Load load;
    for (const Entry& entry : entries) {
      load.add({kLeastBytes[dimension_of(entry.cell)],
                std::min<size_t>(entry.weight, limits_.max_bytes) +
                    (entry.competes_until <= depth ? entry.geometry_size : 0)});
    }
    // What is given up is the depth below.
    if (exceeds(load, depth + 1)) levels.too_fine = depth;
  }
  for (const Entry& entry : entries) levels.members[0].push_back(entry.index);
  return levels;
}

// Leaves the levels true of the candidates that stay.
void Thinner::drop_deeper(Levels& levels) {
  constexpr uint32_t kDropped = UINT32_MAX;
  std::vector<uint32_t> places(candidates_.size());
  for (size_t level = levels.members.size() - 1; level > static_cast<size_t>(depth_); level--) {
    for (const uint32_t i : levels.members[level]) {
      credit(levels.heirs[i], candidates_[i].tally, sums_.data() + i * limits_.sum_count);
      places[i] = kDropped;
    }
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < places.size(); i++) {
    if (places[i] == kDropped) continue;
    candidates_[kept] = candidates_[i];
    levels.heirs[kept] = levels.heirs[i];
    for (size_t sum = 0; sum < limits_.sum_count; sum++)
      sums_[kept * limits_.sum_count + sum] = sums_[i * limits_.sum_count + sum];
    places[i] = kept++;
  }
  candidates_.resize(kept);
  sums_.resize(kept * limits_.sum_count);

  levels.members.resize(depth_ + 1);
  levels.heirs.resize(kept);
  for (std::vector<uint32_t>& members : levels.members) {
    for (uint32_t& i : members) i = places[i];
  }
  for (uint32_t& heir : levels.heirs) heir = heir == Levels::kNoHeir ? heir : places[heir];
}

// Any number of features may become large at one depth. Those of them that cannot fit go on
// competing. Returns whether there were any.
bool Thinner::demote_surplus() {
  last_large_.reset();
  std::vector<uint32_t> large;
  Load load;
  const auto add = [&](uint32_t i) {
    load.add(load_of(candidates_[i], depth_, candidates_[i].tally.weight));
  };
  for (uint32_t i = 0; i < candidates_.size(); i++) {
    if (candidates_[i].competes_until() != depth_) continue;
    large.push_back(i);
    add(i);
  }
  if (!exceeds(load, depth_)) return false;

  sort_by_rank(large);
  load = {};
  size_t count = 0;
  while (!exceeds(load, depth_)) add(large[count++]);
  last_large_ = large[count - 1];
  for (size_t i = count; i < large.size(); i++) candidates_[large[i]].is_demoted = true;
  return count < large.size();
}

// Drops the candidates that can no longer be in the layer.
std::optional<Levels> Thinner::shed() {
  if (!has_overflowed() && depth_ == kFullDepth) return std::nullopt;
  for (;;) {
    Levels levels = find_levels();
    if (limits_.max_bytes != 0) depth_ = std::min(depth_, levels.too_fine);
    drop_deeper(levels);
    if (limits_.max_bytes == 0 || !demote_surplus()) return levels;
  }
}

void Thinner::collect_garbage() {
  if (spare_store_) spare_store_->clear(known_keys_);
  FeatureStore& fresh = spare_store_ ? *spare_store_ : spare_store_.emplace(known_keys_);
  for (size_t i = 0; i < candidates_.size(); i++) {
    poll_interrupt_at(i);
    candidates_[i].feature = fresh.add(store_, candidates_[i].feature);
    candidates_[i].rank = fresh.adopt(store_, candidates_[i].rank);
  }
  std::swap(store_, fresh);
  if (fresh.memory() > 2 * kLeastTidiedMemory) spare_store_.reset();
}

void Thinner::tidy() {
  if (shed()) {
    holders_.clear();
    for (uint32_t i = 0; i < candidates_.size(); i++) {
      if (candidates_[i].competes_until() > depth_) claim_cell(candidates_[i].cell, i);
    }
  }
  if (limits_.max_bytes != 0)
    tidy_at_count_ = std::max(limits_.max_bytes / (2 * kLeastBytes[2]), candidates_.size() * 3 / 2);
  if (store_.memory() <= tidy_at_memory_) return;

  if (store_.size() > candidates_.size()) collect_garbage();
  if (limits_.max_bytes == 0) check_layer_size(store_.least_bytes());
  tidy_at_memory_ = std::max(kLeastTidiedMemory,
                             store_.memory() + std::min(store_.memory() / 2, kLargestLayer / 4));
}

void Thinner::absorb(const Thinner& other) {
  for (Candidate candidate : other.candidates_) {
    poll_interrupt_at(candidates_.size());
    candidate.feature = store_.add(other.store_, candidate.feature);
    candidate.rank = store_.adopt(other.store_, candidate.rank);
    candidates_.push_back(candidate);
  }
  sums_.insert(sums_.end(), other.sums_.begin(), other.sums_.end());
  depth_ = std::min(depth_, other.depth_);
  overflowed_ = overflowed_ || other.overflowed_;
  tidy();
}

void Thinner::shrink() {
  tidy();
  if (store_.size() > candidates_.size()) collect_garbage();
}

std::optional<Levels> Thinner::settle() { return shed(); }

}  // namespace maptile
