#include "pg/render/table_layer.h"

#include "pg/render/kept_query.h"
#include "pg/render/row_feeder.h"
#include "pg/support/refusal.h"
#include "pg/support/table.h"

extern "C" {
#include "optimizer/cost.h"
}

namespace maptile::pg {
namespace {

// A table of this many pages is quick to read whole.
constexpr double kFewPages = 100;

// Any tile of about 40 m, for which an index should find next to nothing.
constexpr Tile kSmallTile{20, 1 << 19, 1 << 18};

RenderedLayer render(const LayerSource& source, const TileAddress& address,
                     const RenderOptions& options, Forms forms) {
  if (address.matrix) check_options_in_grid(options, address.grid);
  const TileFilter filter{{address}, margin_of(options)};
  const auto query = KeptQuery::find(source, options, forms, filter);
  const LayerColumns& columns = query->columns();
  LayerBuilder layer = make_layer(columns.spec_of(options, address.tile, query->table_name()),
                                  columns.rank, columns.order_by);
  RowFeeder feeder(columns, options.srid);
  const auto read_rows = [&] {
    query->run(filter, [&](const Datum* values, const bool* nulls) {
      feeder.feed(values, nulls, address.matrix.get(), layer);
    });
  };
  // Callers of tile_mvt have always had 22023 for its rows' faults too.
  forms == Forms::kPostgis ? read_rows() : blame_source(read_rows);
  std::string bytes = finish_layer(layer, feeder.drawer());
  return {std::move(bytes), layer.is_thinned()};
}

const char* field_type(const AttributeType& type) {
  return type.is_number()                             ? "Number"
         : type.kind == AttributeType::Kind::kBoolean ? "Boolean"
                                                      : "String";
}

// A query for the layer's geometry alone.
std::unique_ptr<LayerQuery> geometry_query(const LayerSource& source, const RenderOptions& options,
                                           const TileFilter& like) {
  Relation table = guarded([&] { return open_readable(source.relation); });
  const int geometry =
      LayerColumns(RelationGetDescr(table), table, options, Forms::kOwn, source.grantee).geometry;
  auto query = std::make_unique<LayerQuery>(
      table, source.grantee, LayerQuery::Shape{{geometry}, geometry, options.srid}, like);
  guarded([table] { relation_close(table, NoLock); });
  return query;
}

}  // namespace

LayerDescription describe_layer(const LayerSource& source, const RenderOptions& options) {
  Relation table = guarded([&] { return open_readable(source.relation); });
  TupleDesc row_type = RelationGetDescr(table);
  const LayerColumns columns(row_type, table, options, Forms::kOwn, source.grantee);
  const auto name_of = [row_type](int column) {
    return NameStr(TupleDescAttr(row_type, column)->attname);
  };

  Form_pg_attribute geometry = TupleDescAttr(row_type, columns.geometry);
  const int32_t declared =
      guarded([&] { return declared_srid(geometry->atttypid, geometry->atttypmod); });

  LayerDescription layer{options.layer.value_or(RelationGetRelationName(table)),
                         name_of(columns.geometry),
                         is_geography(geometry),
                         selected_srid(declared, options.srid).value_or(declared),
                         {}};
  for (const auto* group : {&columns.attributes, &columns.sums}) {
    for (const LayerColumns::Attribute& attribute : *group) {
      // An id that is a number is an attribute only where it is negative.
      const bool is_id = attribute.key == LayerColumns::kUnlistedKey && attribute.type.is_number();
      if (!attribute.type.is_open() && !is_id)
        layer.fields.push_back({name_of(attribute.column), field_type(attribute.type)});
    }
  }
  if (options.cluster) layer.fields.push_back({"point_count", "Number"});
  guarded([table] { relation_close(table, NoLock); });
  return layer;
}

double margin_of(const RenderOptions& options) {
  return TileFrame{{}, options.extent, options.buffer}.margin();
}

// A filter's margin is one tile at the most, and a tile of another grid may have no ancestor.
void check_options_in_grid(const RenderOptions& options, const std::string& grid) {
  if (options.buffer >= options.extent)
    throw_out_of_range("buffer", options.buffer, "less than extent in grid " + quote(grid));
}

RenderedLayer render_layer(const LayerSource& source, const TileAddress& address,
                           const RenderOptions& options) {
  return render(source, address, options, Forms::kOwn);
}

std::string render_verbatim(const LayerSource& source, Tile tile, const RenderOptions& options) {
  return render(source, {tile}, options, Forms::kPostgis).bytes;
}

void for_each_geometry(const LayerSource& source, const RenderOptions& options,
                       const TileFilter& filter, const std::function<void(Datum, int32_t)>& visit) {
  const auto take = [&](const Datum* values, const bool* nulls) {
    if (nulls[0]) return;
    const auto point = read_lone_point(values[0]);
    const int32_t own = point ? point->srid : read_header(values[0]).srid;
    if (const auto srid = selected_srid(own, options.srid)) visit(values[0], *srid);
  };
  geometry_query(source, options, filter)->run(filter, LayerQuery::Planning::kEachTime, take);
}

void lock_layer(const LayerSource& source, const RenderOptions& options) {
  geometry_query(source, options, {})->start_only({});
}

void report_if_slow(const LayerSource& source, const RenderOptions& options, int level) {
  const LayerDescription layer = describe_layer(source, options);
  const bool has_srid = layer.srid != kNoSrid || layer.is_geography;
  const TileFilter filter = has_srid ? TileFilter{{{kSmallTile}}} : TileFilter{};
  const LayerQuery::Estimate estimate = geometry_query(source, options, filter)->start_only(filter);
  if (estimate.largest_pages <= kFewPages || estimate.cost < seq_page_cost * estimate.pages / 2)
    return;

  guarded([&] {
    const bool is_view = get_rel_relkind(source.relation) == RELKIND_VIEW;
    ereport(
        level,
        errmsg("every tile will read all of \"%s\", since its column \"%s\" has no %s",
               get_rel_name(source.relation), layer.geom_column.c_str(),
               has_srid ? "index" : "SRID in its type"),
        errhint(!has_srid && is_view
                    ? "Have the view cast it, as in ::geometry(Point, 4326), and index that "
                      "very expression."
                : !has_srid ? "Set one with UpdateGeometrySRID(), or publish the table with the "
                              "option \"srid\"."
                : is_view   ? "Have the view select an indexed column as it is, with no cast and "
                              "no ST_Transform, or index the view's very expression."
                            : "Create one with CREATE INDEX ... USING gist."));
  });
}

}  // namespace maptile::pg
