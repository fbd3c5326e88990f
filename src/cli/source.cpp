#include "cli/source.h"

#include <algorithm>
#include <cstring>

namespace maptile::cli {
namespace {

constexpr const char* kFindExtension = R"(
  SELECT extnamespace::pg_catalog.regnamespace::pg_catalog.text, extversion, EXISTS (
    SELECT FROM pg_catalog.pg_proc WHERE pronamespace = extnamespace AND proname = '_tile_export_plan')
  FROM pg_catalog.pg_extension WHERE extname = 'maptile')";

// The name, source and zooms of each layer of the tileset whose function is $1. TileJSON will not
// do, since it joins layers that share a name and holds their zooms to the grid's.
constexpr const char* kListLayers = R"(
  SELECT coalesce(layer, parts[pg_catalog.cardinality(parts)]), source,
    coalesce(min_zoom, 0)::integer, coalesce(max_zoom, $2)::integer
  FROM pg_catalog.pg_proc,
    pg_catalog.jsonb_path_query(prosrc::pg_catalog.jsonb, '$.layers[*] ? (exists (@.source))') member,
    pg_catalog.jsonb_to_record(member)
      AS given (layer pg_catalog.text, source pg_catalog.text, min_zoom numeric, max_zoom numeric),
    pg_catalog.parse_ident(source) parts
  WHERE oid OPERATOR(pg_catalog.=) pg_catalog.to_regprocedure($1)::pg_catalog.oid)";

// $1 is TileJSON, $2 and $3 the zooms, $4 the box or an empty array, and $5 a URL or nothing.
// A layer that lasts to the tileset's last zoom lasts to the export's.
// Neither TileJSON nor the archives have bounds that cross the antimeridian.
constexpr const char* kFitMetadata = R"(
  WITH given (json, min_zoom, max_zoom, box) AS (
    VALUES ($1::jsonb, $2::integer, $3::integer, $4::float8[])
  ), fitted AS (
    SELECT json || jsonb_build_object(
      'minzoom', min_zoom, 'maxzoom', max_zoom, 'tiles', array_remove(ARRAY[$5::text], ''),
      'bounds', CASE WHEN box[1] < box[3] THEN to_jsonb(box)
                     WHEN box[1] > box[3] THEN jsonb_build_array(-180, box[2], 180, box[4])
                     ELSE coalesce(json -> 'bounds', '[-180, -85.0511287, 180, 85.0511287]') END,
      'vector_layers', (
        SELECT jsonb_agg(layer || jsonb_build_object('minzoom', low, 'maxzoom', high) ORDER BY n)
        FROM jsonb_array_elements(json -> 'vector_layers') WITH ORDINALITY AS l (layer, n),
          greatest((layer -> 'minzoom')::integer, min_zoom) AS low,
          least(nullif(layer -> 'maxzoom', json -> 'maxzoom')::integer, max_zoom) AS high
        WHERE low <= high)) AS json
    FROM given
  )
  SELECT (json #> '{bounds,0}')::float8, (json #> '{bounds,1}')::float8,
    (json #> '{bounds,2}')::float8, (json #> '{bounds,3}')::float8,
    json ->> 'name', json ->> 'description', json ->> 'attribution', json ->> 'vector_layers',
    json::text
  FROM fitted)";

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

double real(const Row& row, int column) {
  const int64_t bits = row.number(column);
  double value = 0;
  std::memcpy(&value, &bits, sizeof(value));
  return value;
}

std::string show_zooms(int least, int most) {
  if (least == most) return "zoom " + std::to_string(least);
  return "zooms " + std::to_string(least) + " to " + std::to_string(most);
}

}  // namespace

Source::Source(Connection& connection, const Options& options)
    : name_(options.source), bbox_(options.bbox), schema_(find_schema(connection)) {
  const std::string sql = "SELECT function, relation, cache_bytes, grid, min_zoom, max_zoom FROM " +
                          schema_ + "._tile_export_source($1)";
  connection.query(sql, {name_}, [&](const Row& row) {
    function_ = row.text(0);
    call_ = is_tileset() ? function_ + "(z, x, y)"
                         : schema_ + ".tile_render('" + std::to_string(row.number(1)) +
                               "'::pg_catalog.regclass, " + schema_ + ".tile(z, x, y))";
    cache_bytes_ = static_cast<uint64_t>(row.number(2));
    grid_ = row.text(3);
    settle_zooms(options, static_cast<int>(row.number(4)), static_cast<int>(row.number(5)));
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
    const auto first = static_cast<int>(row.number(2));
    const auto last = static_cast<int>(row.number(3));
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

Plan Source::plan(Connection& connection) const {
  Plan plan;
  try {
    connection.query("SELECT z, x, y FROM " + schema_ + "._tile_export_plan($1, $2, $3, $4)",
                     {name_, std::to_string(min_zoom_), std::to_string(max_zoom_), box_array()},
                     [&](const Row& row) {
                       plan.add({static_cast<int>(row.number(0)), row.number(1), row.number(2)});
                     });
  } catch (const QueryFailure& failure) {
    if (std::strstr(failure.what(), "maptile.max_tiles") == nullptr) throw;
    throw Failure(
        in_quotes(name_) + " has more tiles " + scope() + " than maptile.max_tiles allows",
        "Lower --max-zoom, give a --bbox, or set PGOPTIONS='-c maptile.max_tiles=0'.");
  }
  return plan;
}

std::string Source::tilejson(Connection& connection) const {
  return connection.value("SELECT " + schema_ + "._tile_export_json($1, $2)::pg_catalog.text",
                          {name_, bbox_ ? "false" : "true"});
}

Metadata Source::metadata(Connection& connection, const std::string& tilejson, int min_zoom,
                          int max_zoom, const std::string& tile_url) const {
  Metadata metadata{};
  const std::vector<std::string> parameters{tilejson, std::to_string(min_zoom),
                                            std::to_string(max_zoom), box_array(), tile_url};
  connection.query("SET LOCAL search_path = pg_catalog");
  connection.query(kFitMetadata, parameters, [&](const Row& row) {
    const Bbox bounds{real(row, 0), real(row, 1), real(row, 2), real(row, 3)};
    metadata = {min_zoom,    max_zoom,    bounds,      row.text(4),
                row.text(5), row.text(6), row.text(7), row.text(8)};
  });
  return metadata;
}

}  // namespace maptile::cli
