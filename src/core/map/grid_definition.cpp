#include "core/map/grid_definition.h"

#include <charconv>

#include "core/base/options.h"

namespace maptile {
namespace {

constexpr size_t kLongestCrsName = 200;
constexpr double kLargestCoordinate = 1e12;
constexpr double kSmallestCell = 1e-15;
constexpr int kQuadtreePixels = 256;
constexpr double kStandardPixelMetres = 0.00028;

[[noreturn]] void refuse(const std::string& reason, const std::string& hint = {}) {
  throw Error(ErrorCode::kOutOfRange, reason, hint);
}

std::string in_capitals(std::string text) {
  for (char& c : text) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return text;
}

std::optional<int32_t> whole_number(std::string_view text) {
  int32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < 0) return std::nullopt;
  return value;
}

// An object's members, with its name for messages.
class Members {
 public:
  Members(const Json& object, std::string name) : object_(object), name_(std::move(name)) {
    if (object.kind != Json::Kind::kObject)
      refuse(name_ + " must be a JSON object, not " + show(object));
  }

  const Json& any(const char* key) const {
    const Json* const value = object_.find(key);
    if (value != nullptr) return *value;
    refuse(name_ + " has no " + quote(key),
           object_.find("supportedCRS") != nullptr
               ? "This looks like version 1.0 of the standard: use the JSON of version 2.0."
               : "");
  }

  double number(const char* key, double least, double most) const {
    const Json& value = any(key);
    if (value.kind != Json::Kind::kNumber || !(value.number >= least && value.number <= most))
      refuse_value(key, "a number between " + show(least) + " and " + show(most));
    return value.number;
  }

  int64_t count(const char* key, int64_t most) const {
    const double value = number(key, 1, static_cast<double>(most));
    if (value != std::floor(value)) refuse_value(key, "a whole number");
    return static_cast<int64_t>(value);
  }

  const std::vector<Json>& pair(const char* key, Json::Kind kind, const char* expected) const {
    const Json& value = any(key);
    if (value.kind != Json::Kind::kArray || value.items.size() != 2 ||
        value.items[0].kind != kind || value.items[1].kind != kind) {
      refuse(quote(key) + " of " + name_ + " must be an array of two " + expected);
    }
    return value.items;
  }

  [[noreturn]] void refuse_value(const char* key, const std::string& expected) const {
    refuse(quote(key) + " of " + name_ + " must be " + expected + ", not " + show(any(key)));
  }

 private:
  const Json& object_;
  std::string name_;
};

// From EPSG:2056, urn:ogc:def:crs:EPSG::2056 or http://www.opengis.net/def/crs/EPSG/0/2056.
GridCrs read_crs(const Members& grid, const FindGridCrs& find_crs) {
  const Json* name = &grid.any("crs");
  if (const Json* const uri = name->find("uri")) name = uri;
  const char* const expected = "a URI, a URN or a code such as \"EPSG:3035\"";
  if (name->kind != Json::Kind::kString || name->text.size() > kLongestCrsName)
    grid.refuse_value("crs", expected);

  std::vector<std::string> words(1);
  for (const char c : in_capitals(name->text)) {
    if (c == ':' || c == '/') {
      words.emplace_back();
    } else if (c != '[' && c != ']' && c != ' ') {
      words.back() += c;
    }
  }
  const auto marker = std::find(words.begin(), words.end(), "CRS");
  const auto authority = words.size() == 2 ? words.begin() : marker + (marker != words.end());
  if (words.end() - authority < 2 || words.end() - authority > 3)
    grid.refuse_value("crs", expected);

  if ((*authority == "OGC" && words.back() == "CRS84") ||
      (*authority == "CRS" && words.back() == "84")) {
    return {find_crs("EPSG", 4326).system, {"Lon", "Lat"}, false};
  }
  const std::optional<int32_t> code = whole_number(words.back());
  if (!code) refuse("crs " + quote(name->text) + " is unknown: its code must be a number");
  return find_crs(*authority, *code);
}

// Some authorities call the northing X, so their own names count before the usual meaning.
bool is_north_first(const Members& grid, const GridCrs& crs) {
  const std::string first =
      in_capitals(grid.pair("orderedAxes", Json::Kind::kString, "strings")[0].text);
  if (first == in_capitals(crs.axes[0])) return crs.north_first;
  if (first == in_capitals(crs.axes[1])) return !crs.north_first;
  const auto starts = [&](const char* prefix) { return first.rfind(prefix, 0) == 0; };
  if (starts("N") || starts("Y") || starts("LAT")) return true;
  if (starts("E") || starts("X") || starts("LON")) return false;
  refuse("axis " + quote(first) + " is unknown: must be E, N, X, Y, Lon or Lat");
}

MatrixLayout read_layout(const Json& matrix, int position, bool north_first) {
  const std::string name = "tileMatrices[" + std::to_string(position) + "]";
  const Members members(matrix, name);
  const Json* const widths = matrix.find("variableMatrixWidths");
  if (widths != nullptr && !widths->items.empty())
    refuse(name + " has \"variableMatrixWidths\": rows of varying width are not supported");

  const Json& id = members.any("id");
  const auto level = whole_number(id.kind == Json::Kind::kString ? id.text : show(id));
  const auto& pair = members.pair("pointOfOrigin", Json::Kind::kNumber, "numbers");
  for (const Json& value : pair)
    check_range("pointOfOrigin", value.number, -kLargestCoordinate, kLargestCoordinate);
  const Json* const corner = matrix.find("cornerOfOrigin");
  if (corner != nullptr && corner->text != "topLeft" && corner->text != "bottomLeft")
    members.refuse_value("cornerOfOrigin", R"("topLeft" or "bottomLeft")");

  return {level && *level < 100 ? *level : -1,
          {pair[north_first ? 1 : 0].number, pair[north_first ? 0 : 1].number},
          corner != nullptr && corner->text == "bottomLeft",
          members.number("cellSize", kSmallestCell, kLargestCoordinate),
          {static_cast<int>(members.count("tileWidth", kMostTilePixels)),
           static_cast<int>(members.count("tileHeight", kMostTilePixels))},
          {members.count("matrixWidth", tiles_across(kMaxZoom)),
           members.count("matrixHeight", tiles_across(kMaxZoom))}};
}

void number_levels(std::vector<MatrixLayout>& layouts) {
  std::vector<int> levels(layouts.size());
  for (size_t i = 0; i < layouts.size(); i++) levels[i] = layouts[i].level;
  std::sort(levels.begin(), levels.end());
  if (levels[0] < 0) {
    for (size_t i = 0; i < layouts.size(); i++) layouts[i].level = static_cast<int>(i);
  } else if (const auto twin = std::adjacent_find(levels.begin(), levels.end());
             twin != levels.end()) {
    refuse("two tile matrices have the id " + std::to_string(*twin));
  }
  std::sort(layouts.begin(), layouts.end(),
            [](const auto& a, const auto& b) { return a.level < b.level; });
}

}  // namespace

TileGrid parse_grid(const Json& definition, const FindGridCrs& find_crs) {
  const Members grid(definition, "the grid's definition");
  const Json& matrices = grid.any("tileMatrices");
  if (matrices.kind != Json::Kind::kArray || matrices.items.empty())
    refuse("\"tileMatrices\" must be an array of one level or more");
  if (matrices.items.size() > kMostGridLevels) {
    throw Error(ErrorCode::kPastLimit, "the grid has " + std::to_string(matrices.items.size()) +
                                           " levels, and the limit is " +
                                           std::to_string(kMostGridLevels));
  }

  const GridCrs crs = read_crs(grid, find_crs);
  const bool north_first =
      definition.find("orderedAxes") != nullptr ? is_north_first(grid, crs) : crs.north_first;
  std::vector<MatrixLayout> layouts;
  for (const Json& matrix : matrices.items)
    layouts.push_back(read_layout(matrix, static_cast<int>(layouts.size()), north_first));
  number_levels(layouts);
  return {crs.system, layouts};
}

Json define_quadtree(const std::string& crs_name, const GridCrs& crs, Vertex north_west,
                     double side, int max_zoom) {
  check_range("west", north_west.x, -kLargestCoordinate, kLargestCoordinate);
  check_range("north", north_west.y, -kLargestCoordinate, kLargestCoordinate);
  check_range("side", check_positive("side", side), 0, kLargestCoordinate);
  check_range("max_zoom", max_zoom, 0, kMaxZoom);
  const auto in_order = [&](const Json& east, const Json& north) {
    return crs.north_first ? json_array({north, east}) : json_array({east, north});
  };

  Json matrices = json_array();
  for (int zoom = 0; zoom <= max_zoom; zoom++) {
    const double cell = std::ldexp(side / kQuadtreePixels, -zoom);
    Json& matrix = matrices.items.emplace_back(json_object());
    set_member(matrix, "id", json_of(std::to_string(zoom)));
    set_member(matrix, "scaleDenominator",
               json_of(cell * crs.system.metres_per_unit / kStandardPixelMetres));
    set_member(matrix, "cellSize", json_of(cell));
    set_member(matrix, "pointOfOrigin", in_order(json_of(north_west.x), json_of(north_west.y)));
    for (const char* key : {"tileWidth", "tileHeight"})
      set_member(matrix, key, json_of(kQuadtreePixels));
    for (const char* key : {"matrixWidth", "matrixHeight"})
      set_member(matrix, key, json_of(std::ldexp(1, zoom)));
  }
  Json grid = json_object();
  set_member(grid, "crs", json_of(crs_name));
  set_member(grid, "orderedAxes", in_order(json_of("E"), json_of("N")));
  set_member(grid, "tileMatrices", std::move(matrices));
  return grid;
}

}  // namespace maptile
