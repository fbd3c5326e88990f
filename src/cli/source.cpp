#include "cli/source.h"

#include <algorithm>
#include <cstring>

namespace maptile::cli {
namespace {

constexpr const char* kFindExtension = R"(
  SELECT extnamespace::pg_catalog.regnamespace::pg_catalog.text, extversion, EXISTS (
    SELECT FROM pg_catalog.pg_proc WHERE pronamespace = extnamespace AND proname = '_tile_export_tiles')
  FROM pg_catalog.pg_extension WHERE extname = 'maptile')";

// The name, source and zooms of each layer of the tileset whose function is $1. TileJSON will not
// do, since it joins layers that share a name and holds their zooms to the grid's.
constexpr const char* kListLayers = R"(
  SELECT coalesce(layer, parts[pg_catalog.cardinality(parts)]), source,
    coalesce(min_zoom, 0)::integer, coalesce(max_zoom, $2)::integer
  FROM pg_catalog.pg_proc,
    pg_catalog.jsonb_path_query(prosrc::pg_catalog.jsonb, '$.layers[*] ? (exists (@.source))') item,
    pg_catalog.jsonb_to_record(item)
      AS given (layer pg_catalog.text, source pg_catalog.text, min_zoom numeric, max_zoom numeric),
    pg_catalog.parse_ident(source) parts
  WHERE oid OPERATOR(pg_catalog.=) pg_catalog.to_regprocedure($1)::pg_catalog.oid)";

// Takes apart the TileJSON $1, into a row for each field of each layer.
constexpr const char* kReadTilejson = R"(
  SELECT name, description, attribution, whole.minzoom, whole.maxzoom,
    bounds IS NOT NULL, bounds[1], bounds[2], bounds[3], bounds[4],
    id, layer.minzoom, layer.maxzoom, field.key, field.value
  FROM pg_catalog.jsonb_to_record($1) AS whole (
      name pg_catalog.text, description pg_catalog.text, attribution pg_catalog.text,
      minzoom integer, maxzoom integer, bounds double precision[], vector_layers pg_catalog.jsonb),
    ROWS FROM (pg_catalog.jsonb_to_recordset(vector_layers) AS (
      id pg_catalog.text, minzoom integer, maxzoom integer, fields pg_catalog.jsonb))
      WITH ORDINALITY layer
    LEFT JOIN pg_catalog.jsonb_each_text(fields) WITH ORDINALITY field ON true
  ORDER BY layer.ordinality, field.ordinality)";

std::string find_schema(Connection& connection) {
  const std::string database = "database " + in_quotes(connection.database());
  std::string schema;
  std::string outdated;
  connection.query(kFindExtension, {}, [&](const Row& row) {
    schema = row.text(0);
    if (row.number(2) == 0) outdated = row.text(1);
  });
  if (schema.empty()) {
    throw Failure(database + " does not have the maptile extension",
                  "Run CREATE EXTENSION maptile CASCADE there, or choose a database with -d.");
  }
  if (!outdated.empty()) {
    throw Failure(database + " has maptile " + outdated + ", which is too old for this command",
                  "Run ALTER EXTENSION maptile UPDATE there.");
  }
  return schema;
}

std::string show_zooms(int least, int most) {
  if (least == most) return "zoom " + std::to_string(least);
  return "zooms " + std::to_string(least) + " to " + std::to_string(most);
}

}  // namespace

Source::Source(Connection& connection, const Options& options)
    : name_(options.source), bbox_(options.bbox), schema_(find_schema(connection)) {
  version_ = connection.value("SELECT " + schema_ + "._tile_export_version($1)", {name_});
  const std::string sql = "SELECT function, cache_bytes, grid, min_zoom, max_zoom FROM " + schema_ +
                          "._tile_export_source($1)";
  connection.query(sql, {name_}, [&](const Row& row) {
    function_ = row.text(0);
    cache_bytes_ = static_cast<uint64_t>(row.number(1));
    grid_ = row.text(2);
    settle_zooms(options, row.integer(3), row.integer(4));
  });
}

void Source::settle_zooms(const Options& options, int least, int most) {
  most_zoom_ = most;
  min_zoom_ = std::max(least, options.min_zoom.value_or(0));
  max_zoom_ = std::min(most, options.max_zoom.value_or(Options::kDefaultMaxZoom));
  if (min_zoom_ <= max_zoom_) return;
  if (min_zoom_ <= most && !options.max_zoom) {
    throw Failure("the first zoom is " + std::to_string(min_zoom_) + ", but the last is " +
                      std::to_string(Options::kDefaultMaxZoom) + " by default",
                  "Give --max-zoom.");
  }
  throw Failure((min_zoom_ > most ? "--min-zoom " + std::to_string(min_zoom_)
                                  : "--max-zoom " + std::to_string(max_zoom_)) +
                " is out of range: " + in_quotes(name_) + " has " + show_zooms(least, most));
}

void Source::warn_of_layers_left_out(Connection& connection, const Options& options) const {
  if (!is_tileset()) return;
  const auto check = [&](const Row& row) {
    const int first = row.integer(2);
    const int last = row.integer(3);
    if (first <= max_zoom_ && last >= min_zoom_) return;
    if (first > options.max_zoom.value_or(first) || last < options.min_zoom.value_or(last)) return;
    const std::string layer = "layer " + in_quotes(row.text(0)) + " from " + row.text(1) +
                              " is left out: it " +
                              (first > max_zoom_ ? "starts at zoom " + std::to_string(first)
                                                 : "ends at zoom " + std::to_string(last));
    if (first > max_zoom_ && first <= most_zoom_) {
      warn(layer + ", but the last zoom is " + std::to_string(max_zoom_) + " by default",
           "Give --max-zoom " + std::to_string(first) + " or more.");
    } else {
      warn(layer + ", which grid " + grid_ + " does not have",
           "Publish the layer with zooms of that grid.");
    }
  };
  connection.query(kListLayers,
                   {function_ + "(integer, integer, integer)", std::to_string(kMaxZoom)}, check);
}

std::string Source::scope() const {
  return "at " + show_zooms(min_zoom_, max_zoom_) + (bbox_ ? " in that box" : "");
}

std::string Source::box_array() const {
  if (!bbox_) return "{}";
  return "{" + show(bbox_->west) + "," + show(bbox_->south) + "," + show(bbox_->east) + "," +
         show(bbox_->north) + "}";
}

void Source::lock(Connection& connection) const {
  connection.query("SELECT FROM " + schema_ + "._tile_export_source($1)", {name_});
}

void Source::check_unchanged(Connection& connection) const {
  connection.query("SELECT FROM " + schema_ + "._tile_export_check($1, $2)", {name_, version_});
}

std::string Source::seed_query(const Connection& connection) const {
  return "SELECT * FROM " + schema_ + "._tile_seed_tiles(" + connection.literal(name_) +
         ", $1, $2, $3)";
}

std::string Source::export_query(const Connection& connection) const {
  return "SELECT * FROM " + schema_ + "._tile_export_tiles(" + connection.literal(name_) + ", " +
         connection.literal(version_) + ", $1, $2, $3, $1 OPERATOR(pg_catalog.=) " +
         std::to_string(max_zoom_) + ")";
}

Plan Source::plan(Connection& connection) const {
  Plan plan;
  try {
    connection.query("SELECT z, x, y FROM " + schema_ + "._tile_export_plan($1, $2, $3, $4)",
                     {name_, std::to_string(min_zoom_), std::to_string(max_zoom_), box_array()},
                     [&](const Row& row) {
                       plan.add({row.integer(0), row.number(1), row.number(2)});
                     });
  } catch (const QueryFailure& failure) {
    if (std::strstr(failure.what(), "maptile.max_tiles") == nullptr) throw;
    throw Failure(
        in_quotes(name_) + " has more tiles " + scope() + " than maptile.max_tiles allows",
        "Lower --max-zoom, give a --bbox, or set PGOPTIONS='-c maptile.max_tiles=0'.");
  }
  return plan;
}

Metadata Source::metadata(Connection& connection) const {
  const std::string tilejson =
      connection.value("SELECT " + schema_ + "._tile_export_json($1, $2)::pg_catalog.text",
                       {name_, bbox_ ? "false" : "true"});
  Metadata metadata;
  metadata.grid = grid_;
  std::vector<VectorLayer>& layers = metadata.layers;
  connection.query(kReadTilejson, {tilejson}, [&](const Row& row) {
    metadata.name = row.text(0);
    metadata.description = row.text(1);
    metadata.attribution = row.text(2);
    metadata.min_zoom = row.integer(3);
    metadata.max_zoom = row.integer(4);
    if (row.number(5) != 0) metadata.bounds = {row.real(6), row.real(7), row.real(8), row.real(9)};
    if (layers.empty() || layers.back().id != row.bytes(10))
      layers.push_back({row.text(10), json_object(), row.integer(11), row.integer(12)});
    if (!row.bytes(14).empty())
      set_member(layers.back().fields, row.text(13), json_of(row.text(14)));
  });
  return metadata;
}

}  // namespace maptile::cli
