#include "core/map/pixel.h"

namespace maptile {
namespace {

constexpr double kMetresPerInch = 0.0254;
constexpr double kMostPixels = INT32_MAX;

double check_size(double size) { return check_range("size", size, 1, kMostPixels); }

double check_window(const char* name, double pixels) {
  if (!(pixels > 0 && pixels <= kMostPixels)) {
    throw_out_of_range(name, pixels, "above 0 and at most " + show(kMostPixels));
  }
  return pixels;
}

// The length of a parallel.
double circumference(double lat) {
  if (!(std::abs(lat) <= kMaxLatitude)) throw_outside("latitude", lat, -90, 90);
  return 2 * kHalfWorldMetres * std::cos(std::min(std::abs(lat), 90.0) * kRadiansPerDegree);
}

// The east side of the image stays; any other x goes into [0, world).
double wrap_pixel(double x, double world) {
  if (x >= 0 && x <= world) return x;
  const double turn = std::fmod(x, world);
  return turn < 0 ? std::min(turn + world, std::nextafter(world, 0)) : turn;
}

// The index of the tile that holds a position from 0 to size * 2^zoom.
int64_t tile_index(double position, int zoom, double size) {
  double index = std::floor(position / size);
  if (std::fma(index, size, -position) > 0) index--;  // the quotient was rounded up to an edge
  return std::min(static_cast<int64_t>(index), tiles_across(zoom) - 1);
}

void check_pixel(Pixel pixel) {
  check_finite("px", pixel.x);
  check_finite("py", pixel.y);
}

}  // namespace

double world_size(double zoom, double size) {
  const int whole = static_cast<int>(check_range("zoom", zoom, 0, kMaxZoom));
  const double tiles = zoom == whole ? static_cast<double>(tiles_across(whole)) : std::exp2(zoom);
  return tiles * check_size(size);
}

Pixel world_pixel(MapPoint p, double zoom, double size) {
  const double unit = world_size(zoom, size) / 0x1p53;
  const MapPoint held = hold_to_map(p);
  return {static_cast<double>(held.x) * unit, static_cast<double>(held.y) * unit};
}

Vertex world_lonlat(Pixel pixel, double zoom, double size) {
  check_pixel(pixel);
  const double world = world_size(zoom, size);
  return {longitude_at(wrap_pixel(pixel.x, world) / world * 0x1p53),
          latitude_at(pixel.y / world * 0x1p53)};
}

Pixel pixel_in_tile(MapPoint p, Tile tile, double size) {
  const MapBox box = map_box(tile);
  MapPoint held = hold_to_map(p);
  if (std::abs(held.x - box.centre().x) > kWorld / 2) held.x = nearest_copy(held.x, box.centre().x);
  const double unit = check_size(size) / static_cast<double>(box.width());
  return {static_cast<double>(held.x - box.min_x) * unit,
          static_cast<double>(held.y - box.min_y) * unit};
}

Vertex lonlat_in_tile(Pixel pixel, Tile tile, double size) {
  check_pixel(pixel);
  return world_lonlat({static_cast<double>(tile.x) + pixel.x / check_size(size),
                       static_cast<double>(tile.y) + pixel.y / size},
                      tile.z, 1);
}

Tile pixel_owner(Pixel pixel, int zoom, double size) {
  check_pixel(pixel);
  const double world = world_size(zoom, size);
  return {zoom, tile_index(wrap_pixel(pixel.x, world), zoom, size),
          tile_index(check_range("py", pixel.y, 0, world), zoom, size)};
}

double resolution(double zoom, double lat, double size) {
  return circumference(lat) / world_size(zoom, size);
}

double zoom_for_resolution(double metres_per_pixel, double lat, double size) {
  const double top = resolution(0, lat, size);
  const double ratio = top / check_positive("resolution", metres_per_pixel);
  return std::isnormal(ratio) ? std::log2(ratio) : std::log2(top) - std::log2(metres_per_pixel);
}

double scale(double zoom, double lat, double dpi, double size) {
  return resolution(zoom, lat, size) * check_window("dpi", dpi) / kMetresPerInch;
}

double zoom_for_scale(double denominator, double lat, double dpi, double size) {
  return zoom_for_resolution(check_positive("scale", denominator), lat, size) +
         (std::log2(check_window("dpi", dpi)) - std::log2(kMetresPerInch));
}

double zoom_to_fit(const MapBox& box, double width, double height, double size) {
  const auto across = static_cast<double>(box.width());
  const auto down = static_cast<double>(hold_to_map(box.high()).y - hold_to_map(box.low()).y);
  const double units_per_pixel =
      std::max(across / check_window("width", width), down / check_window("height", height));
  const double zoom = kWorldBits - std::log2(units_per_pixel * check_size(size));
  return std::clamp<double>(zoom, 0, kMaxZoom);
}

Viewport::Viewport(MapPoint centre, int zoom, double width, double height, double size)
    : zoom_(zoom), size_(size) {
  const Pixel middle = world_pixel(centre, zoom, size);
  origin_ = {middle.x - check_window("width", width) / 2,
             middle.y - check_window("height", height) / 2};
  const auto first = [size](double from) { return static_cast<int64_t>(std::floor(from / size)); };
  const auto end = [size](double to) { return static_cast<int64_t>(std::ceil(to / size)); };
  first_column_ = first(origin_.x);
  first_row_ = std::clamp<int64_t>(first(origin_.y), 0, tiles_across(zoom) - 1);
  columns_ = std::max<int64_t>(end(origin_.x + width) - first_column_, 1);
  rows_ = std::max<int64_t>(std::min(end(origin_.y + height), tiles_across(zoom)) - first_row_, 1);
}

Viewport::Placement Viewport::at(uint64_t index) const {
  const int64_t column = first_column_ + static_cast<int64_t>(index) % columns_;
  const int64_t row = first_row_ + static_cast<int64_t>(index) / columns_;
  return {{zoom_, column & (tiles_across(zoom_) - 1), row},
          {static_cast<double>(column) * size_ - origin_.x,
           static_cast<double>(row) * size_ - origin_.y}};
}

}  // namespace maptile
