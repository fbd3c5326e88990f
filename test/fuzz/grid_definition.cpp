#include "core/map/grid_definition.h"

#include "core/map/crs_name.h"
#include "fuzz/json_input.h"
#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

Json pair_of(double first, double second) { return json_array({json_of(first), json_of(second)}); }

Json good_level(bool is_version_1, unsigned shape, double cell, unsigned z) {
  Json level = json_object();
  set_member(level, is_version_1 ? "identifier" : "id", json_of(std::to_string(z)));
  if (is_version_1) {
    set_member(level, "scaleDenominator", json_of(show(cell / (1 << z) * 111319 / 0.00028)));
    set_member(level, "topLeftCorner", shape / 4 % 2 == 0 ? pair_of(-180, 90) : json_of("90 -180"));
  } else {
    set_member(level, "cellSize", json_of(cell / (1 << z)));
    set_member(level, "pointOfOrigin", pair_of(-180, 90));
    set_member(level, "cornerOfOrigin", json_of(shape / 4 % 2 == 0 ? "topLeft" : "bottomLeft"));
  }
  for (const char* key : {"tileWidth", "tileHeight"}) set_member(level, key, json_of(256));
  set_member(level, "matrixWidth", json_of(2 << z));
  set_member(level, "matrixHeight", json_of((1 + shape / 8) << z));
  return level;
}

Json good_definition(std::string_view& input) {
  const unsigned shape = take_byte(input);
  const unsigned form = take_byte(input);
  const double cell = 180.0 / 256 * std::pow(3, form % 32 - 16.0);
  const bool is_version_1 = form / 32 % 2 != 0;
  Json levels = json_array();
  for (unsigned z = 0; z <= shape % 4; z++)
    levels.items.push_back(good_level(is_version_1, shape, cell, z));

  Json grid = json_object();
  set_member(grid, is_version_1 ? "supportedCRS" : "crs", json_of("urn:ogc:def:crs:EPSG::4326"));
  if (is_version_1) {
    Json box = json_object();
    set_member(box, "crs", json_of("EPSG:4326"));
    set_member(box, "lowerCorner", pair_of(-90, -180));
    set_member(box, "upperCorner", pair_of(90, 180));
    set_member(grid, "boundingBox", std::move(box));
  } else {
    set_member(grid, "orderedAxes", json_array({json_of("Lon"), json_of("Lat")}));
  }
  set_member(grid, is_version_1 ? "tileMatrix" : "tileMatrices", std::move(levels));
  return grid;
}

void check_tile(const TileMatrix& matrix, int64_t column, int64_t row) {
  const Tile tile = matrix.embed(column, row);
  const Point<int32_t> numbers{static_cast<int32_t>(column), static_cast<int32_t>(row)};
  require(matrix.column_and_row(tile) == numbers, "a tile keeps its numbers");
  const Bounds box = matrix.bounds(tile, 0);
  require(matrix.reach().holds(box), "a tile is within reach");
  require(matrix.owner(matrix.project({box.min_x, box.max_y})) == tile,
          "a tile owns its north-west corner");
  const Vertex last{std::nextafter(box.max_x, box.min_x), std::nextafter(box.min_y, box.max_y)};
  require(matrix.owner(matrix.project(last)) == tile, "and all before its other edges");
}

void check_definition(std::string_view input) {
  static const Words kWords{"uri",
                            "EPSG:1",
                            "crs:84",
                            "crs/",
                            "7",
                            "N",
                            "bottomLeft",
                            "variableMatrixWidths",
                            "variableMatrixWidth",
                            "cellSize",
                            "topLeftCorner",
                            "nan",
                            "1e999 0",
                            "a:crs:b:6.1:3:9",
                            "epsg.xml#1",
                            "CRS84"};
  Json definition = good_definition(input);
  if (!input.empty()) damage_json(definition, input, kWords);
  const TileGrid grid = parse_grid(definition, [](const std::string& /*authority*/, int32_t code) {
    return GridCrs{{code, 111319, 360}, {"Lat", "Lon"}, true};
  });
  for (const TileMatrix& matrix : grid.matrices()) {
    const MatrixLayout& layout = matrix.layout();
    require(&grid.matrix(layout.level) == &matrix, "a level is found");
    require(matrix.zoom() <= kMaxZoom, "a level is on the map");
    require(!grid.halves() || matrix.map_width() == grid.matrices()[0].map_width(),
            "levels that halve share a map");
    check_tile(matrix, 0, 0);
    check_tile(matrix, layout.tiles.x / 3, layout.tiles.y / 3);
    check_tile(matrix, layout.tiles.x - 1, layout.tiles.y - 1);
  }
}

void check_crs_name(std::string_view input) {
  const std::optional<CrsName> name = parse_crs_name(input);
  if (!name || name->authority == "OGC" || name->authority == "CRS") return;
  const std::optional<CrsName> again =
      parse_crs_name("urn:ogc:def:crs:" + name->authority + "::" + std::to_string(name->code));
  require(again && again->code == name->code, "a name means the same as a URN");
}

const Registered kGrid{{"grid", check_definition}};
const Registered kCrsName{{"crs",
                           check_crs_name,
                           {"urn:ogc:def:crs:EPSG:6.18:3:3857", "urn:ogc:def:crs:OGC:1.3:CRS84",
                            "http://www.opengis.net/gml/srs/epsg.xml#4326"}}};

}  // namespace
}  // namespace maptile::fuzz
