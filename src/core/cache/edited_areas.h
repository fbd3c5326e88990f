// Where a table was edited and by which transactions, in a bounded number of boxes.
//
// Boxes are in the features' own coordinates, so that recording an edit needs no projection and
// cannot fail. When there are too many, near ones are merged, and so are their transactions. So an
// answer may be "touched" where nothing was, but never the reverse.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/base/plane.h"
#include "core/cache/seen_transactions.h"

namespace maptile {

class EditedAreas {
 public:
  static constexpr size_t kMostBoxes = 16384;
  static constexpr int32_t kEverySrid = -1;

  EditedAreas() = default;
  explicit EditedAreas(std::string_view stored);

  void add(int32_t srid, const Bounds& box, uint64_t xid);
  void add_everywhere(uint64_t xid);
  void add(const EditedAreas& other);

  size_t size() const { return edits_.size(); }

  // For the constructor. Valid until the next change.
  std::string_view store();

  // The SRIDs of the boxes. kEverySrid is that of an edit that may be anywhere.
  const std::vector<int32_t>& srids() const { return srids_; }

  // Whether a transaction that was not seen has a box of this SRID that overlaps `box`.
  bool touches(int32_t srid, const Bounds& box, const SeenTransactions& seen) const;

 private:
  struct Edit {
    Box<float> box;
    int32_t srid;
    uint32_t earlier;  // how many transactions before `xid` may have a part in it; at its most, all
    uint64_t xid;

    uint64_t first_xid() const { return earlier == UINT32_MAX ? 0 : xid - earlier; }
    bool covers(const Edit& other) const;
    Edit joined(const Edit& other) const;
  };
  using Edits = std::vector<Edit>;

  void add(const Edit& edit);
  void note_srid(int32_t srid);
  void arrange();
  void merge_nearest();
  void build_tree();

  template <typename Test, typename Match>
  bool search(const Test& may_hold, const Match& matches) const;
  template <typename Test, typename Match>
  bool search_node(size_t level, size_t node, const Test& may_hold, const Match& matches) const;

  // The first `arranged_` edits lie in the order of a k-d tree. Each node of the first level bounds
  // a run of them, and each node of the next a run of those.
  Edits edits_;
  size_t arranged_ = 0;
  std::vector<Edits> levels_;
  std::vector<int32_t> srids_;
};

}  // namespace maptile
