// Where a table was edited and by which transactions, in a bounded number of boxes.
//
// Boxes are in the features' own coordinates, so that recording an edit needs no projection and
// cannot fail. When there are too many, near ones are merged and take the later transaction. So an
// answer may be "touched" where nothing was, but never the reverse.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/base/plane.h"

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

  // Whether a transaction numbered `since` or later has a box of this SRID that overlaps `box`.
  bool touches(int32_t srid, const Bounds& box, uint64_t since) const;

 private:
  struct Edit {
    Box<float> box;
    int64_t srid;  // as wide as the next, so that no padding is stored
    uint64_t xid;

    bool covers(const Edit& other) const;
    Edit joined(const Edit& other) const;
  };
  using Edits = std::vector<Edit>;

  void add(const Edit& edit);
  void note_srid(int64_t srid);
  void arrange();
  void merge_nearest();
  void build_tree();

  template <typename MayMatch>
  bool search(int64_t srid, const MayMatch& may_match) const;
  template <typename MayMatch>
  bool search_node(size_t level, size_t node, int64_t srid, const MayMatch& may_match) const;

  // The first `arranged_` edits lie in the order of a k-d tree. Each node of the first level bounds
  // a run of them, and each node of the next a run of those.
  Edits edits_;
  size_t arranged_ = 0;
  std::vector<Edits> levels_;
  std::vector<int32_t> srids_;
};

}  // namespace maptile
