#include "cli/gdal_grid.h"

#include "core/base/error.h"

namespace maptile::cli {
namespace {

// The part of a tile's side by which GDAL may misplace it. A unit is usually 1/4096.
constexpr double kTolerance = 1e-4;

// The only kind of grid that GDAL knows: square tiles that count from the top left, and halve.
struct Quadtree {
  Vertex origin;
  double first_side;  // at zoom 0

  double side(int zoom) const { return std::ldexp(first_side, -zoom); }

  bool places(int zoom, Point<int64_t> tile, const Bounds& box) const {
    const double size = side(zoom);
    const Vertex corner{origin.x + static_cast<double>(tile.x) * size,
                        origin.y - static_cast<double>(tile.y) * size};
    return distance({corner.x, corner.y - size}, box.low()) < kTolerance * size &&
           distance({corner.x + size, corner.y}, box.high()) < kTolerance * size;
  }

  // The column and row of a point, with their fractions.
  Vertex tile_at(int zoom, Vertex p) const {
    return {(p.x - origin.x) / side(zoom), (origin.y - p.y) / side(zoom)};
  }
};

// What the server knows of a grid.
class Grid {
 public:
  Grid(Connection& connection, const std::string& schema, std::string name)
      : connection_(connection),
        name_(std::move(name)),
        postgis_(connection.value("SELECT extnamespace::pg_catalog.regnamespace::pg_catalog.text "
                                  "FROM pg_catalog.pg_extension "
                                  "WHERE extname OPERATOR(pg_catalog.=) 'postgis'")),
        envelope_(
            schema +
            ".tile_grid_envelope($1::integer, $2::integer, $3::integer, $4::pg_catalog.text)") {}

  Bounds envelope(int zoom, Point<int64_t> tile) const {
    return extent_of("SELECT " + envelope_, parameters(zoom, tile));
  }

  std::string srid(int zoom) const {
    return connection_.value("SELECT " + postgis_ + ".st_srid(" + envelope_ + ")::pg_catalog.text",
                             parameters(zoom, {0, 0}));
  }

  // A code that GDAL can look up, or else the definition itself. People number their own systems
  // from 900000 on, and often call them EPSG's all the same.
  std::string crs(const std::string& srid) const {
    std::string text;
    connection_.query("SELECT pg_catalog.upper(auth_name), auth_srid, srtext, proj4text FROM " +
                          postgis_ +
                          ".spatial_ref_sys WHERE srid OPERATOR(pg_catalog.=) $1::integer",
                      {srid}, [&](const Row& row) {
                        const bool is_known = (row.bytes(0) == "EPSG" || row.bytes(0) == "ESRI") &&
                                              row.number(1) > 0 && row.number(1) < 900000;
                        text = is_known ? row.text(0) + ":" + std::to_string(row.number(1))
                                        : row.text(row.bytes(2).empty() ? 3 : 2);
                      });
    return text;
  }

  // The extent in an SRID of points given in degrees. It is empty if one has no place there.
  Bounds project(const std::vector<Vertex>& points, const std::string& srid) const {
    std::string text;
    for (const Vertex p : points) text += (text.empty() ? "" : ",") + show(p.x) + " " + show(p.y);
    connection_.query("SAVEPOINT projecting");
    try {
      return extent_of(
          "SELECT " + postgis_ + ".st_transform($1::" + postgis_ + ".geometry, $2::integer)",
          {"SRID=4326;MULTIPOINT(" + text + ")", srid});
    } catch (const QueryFailure&) {
      connection_.query("ROLLBACK TO projecting");
      return {};
    }
  }

 private:
  std::vector<std::string> parameters(int zoom, Point<int64_t> tile) const {
    return {std::to_string(zoom), std::to_string(tile.x), std::to_string(tile.y), name_};
  }

  Bounds extent_of(const std::string& query, const std::vector<std::string>& values) const {
    std::string sides;
    for (const char* side : {"xmin", "ymin", "xmax", "ymax"})
      sides += (sides.empty() ? "" : ", ") + postgis_ + ".st_" + side + "(shape::" + postgis_ +
               ".box3d)";
    Bounds box;
    connection_.query("SELECT " + sides + " FROM (" + query + ") given (shape)", values,
                      [&](const Row& row) {
                        box = {row.real(0), row.real(1), row.real(2), row.real(3)};
                      });
    return box;
  }

  Connection& connection_;
  std::string name_;
  std::string postgis_;   // its schema, quoted
  std::string envelope_;  // SQL for the tile that parameters() names
};

std::vector<Vertex> points_all_over(const Bbox& box) {
  constexpr int kSteps = 32;
  std::vector<Vertex> points;
  for (int i = 0; i <= kSteps; i++) {
    for (int j = 0; j <= kSteps; j++) {
      points.push_back({box.west + (box.east - box.west) * i / kSteps,
                        box.south + (box.north - box.south) * j / kSteps});
    }
  }
  return points;
}

// GDAL projects just two corners of the bounds, and reads only the tiles between them. Where the
// meridians slant, as they do round a pole, that can be few of the tiles or none.
bool bounds_mislead(const Grid& grid, const std::string& srid, const Quadtree& tree,
                    const TileRanges& ranges, const Bbox& bounds) {
  const Bounds south_west = grid.project({{bounds.west, bounds.south}}, srid);
  const Bounds north_east = grid.project({{bounds.east, bounds.north}}, srid);
  const Bounds whole = grid.project(points_all_over(bounds), srid);
  if (whole.empty() || south_west.min_x >= north_east.max_x || south_west.min_y >= north_east.max_y)
    return true;
  return std::any_of(ranges.begin(), ranges.end(), [&](const auto& entry) {
    const auto tiles_under = [&](Vertex low, Vertex high) {
      const Bounds span =
          Bounds::around(tree.tile_at(entry.first, low), tree.tile_at(entry.first, high));
      const auto held = [](double place, int64_t first, int64_t last) {
        return std::clamp(std::floor(place), static_cast<double>(first), static_cast<double>(last));
      };
      const Box<int64_t>& range = entry.second;
      return Bounds{held(span.min_x, range.min_x, range.max_x + 1),
                    held(span.min_y, range.min_y, range.max_y + 1),
                    held(span.max_x, range.min_x - 1, range.max_x),
                    held(span.max_y, range.min_y - 1, range.max_y)};
    };
    return !tiles_under(south_west.low(), north_east.high())
                .holds(tiles_under(whole.low(), whole.high()));
  });
}

}  // namespace

void describe_grid(Connection& connection, const std::string& schema, const TileRanges& ranges,
                   Metadata& metadata) {
  const Grid grid(connection, schema, metadata.grid);

  // Where the zooms disagree, the last is the one worth reading. Its far tile gives the side with
  // less rounding than the first does.
  const auto& [last_zoom, last_range] = *ranges.rbegin();
  const Bounds first = grid.envelope(last_zoom, {0, 0});
  const double width = grid.envelope(last_zoom, last_range.high()).max_x - first.min_x;
  const Quadtree tree{{first.min_x, first.max_y},
                      std::ldexp(width / static_cast<double>(last_range.max_x + 1), last_zoom)};

  TileRanges placed;
  std::string misplaced;
  Point<int64_t> size{1, 1};  // how many tiles of zoom 0 reach over all that are placed
  for (const auto& [zoom, range] : ranges) {
    if (tree.places(zoom, range.low(), grid.envelope(zoom, range.low())) &&
        tree.places(zoom, range.high(), grid.envelope(zoom, range.high()))) {
      placed[zoom] = range;
      size = {std::max(size.x, (range.max_x >> zoom) + 1),
              std::max(size.y, (range.max_y >> zoom) + 1)};
    } else {
      misplaced += (misplaced.empty() ? "" : ", ") + std::to_string(zoom);
    }
  }
  if (!misplaced.empty()) {
    warn("GDAL will misplace these zooms of grid " + metadata.grid + ": " + misplaced,
         "It knows only square tiles that count from the top left and halve at each zoom.");
  }
  if (placed.empty()) return;
  if (size != Point<int64_t>{1, 1}) {
    warn("GDAL before 3.10.2 will skip or misplace tiles of grid " + metadata.grid,
         "It knows only grids that have one tile at zoom 0.");
  }

  const std::string srid = grid.srid(last_zoom);
  Json& keys = metadata.gdal_keys;
  set_member(keys, "crs", json_of(grid.crs(srid)));
  set_member(keys, "tile_origin_upper_left_x", json_of(tree.origin.x));
  set_member(keys, "tile_origin_upper_left_y", json_of(tree.origin.y));
  set_member(keys, "tile_dimension_zoom_0", json_of(tree.first_side));
  set_member(keys, "tile_matrix_width_zoom_0", json_of(static_cast<double>(size.x)));
  set_member(keys, "tile_matrix_height_zoom_0", json_of(static_cast<double>(size.y)));
  metadata.bounds_mislead = bounds_mislead(grid, srid, tree, placed, metadata.bounds);
}

}  // namespace maptile::cli
