#include "core/cache/edited_areas.h"

#include <cmath>

#include "unit/support.h"

namespace maptile {
namespace {

struct Edit {
  int32_t srid;
  Bounds box;
  uint64_t xid;
};

Bounds square(Vertex centre, double radius) { return Bounds::around(centre, centre).grown(radius); }

Bounds random_box(Random& random, double largest) {
  return square({random.real(-1000, 1000), random.real(-1000, 1000)},
                random.small(0, 1) * largest * std::pow(0.001, random.real(0, 1)));
}

bool touches(const EditedAreas& areas, int32_t srid, const Bounds& box,
             const SeenTransactions& seen) {
  const std::vector<int32_t>& srids = areas.srids();
  return std::any_of(srids.begin(), srids.end(), [&](int32_t own) {
    return (own == srid || own == EditedAreas::kEverySrid) && areas.touches(own, box, seen);
  });
}

// Through records that are stored, read and merged, as a log does it.
EditedAreas record(const std::vector<Edit>& edits, Random& random) {
  EditedAreas all;
  for (size_t i = 0; i < edits.size();) {
    EditedAreas more;
    for (int n = random.small(1, 9000); n > 0 && i < edits.size(); n--, i++) {
      more.add(edits[i].srid, edits[i].box, edits[i].xid);
    }
    more.add(all);
    all = EditedAreas(more.store());
    EXPECT_LE(all.size(), EditedAreas::kMostBoxes);
  }
  return all;
}

TEST(EditedAreas, AgreesWithAListWhileThereIsRoom) {
  Random random(1);
  for (const int count : {0, 1, 2, 8, 9, 65, 5000}) {
    std::vector<Edit> edits;
    EditedAreas unarranged;
    for (int i = 0; i < count; i++) {
      edits.push_back({random.small(1, 3), random_box(random, 100), random.small(1, 100) * 1UL});
      unarranged.add(edits[i].srid, edits[i].box, edits[i].xid);
    }
    const EditedAreas areas = record(edits, random);
    for (int i = 0; i < 2000; i++) {
      const Edit asked{random.small(1, 3), random_box(random, 900), random.small(1, 100) * 1UL};
      const uint64_t running = random.small(1, 100);
      const SeenTransactions seen(asked.xid, {running});
      const bool want = std::any_of(edits.begin(), edits.end(), [&](const Edit& edit) {
        return edit.srid == asked.srid && (edit.xid >= asked.xid || edit.xid == running) &&
               edit.box.overlaps(asked.box);
      });
      ASSERT_EQ(touches(areas, asked.srid, asked.box, seen), want);
      ASSERT_EQ(touches(unarranged, asked.srid, asked.box, seen), want);
    }
  }
}

TEST(EditedAreas, ForgetsNothingWhenThereIsNone) {
  Random random(2);
  for (const int srids : {1, 3, 999999}) {
    std::vector<Edit> edits;
    for (uint64_t xid = 1; xid < 30000; xid++) {
      edits.push_back({random.small(1, srids), random_box(random, 3), xid});
    }
    const EditedAreas areas = record(edits, random);
    for (const Edit& edit : edits) {
      const SeenTransactions all_but_it(edits.size() + 1, {edit.xid});
      for (const Vertex corner : {edit.box.low(), edit.box.high()}) {
        ASSERT_TRUE(areas.touches(edit.srid, square(corner, 0), all_but_it) ||
                    areas.touches(EditedAreas::kEverySrid, square(corner, 0), all_but_it));
      }
    }
    EXPECT_FALSE(touches(areas, 1, square({0, 0}, 2000), SeenTransactions(edits.size() + 1)));
  }
}

TEST(EditedAreas, SparesAHoleAmongAMillionEdits) {
  Random random(3);
  EditedAreas areas;
  const Bounds hole = square({123, -456}, 100);
  areas.add(1, square(hole.centre(), 0), 1);
  for (int i = 0; i < 1000000; i++) {
    const Bounds point = random_box(random, 0);
    if (!hole.overlaps(point)) areas.add(1, point, 2);
  }
  EXPECT_TRUE(areas.touches(1, hole.grown(-60), SeenTransactions(1)));
  EXPECT_FALSE(areas.touches(1, hole.grown(-60), SeenTransactions(2)));
}

TEST(EditedAreas, TakesAnyNumbers) {
  for (const double odd : {std::nan(""), HUGE_VAL, -HUGE_VAL, 1e300, 1e-300}) {
    EditedAreas areas;
    areas.add(1, {odd, 0, odd, 0}, 5);
    const double asked = std::isnan(odd) ? 77 : odd;
    EXPECT_TRUE(touches(EditedAreas(areas.store()), 1, {asked, 0, asked, 0}, SeenTransactions(5)));
  }
}

}  // namespace
}  // namespace maptile
