#include "core/map/grid_definition.h"

#include <charconv>
#include <utility>

#include "core/base/ascii.h"
#include "core/base/options.h"
#include "core/map/crs_name.h"

namespace maptile {
namespace {

constexpr size_t kLongestCrsName = 200;
constexpr double kLargestCoordinate = 1e12;
constexpr double kSmallestCell = 1e-15;
constexpr double kSmallestScale = 1e-6;
constexpr double kLargestScale = 1e12;
constexpr double kLongestLinearUnit = 10000;  // in metres; a degree and a grad are longer
constexpr int kQuadtreePixels = 256;
constexpr double kStandardPixelMetres = 0.00028;

[[noreturn]] void refuse(const std::string& reason, const std::string& hint = {}) {
  throw Error(ErrorCode::kOutOfRange, reason, hint);
}

// Definitions that were converted from WMTS's XML have their numbers in strings.
std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<double> number_in(const Json& value) {
  if (value.kind == Json::Kind::kNumber) return value.number;
  return value.kind == Json::Kind::kString ? parse_number(value.text) : std::nullopt;
}

// A position's coordinates in the order in which they are written.
using Position = std::array<double, 2>;

// From an array of two numbers, or a string that has them with a space between.
std::optional<Position> position_in(const Json* value) {
  if (value == nullptr) return std::nullopt;
  std::array<std::optional<double>, 2> numbers;
  const std::string_view text = trimmed(value->text);
  if (value->kind == Json::Kind::kArray && value->items.size() == 2) {
    numbers = {number_in(value->items[0]), number_in(value->items[1])};
  } else if (const size_t space = text.find(' '); space != std::string_view::npos) {
    numbers = {parse_number(text.substr(0, space)), parse_number(text.substr(space))};
  }
  const auto [first, second] = numbers;
  return first && second ? std::optional(Position{*first, *second}) : std::nullopt;
}

// An object's members, with its name for messages.
class Members {
 public:
  Members(const Json& object, std::string name) : object_(object), name_(std::move(name)) {
    if (object.kind != Json::Kind::kObject)
      refuse(name_ + " must be a JSON object, not " + show(object));
  }

  const std::string& name() const { return name_; }
  const Json* find(const char* key) const { return object_.find(key); }

  // A member's key in version 2.0, unless the object has it only under its key in version 1.0.
  const char* key_of(const char* modern, const char* older) const {
    return find(modern) == nullptr && find(older) != nullptr ? older : modern;
  }

  const Json& any(const char* key) const {
    const Json* const value = find(key);
    if (value == nullptr) refuse(name_ + " has no " + quote(key));
    return *value;
  }

  double number(const char* key, double least, double most) const {
    const std::optional<double> value = number_in(any(key));
    if (!value || !(*value >= least && *value <= most))
      refuse_value(key, "a number between " + show(least) + " and " + show(most));
    return *value;
  }

  int64_t count(const char* key, int64_t most) const {
    const double value = number(key, 1, static_cast<double>(most));
    if (value != std::floor(value)) refuse_value(key, "a whole number");
    return static_cast<int64_t>(value);
  }

  Position position(const char* key) const {
    const std::optional<Position> value = position_in(&any(key));
    if (!value) refuse(quote(key) + " of " + name_ + " must be an array of two numbers");
    for (const double coordinate : *value)
      check_range(key, coordinate, -kLargestCoordinate, kLargestCoordinate);
    return *value;
  }

  [[noreturn]] void refuse_value(const char* key, const std::string& expected) const {
    refuse(quote(key) + " of " + name_ + " must be " + expected + ", not " + show(any(key)));
  }

 private:
  const Json& object_;
  std::string name_;
};

std::optional<CrsName> crs_name_in(const Json& value) {
  const Json* const uri = value.find("uri");
  const std::string& text = uri != nullptr ? uri->text : value.text;
  return text.size() <= kLongestCrsName ? parse_crs_name(text) : std::nullopt;
}

GridCrs read_crs(const Members& grid, const FindGridCrs& find_crs) {
  const char* const key = grid.key_of("crs", "supportedCRS");
  const std::optional<CrsName> name = crs_name_in(grid.any(key));
  if (!name) grid.refuse_value(key, "a URI, a URN or a code such as \"EPSG:3035\"");
  GridCrs crs = find_crs(name->authority, name->code);
  if (name->is_east_first && std::exchange(crs.north_first, false))
    std::swap(crs.axes[0], crs.axes[1]);
  return crs;
}

// Some authorities call the northing X, so their own names count before the usual meaning.
bool are_axes_north_first(const Json& axes, const GridCrs& crs) {
  const auto is_string = [](const Json& item) { return item.kind == Json::Kind::kString; };
  if (axes.kind != Json::Kind::kArray || axes.items.size() != 2 ||
      !std::all_of(axes.items.begin(), axes.items.end(), is_string)) {
    refuse("\"orderedAxes\" of the grid's definition must be an array of two strings");
  }
  const std::string first = in_capitals(axes.items[0].text);
  if (first == in_capitals(crs.axes[0])) return crs.north_first;
  if (first == in_capitals(crs.axes[1])) return !crs.north_first;
  const auto starts = [&](const char* prefix) { return first.rfind(prefix, 0) == 0; };
  if (starts("N") || starts("Y") || starts("LAT")) return true;
  if (starts("E") || starts("X") || starts("LON")) return false;
  refuse("axis " + quote(first) + " is unknown: must be E, N, X, Y, Lon or Lat");
}

// Nothing unless the grid has a bounding box of version 1.0 in its own system.
std::optional<Position> centre_of_bounding_box(const Members& grid) {
  const Json* const box = grid.find("boundingBox");
  if (box == nullptr) return std::nullopt;
  if (const Json* const crs = box->find("crs")) {
    const auto of_box = crs_name_in(*crs);
    const auto of_grid = crs_name_in(grid.any(grid.key_of("crs", "supportedCRS")));
    if (!of_box || !of_grid || of_box->code != of_grid->code ||
        of_box->is_east_first != of_grid->is_east_first) {
      return std::nullopt;
    }
  }
  const std::optional<Position> low = position_in(box->find("lowerCorner"));
  const std::optional<Position> high = position_in(box->find("upperCorner"));
  if (!low || !high) return std::nullopt;
  return Position{((*low)[0] + (*high)[0]) / 2, ((*low)[1] + (*high)[1]) / 2};
}

// Version 1.0 cannot state the order of its axes. That should be the system's own, but many files
// put east first regardless. So the order is taken from the numbers where only one can be meant.
bool is_north_first(const Members& grid, const Json& first_matrix, const GridCrs& crs) {
  if (const Json* const axes = grid.find("orderedAxes")) return are_axes_north_first(*axes, crs);
  const std::optional<Position> corner = position_in(first_matrix.find("topLeftCorner"));
  if (!corner || first_matrix.find("pointOfOrigin") != nullptr) return crs.north_first;

  // The top left corner is west and north of the middle of the bounding box.
  if (const std::optional<Position> centre = centre_of_bounding_box(grid)) {
    const bool is_first_greater = (*corner)[0] > (*centre)[0];
    if (is_first_greater != ((*corner)[1] > (*centre)[1])) return is_first_greater;
  }

  // A grid of angles does not have its top at the South Pole, or beyond it.
  const bool has_angles = crs.system.metres_per_unit > kLongestLinearUnit;
  const double top = (*corner)[crs.north_first ? 0 : 1];
  return has_angles && top <= -90 ? !crs.north_first : crs.north_first;
}

// A scale stands for pixels of 0.28 mm. It was worked out from a cell size and then rounded, so a
// result that is all but a short decimal, such as 0.703125 degrees, is taken to be that decimal.
double cell_size_at_scale(double denominator, const GridSystem& system) {
  const double size = denominator * kStandardPixelMetres / system.metres_per_unit;
  std::array<char, 32> digits{};
  const char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), size,
                                        std::chars_format::scientific, 9)
                              .ptr;
  double rounded = size;
  std::from_chars(digits.data(), end, rounded);
  return std::abs(rounded - size) < 1e-13 * size ? rounded : size;
}

double read_cell_size(const Members& matrix, const GridSystem& system) {
  const bool has_scale =
      matrix.find("scaleDenominator") != nullptr || matrix.find("topLeftCorner") != nullptr;
  if (matrix.find("cellSize") != nullptr || !has_scale)
    return matrix.number("cellSize", kSmallestCell, kLargestCoordinate);
  return cell_size_at_scale(matrix.number("scaleDenominator", kSmallestScale, kLargestScale),
                            system);
}

MatrixLayout read_layout(const Members& matrix, const GridSystem& system, bool north_first) {
  const char* const widths = matrix.key_of("variableMatrixWidths", "variableMatrixWidth");
  if (matrix.find(widths) != nullptr && !matrix.any(widths).items.empty())
    refuse(matrix.name() + " has " + quote(widths) + ": rows of varying width are not supported");

  const Json& id = matrix.any(matrix.key_of("id", "identifier"));
  const auto level = whole_number(id.kind == Json::Kind::kString ? id.text : show(id));
  const Position origin = matrix.position(matrix.key_of("pointOfOrigin", "topLeftCorner"));
  const Json* const corner = matrix.find("cornerOfOrigin");
  if (corner != nullptr && corner->text != "topLeft" && corner->text != "bottomLeft")
    matrix.refuse_value("cornerOfOrigin", R"("topLeft" or "bottomLeft")");

  return {level && *level < 100 ? *level : -1,
          {origin[north_first ? 1 : 0], origin[north_first ? 0 : 1]},
          corner != nullptr && corner->text == "bottomLeft",
          read_cell_size(matrix, system),
          {static_cast<int>(matrix.count("tileWidth", kMostTilePixels)),
           static_cast<int>(matrix.count("tileHeight", kMostTilePixels))},
          {matrix.count("matrixWidth", tiles_across(kMaxZoom)),
           matrix.count("matrixHeight", tiles_across(kMaxZoom))}};
}

// Some files of version 1.0, such as GDAL's for APSTILE, give every level the same identifier.
void number_levels(std::vector<MatrixLayout>& layouts, bool is_version_1) {
  std::vector<int> levels(layouts.size());
  for (size_t i = 0; i < layouts.size(); i++) levels[i] = layouts[i].level;
  std::sort(levels.begin(), levels.end());
  if (levels[0] < 0 || (is_version_1 && levels.size() > 1 && levels[0] == levels.back())) {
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
  const char* const key = grid.key_of("tileMatrices", "tileMatrix");
  const Json& matrices = grid.any(key);
  if (matrices.kind != Json::Kind::kArray || matrices.items.empty())
    refuse(quote(key) + " must be an array of one level or more");
  if (matrices.items.size() > kMostGridLevels) {
    throw Error(ErrorCode::kPastLimit, "the grid has " + std::to_string(matrices.items.size()) +
                                           " levels, and the limit is " +
                                           std::to_string(kMostGridLevels));
  }

  const GridCrs crs = read_crs(grid, find_crs);
  const bool north_first = is_north_first(grid, matrices.items[0], crs);
  std::vector<MatrixLayout> layouts;
  for (const Json& item : matrices.items) {
    const Members matrix(item, std::string(key) + "[" + std::to_string(layouts.size()) + "]");
    layouts.push_back(read_layout(matrix, crs.system, north_first));
  }
  number_levels(layouts, grid.find("tileMatrices") == nullptr);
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
