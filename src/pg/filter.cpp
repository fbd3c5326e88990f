// The filters, row by row. Whatever they accept, the index conditions of filter_planner.cpp accept
// too, and the index's rows are checked again here: so a query has the same rows with any plan.
#include "core/cover.h"
#include "core/extent.h"
#include "core/interrupt.h"
#include "pg/catalog.h"
#include "pg/geometry_io.h"
#include "pg/search_box.h"
#include "pg/shape_cache.h"

namespace maptile::pg {
namespace {

struct Query {
  Datum feature;
  TileId tile;
  double margin;
  int32_t srid;

  static Query from_args(FunctionCallInfo fcinfo) {
    return {PG_GETARG_DATUM(0), id_arg(fcinfo, 1), check_margin(PG_GETARG_FLOAT8(2)),
            check_srid(PG_GETARG_INT32(3))};
  }

  // The SRID in which to read a feature, or nothing if the feature is not selected.
  std::optional<int32_t> srid_of(int32_t own) const {
    if (own == kNoSrid) return srid;
    return srid == kNoSrid || srid == own ? std::optional(own) : std::nullopt;
  }

  bool covers_point(MapPoint p) const { return maptile::covers(p, tile_of(tile), margin); }
};

class Filter {
 public:
  bool is_near(const Query& query) {
    return skipper_.attempt([&] { return box_overlaps(query); }).value_or(false);
  }

  bool intersects(const Query& query, bool feature_is_constant) {
    const auto test = [&] {
      if (!box_overlaps(query)) return false;
      if (const auto point = read_lone_point(query.feature)) {
        return query.covers_point(find_crs(*query.srid_of(point->srid)).locate(point->vertex));
      }
      return covers(shapes_.find(query.feature, query.srid, feature_is_constant),
                    tile_of(query.tile), query.margin);
    };
    return skipper_.attempt(test).value_or(false);
  }

 private:
  bool box_overlaps(const Query& query) {
    const auto point = read_lone_point(query.feature);
    const gserialized::Header header =
        point ? gserialized::Header{point->srid, false, std::nullopt} : read_header(query.feature);
    const std::optional<int32_t> srid = query.srid_of(header.srid);
    if (!srid) return false;
    const Crs crs = find_crs(*srid);
    if (point) return point_overlaps(point->vertex, crs, query);
    if (header.geodetic) return geography_overlaps(query, *srid);

    // The stored box is enough, unless it hints that the feature has no place on the map.
    const SearchArea& area = find_search_area(query.tile, query.margin, *srid);
    if (header.box && is_surely_placed(*header.box, crs, area)) return area.overlaps(*header.box);
    Bounds box;
    read_geometry(query.feature, geometry_);
    for (const Part& part : geometry_.parts) {
      for (size_t i = 0; i < part.size; i++) {
        poll_interrupt_at(i);
        const Vertex v = part[i];
        if (!is_surely_placed({v.x, v.y, v.x, v.y}, crs, area)) crs.throw_no_place(v);
        box.add(v);
      }
    }
    return !box.empty() && area.overlaps(box);
  }

  // Only a widened area reaches beyond a projection's domain, so only then is that worth checking.
  static bool is_surely_placed(const Bounds& box, const Crs& crs, const SearchArea& area) {
    if (crs.projection == nullptr) return crs.reach().holds(box);
    if (!area.widened) return std::isfinite(box.width() + box.height());
    return crs.projection->to_degrees(box.low()) && crs.projection->to_degrees(box.high());
  }

  static bool point_overlaps(Vertex v, const Crs& crs, const Query& query) {
    const SearchArea& area = find_search_area(query.tile, query.margin, crs.srid);
    if (area.widened) return query.covers_point(crs.locate(v));
    const Bounds box{v.x, v.y, v.x, v.y};
    if (!is_surely_placed(box, crs, area)) crs.throw_no_place(v);
    return area.overlaps(box);
  }

  // PostGIS alone knows the box in space that it indexes.
  static bool geography_overlaps(const Query& query, int32_t srid) {
    return guarded([&] {
      const Datum box = search_geography(query.tile, query.margin, srid);
      return DatumGetBool(call(Function::kGeographyOverlaps, {query.feature, box}).value);
    });
  }

  Skipper skipper_;
  Geometry geometry_;
  ShapeCache shapes_;
};

bool first_argument_is_constant(FunctionCallInfo fcinfo) {
  Node* const expression = fcinfo->flinfo->fn_expr;
  return is_funcclause(expression) && IsA(linitial(castNode(FuncExpr, expression)->args), Const);
}

}  // namespace

MAPTILE_FUNCTION(tile_feature_overlaps_tile) {
  PG_RETURN_BOOL(
      call_state<Filter>(fcinfo).is_near({PG_GETARG_DATUM(0), id_arg(fcinfo, 1), 0, kNoSrid}));
}

MAPTILE_FUNCTION(tile_overlaps_feature) {
  PG_RETURN_BOOL(
      call_state<Filter>(fcinfo).is_near({PG_GETARG_DATUM(1), id_arg(fcinfo, 0), 0, kNoSrid}));
}

MAPTILE_FUNCTION(tile_bbox_intersects) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).is_near(Query::from_args(fcinfo)));
}

MAPTILE_FUNCTION(tile_intersects) {
  PG_RETURN_BOOL(call_state<Filter>(fcinfo).intersects(Query::from_args(fcinfo),
                                                       first_argument_is_constant(fcinfo)));
}

}  // namespace maptile::pg
