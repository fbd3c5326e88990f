// The filters, row by row. Whatever they accept, the index conditions of filter_planner.cpp accept
// too, and the index's rows are checked again here: so a query has the same rows with any plan.
#include <tuple>
#include <vector>

#include "core/base/interrupt.h"
#include "core/cover/cover.h"
#include "core/geometry/placement.h"
#include "core/map/extent.h"
#include "pg/planner/search_box.h"
#include "pg/render/feature_reader.h"
#include "pg/support/catalog.h"
#include "pg/support/geometry_io.h"
#include "pg/support/shape_cache.h"

namespace maptile::pg {
namespace {

struct Query : TileSearch {
  Datum feature;

  static Query from_args(FunctionCallInfo fcinfo, bool has_grid) {
    return {TileSearch::from_args(fcinfo, 1, has_grid), PG_GETARG_DATUM(0)};
  }

  // On a matrix, where only the fast filter asks, the tile has all its edges.
  bool covers_point(MapPoint p) const {
    const Tile own = tile_of(tile);
    if (matrix == nullptr) return maptile::covers(p, own, margin);
    const MapBox box = map_box(own).grown(margin_units(margin, own.z));
    if (matrix->repeats()) p.x = nearest_copy(p.x, box.centre().x);
    return box.holds(p);
  }
};

// The last tile's search box for geography. PostGIS alone knows the box in space that it indexes.
class GeographyBox {
 public:
  bool overlaps(const Query& query, int32_t srid) {
    const std::tuple key{query.tile, query.margin, srid,
                         query.matrix != nullptr ? query.matrix->serial() : 0};
    if (key != key_) {
      const auto* box = DatumGetPointer(query.in_srid(srid).geography_box());
      box_.resize(VARSIZE(box) / sizeof(double));
      std::memcpy(box_.data(), box, VARSIZE(box));
      key_ = key;
    }
    return guarded([&] {
      return DatumGetBool(
          call(Function::kGeographyOverlaps, {query.feature, PointerGetDatum(box_.data())}).value);
    });
  }

 private:
  std::tuple<TileId, double, int32_t, uint64_t> key_{-1, 0, 0, 0};
  std::vector<double> box_;  // a stored geography is made of, and aligned as, doubles
};

class Filter {
 public:
  bool is_near(const Query& query) {
    return guard_.attempt([&] { return box_overlaps(query); }).value_or(false);
  }

  bool intersects(const Query& query, bool feature_is_constant) {
    const auto test = [&] {
      if (!box_overlaps(query)) return false;
      if (const auto point = read_lone_point(query.feature)) {
        return query.covers_point(
            find_crs(srid_to_read(point->srid, query.srid)).locate(point->vertex));
      }
      return covers(shapes_.find(query.feature, query.srid, feature_is_constant),
                    tile_of(query.tile), query.margin);
    };
    return guard_.attempt(test).value_or(false);
  }

 private:
  bool box_overlaps(const Query& query) {
    const auto point = read_lone_point(query.feature);
    const gserialized::Header header = point && Crs::is_native(point->srid)
                                           ? gserialized::Header{point->srid, false, std::nullopt}
                                           : read_header(query.feature);
    const std::optional<int32_t> srid = selected_srid(header.srid, query.srid);
    if (!srid) return false;
    if (header.geodetic) return geography_overlaps(query, find_crs(*srid));
    const Crs crs = find_crs(*srid, false, query.matrix);
    if (point) return point_overlaps(point->vertex, crs, query);

    // The stored box is enough, unless it hints that the feature has no place on the map, or is so
    // near that an arc might reach in.
    const SearchArea& area = query.in_srid(*srid).area();
    if (header.box && looks_placed(*header.box, crs)) {
      if (area.overlaps(*header.box)) {
        if (!is_surely_placed(*header.box, crs)) reader_.read(query.feature, *srid, query.matrix);
        return true;
      }
      if (!area.overlaps(header.box->grown(gserialized::kArcOvershoot))) return false;
    }
    Bounds box;
    read_geometry(query.feature, geometry_);
    for (const Part& part : geometry_.parts) {
      for (size_t i = 0; i < part.size; i++) {
        poll_interrupt_at(i);
        const Vertex v = part[i];
        if (!looks_placed({v.x, v.y, v.x, v.y}, crs)) crs.throw_no_place(v);
        box.add(v);
      }
    }
    if (box.empty() || !area.overlaps(box)) return false;
    if (!crs.direct()) check_place(geometry_, crs);
    return true;
  }

  // Only a feature near the tile is put to the full test. This quick one is for the rest, so that a
  // table in the wrong SRID still draws a warning.
  static bool looks_placed(const Bounds& box, const Crs& crs) {
    const Projection* const projection = crs.projection;
    if (projection == nullptr) return crs.reach().holds(box);
    if (projection->angular()) return is_in_range(box, crs);
    return Bounds{0, 0, 0, 0}.grown(kMaxEasting / projection->unit()).holds(box) ||
           (projection->to_degrees(box.low()) && projection->to_degrees(box.high()));
  }

  static bool point_overlaps(Vertex v, const Crs& crs, const Query& query) {
    const SearchArea& area = query.in_srid(crs.srid).area();
    if (area.widened) return query.covers_point(crs.locate(v));
    const Bounds box{v.x, v.y, v.x, v.y};
    if (!looks_placed(box, crs)) crs.throw_no_place(v);
    if (!area.overlaps(box)) return false;
    if (crs.projection != nullptr && !is_surely_placed(box, crs)) crs.to_degrees(v);
    return true;
  }

  // The index of a column that does not declare its SRID is searched with the box for any datum.
  bool geography_overlaps(const Query& query, const Crs& crs) {
    const Projection* const datum = crs.projection;
    const bool is_shifted =
        datum != nullptr && datum->angular() && datum->unit() == 1 && datum->prime_meridian() == 0;
    return in_own_datum_.overlaps(query, crs.srid) &&
           (!is_shifted || in_any_datum_.overlaps(query, kNoSrid));
  }

  GeographyBox in_own_datum_;
  GeographyBox in_any_datum_;
  BadFeatureGuard guard_;
  Geometry geometry_;
  FeatureReader reader_;  // checks a large feature's place once, and remembers the answer
  ShapeCache shapes_;
};

bool first_argument_is_constant(FunctionCallInfo fcinfo) {
  Node* const expression = fcinfo->flinfo->fn_expr;
  return is_funcclause(expression) && IsA(linitial(castNode(FuncExpr, expression)->args), Const);
}

}  // namespace

MAPTILE_FUNCTION(tile_feature_overlaps_tile) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).is_near({{id_arg(fcinfo, 1)}, PG_GETARG_DATUM(0)}));
}

MAPTILE_FUNCTION(tile_overlaps_feature) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).is_near({{id_arg(fcinfo, 0)}, PG_GETARG_DATUM(1)}));
}

MAPTILE_FUNCTION(tile_bbox_intersects) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).is_near(Query::from_args(fcinfo, false)));
}

MAPTILE_FUNCTION(tile_grid_bbox_intersects) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).is_near(Query::from_args(fcinfo, true)));
}

MAPTILE_FUNCTION(tile_intersects) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).intersects(Query::from_args(fcinfo, false),
                                                       first_argument_is_constant(fcinfo)));
}

}  // namespace maptile::pg
