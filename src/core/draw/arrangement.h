// The plane as snap-rounded rings divide it: chains of edges that meet only at junctions.
#pragma once

#include <array>
#include <vector>

#include "core/draw/disjoint_sets.h"
#include "core/draw/snap_rounder.h"

namespace maptile {

// Chain n has two sides, 2n and 2n + 1. The first runs forwards and the second backwards, and each
// borders the face on its left.
class Arrangement {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Chain {
    uint32_t begin;  // of its points, which include both junctions
    uint32_t end;
    std::array<uint32_t, 2> junctions;  // that each side starts from
    uint32_t polygon;
    uint32_t next_copy;  // chains that coincide are listed from the first, which stands for all
  };

  // Each shell begins a polygon.
  void build(const Drawing& rings, const SnapRounder& rounder, WorkLimit& limit);

  const std::vector<GridPoint>& points() const { return points_; }
  const std::vector<Chain>& chains() const { return chains_; }
  size_t junction_count() const { return junctions_.size(); }
  uint32_t start(uint32_t side) const { return chains_[side / 2].junctions[side % 2]; }

  // The side that goes on from this one's end along the same face. kNone for a copy.
  uint32_t next(uint32_t side) const { return next_[side]; }

  // Like next(), but its cycles take in all the sides of a face, with those of the islands in it.
  uint32_t next_of_face(uint32_t side) const { return next_of_face_[side]; }

  // A side of the face that has no bounds, or kNone if there are no chains.
  uint32_t outside() const { return islands_.empty() ? kNone : islands_[0].outside; }

 private:
  // A side as it leaves its junction.
  struct Spoke {
    GridPoint direction;
    uint32_t side;
  };

  // Chains that hang together.
  struct Island {
    GridPoint top;
    uint32_t outside;

    // The nearest edge to the west of its top, from its upper end, and the side that faces it.
    uint32_t facing = kNone;
    GridPoint upper{};
    GridPoint lower{};
  };

  void cut_chains(const Drawing& rings, const SnapRounder& rounder);
  void link_sides();
  void find_islands();
  void look_west(WorkLimit& limit);

  std::vector<GridPoint> junctions_;
  std::vector<GridPoint> points_;
  std::vector<Chain> chains_;
  std::vector<Spoke> spokes_;
  std::vector<uint32_t> first_spokes_;  // by junction, and one more
  std::vector<uint32_t> next_;
  std::vector<uint32_t> next_of_face_;
  DisjointSets joined_;
  std::vector<Island> islands_;  // in the order of their tops
  std::vector<uint32_t> rows_;   // the first island of each row that has any, and one more
};

}  // namespace maptile
