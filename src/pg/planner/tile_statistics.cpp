#include "pg/planner/tile_statistics.h"

#include <array>

#include "core/tile/tile.h"
#include "pg/planner/expr.h"

namespace maptile::pg {
namespace {

// The values that an expression takes. The server can place a tile only in the middle of a
// histogram's bin, but ids are evenly spaced, so we interpolate.
class Distribution {
 public:
  Distribution(PlannerInfo* root, Node* expression, int relation) {
    if (const Const* constant = as_constant(estimate_expression_value(root, expression))) {
      constant_ = constant->constvalue;
      common_.values = &constant_;
      common_.numbers = &certain_;
      common_.nvalues = constant->constisnull ? 0 : 1;
      known_ = true;
      return;
    }

    VariableStatData column;
    examine_variable(root, expression, relation, &column);
    bool is_default = false;
    distinct_ = get_variable_numdistinct(&column, &is_default);
    if (HeapTupleIsValid(column.statsTuple)) read(column.statsTuple);
    ReleaseVariableStats(column);
  }

  bool known() const { return known_; }
  double distinct() const { return distinct_; }

  double share_within(TileId outer) const {
    const TileId last = last_descendant(outer);
    double share = rest_ * (histogram_share_before(last + 1) - histogram_share_before(outer));
    for (int i = 0; i < common_.nvalues; i++) {
      const TileId id = DatumGetInt64(common_.values[i]);
      if (id >= outer && id <= last) share += common_.numbers[i];
    }
    // People ask about tiles that have rows.
    return std::max(share, share_of_one_key(quadkey_of(outer).z, kMaxZoom));
  }

  double share_containing(TileId inner) const {
    double share = 0;
    for (int i = 0; i < common_.nvalues; i++) {
      if (contains(DatumGetInt64(common_.values[i]), inner)) share += common_.numbers[i];
    }
    return share + share_of_one_key(0, quadkey_of(inner).z);
  }

  // The mean of a function of the value.
  template <typename Function>
  double mean(Function function) const {
    constexpr int kMostSamples = 200;
    double sum = 0;
    for (int i = 0; i < common_.nvalues; i++)
      sum += common_.numbers[i] * function(DatumGetInt64(common_.values[i]));
    const int stride = histogram_.nvalues / kMostSamples + 1;
    for (int i = 0; i < histogram_.nvalues; i += stride) {
      sum += rest_ * stride / histogram_.nvalues * function(DatumGetInt64(histogram_.values[i]));
    }
    return sum;
  }

  // Of the common values and the histogram's bounds.
  int size() const { return common_.nvalues + histogram_.nvalues; }

 private:
  // The arrays are left to the planner's memory context.
  void read(HeapTuple statistics) {
    get_attstatsslot(&common_, statistics, STATISTIC_KIND_MCV, InvalidOid,
                     ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS);
    get_attstatsslot(&histogram_, statistics, STATISTIC_KIND_HISTOGRAM, InvalidOid,
                     ATTSTATSSLOT_VALUES);
    known_ = size() > 0;
    rest_ = 1.0 - reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics))->stanullfrac;
    for (int i = 0; i < common_.nvalues; i++) rest_ -= common_.numbers[i];
    rest_ = std::max(rest_, 0.0);
    for (int i = 0; i < histogram_.nvalues; i++) {
      zoom_shares_[quadkey_of(DatumGetInt64(histogram_.values[i])).z] += 1.0 / histogram_.nvalues;
    }
  }

  double histogram_share_before(TileId id) const {
    if (histogram_.nvalues < 2) return 0;
    const Datum* const first = histogram_.values;
    const Datum* const end = first + histogram_.nvalues;
    const Datum* const above =
        std::partition_point(first, end, [id](Datum bound) { return DatumGetInt64(bound) < id; });
    if (above == first || above == end) return above == end ? 1 : 0;
    const TileId low = DatumGetInt64(above[-1]);
    const double within =
        static_cast<double>(id - low) / static_cast<double>(DatumGetInt64(*above) - low);
    return (static_cast<double>(above - first - 1) + within) / (histogram_.nvalues - 1);
  }

  // The share of one uncommon key, times the chance that keys have one of these zooms.
  double share_of_one_key(int least_zoom, int most_zoom) const {
    double chance = 0;
    for (int zoom = least_zoom; zoom <= most_zoom; zoom++) chance += zoom_shares_[zoom];
    return chance * rest_ / std::max(distinct_ - common_.nvalues, 1.0);
  }

  bool known_ = false;
  Datum constant_ = 0;
  float4 certain_ = 1;
  AttStatsSlot common_{};
  AttStatsSlot histogram_{};
  double rest_ = 0;  // the share of rows that the histogram describes
  double distinct_ = 1;
  std::array<double, kMaxZoom + 1> zoom_shares_{};
};

}  // namespace

Selectivity containment_selectivity(PlannerInfo* root, Node* inner, Node* outer, int relation,
                                    const SpecialJoinInfo* join) {
  // In a join that is planned as a restriction, the other side's statistics count as well.
  const auto relation_for = [&](Node* side) {
    return bms_is_member(relation, pull_varnos(root, side)) ? relation : 0;
  };
  const Distribution inners(root, inner, relation_for(inner));
  const Distribution outers(root, outer, relation_for(outer));

  const double inner_tries = tries_per_row(root, inner, join);
  double share = 0;
  if (!inners.known() || !outers.known()) {
    // Take the outer tiles to share out the inner ones.
    share = inner_tries * std::min(DEFAULT_RANGE_INEQ_SEL, 1 / outers.distinct());
  } else if (inners.size() == 1) {
    share = inners.mean([&](TileId id) { return outers.share_containing(id); });
  } else {
    share = outers.mean(
        [&](TileId id) { return std::min(inner_tries * inners.share_within(id), 1.0); });
  }
  return std::clamp(share * tries_per_row(root, outer, join), 0.0, 1.0);
}

}  // namespace maptile::pg
