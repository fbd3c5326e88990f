// Pixels and scale. Every function checks the numbers that it is given.
#pragma once

#include <cstdint>

#include "core/map/mercator.h"

namespace maptile {

using Pixel = Point<double>;

// The world's side in pixels.
double world_size(double zoom, double size);

Pixel world_pixel(MapPoint p, double zoom, double size);
Vertex world_lonlat(Pixel pixel, double zoom, double size);

// The same within one tile's image, for the nearest copy of the world.
Pixel pixel_in_tile(MapPoint p, Tile tile, double size);
Vertex lonlat_in_tile(Pixel pixel, Tile tile, double size);

Tile pixel_owner(Pixel pixel, int zoom, double size);

// Ground metres per pixel, and its inverse.
double resolution(double zoom, double lat, double size);
double zoom_for_resolution(double metres_per_pixel, double lat, double size);

// The scale denominator, and its inverse.
double scale(double zoom, double lat, double dpi, double size);
double zoom_for_scale(double denominator, double lat, double dpi, double size);

// The greatest zoom, 0 to 31, at which the part of a box that is on the map fits a window.
double zoom_to_fit(const MapBox& box, double width, double height, double size);

// The tiles of a window, row by row.
class Viewport {
 public:
  struct Placement {
    Tile tile;
    Pixel corner;
  };

  Viewport(MapPoint centre, int zoom, double width, double height, double size);

  uint64_t count() const { return static_cast<uint64_t>(columns_ * rows_); }
  Placement at(uint64_t index) const;

 private:
  int zoom_;
  double size_;
  Pixel origin_{};
  int64_t first_column_;
  int64_t first_row_;
  int64_t columns_;
  int64_t rows_;
};

}  // namespace maptile
