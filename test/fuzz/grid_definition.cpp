#include "core/map/grid_definition.h"

#include "fuzz/json_input.h"
#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

Json number(double value) { return {Json::Kind::kNumber, value, {}, {}, {}}; }
Json text(const std::string& value) { return {Json::Kind::kString, 0, value, {}, {}}; }
Json array(const std::vector<Json>& items) { return {Json::Kind::kArray, 0, {}, items, {}}; }

Json good_definition(std::string_view& input) {
  const unsigned shape = take_byte(input);
  const double cell = 180.0 / 256 * std::pow(3, take_byte(input) % 32 - 16.0);
  std::vector<Json> levels;
  for (unsigned z = 0; z <= shape % 4; z++) {
    levels.push_back(
        {Json::Kind::kObject,
         0,
         {},
         {text(std::to_string(z)), number(cell / (1 << z)), array({number(-180), number(90)}),
          text(shape / 4 % 2 == 0 ? "topLeft" : "bottomLeft"), number(256), number(256),
          number(2 << z), number((1 + shape / 8) << z)},
         {"id", "cellSize", "pointOfOrigin", "cornerOfOrigin", "tileWidth", "tileHeight",
          "matrixWidth", "matrixHeight"}});
  }
  return {Json::Kind::kObject,
          0,
          {},
          {text("urn:ogc:def:crs:EPSG::4326"), array({text("Lon"), text("Lat")}), array(levels)},
          {"crs", "orderedAxes", "tileMatrices"}};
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
  static const Words kWords{"uri", "EPSG:1", "crs:84",     "crs/",
                            "7",   "N",      "bottomLeft", "variableMatrixWidths"};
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

const Registered kGrid{{"grid", check_definition}};

}  // namespace
}  // namespace maptile::fuzz
