// PostGIS's stored form, versions 1 and 2, as liblwgeom/gserialized.txt describes it. PostGIS
// installs no headers, and reading its bytes in place is what makes us fast.
//
// Every function takes a value without its varlena header, at any alignment, and checks each count
// against the bytes that remain. What cannot be read is a NoPlace.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "core/geometry/geometry.h"

namespace maptile::gserialized {

constexpr int kMaxNesting = 200;

// Enough of a value to hold its header and its box.
constexpr size_t kHeaderSize = 4 + 8 + 32;

// PostGIS boxes an arc by its ends alone if it is small or nearly straight. So a curve may reach
// this far past its stored box, in its own units, and an index must be searched that much wider.
constexpr double kArcOvershoot = 1e-4;

struct Header {
  int32_t srid;
  bool geodetic;
  std::optional<Bounds> box;  // of a geometry that stores one, rounded outwards to floats
};

Header read_header(std::string_view bytes);

// Reuses the memory of `out`, whose parts then point into `bytes`.
void read(std::string_view bytes, Geometry& out);

// A copy with no empty member at any depth, of a value in which read() found a part.
std::string without_empty_members(std::string_view bytes);

// Whether PostGIS can write it as GeoJSON, which has no curves, no polyhedral surfaces and no
// collections within collections. It does not throw.
bool has_geojson(std::string_view bytes);

struct LonePoint {
  int32_t srid;
  Vertex vertex;
};

namespace detail {

constexpr unsigned kHasZ = 0x01;
constexpr unsigned kHasM = 0x02;
constexpr unsigned kHasBox = 0x04;
constexpr unsigned kGeodetic = 0x08;
constexpr unsigned kExtended = 0x10;  // in version 2; the text's 0x20 is a slip
constexpr unsigned kVersion2 = 0x40;
constexpr uint32_t kPointType = 1;

inline unsigned flags(std::string_view bytes) { return static_cast<unsigned char>(bytes[3]); }

inline int32_t srid(std::string_view bytes) {
  const auto byte = [bytes](int i) { return static_cast<unsigned char>(bytes[i]); };
  return byte(0) << 16 | byte(1) << 8 | byte(2);
}

}  // namespace detail

// The short way to a plain point. Nothing means only that read() is needed.
[[gnu::always_inline]] inline std::optional<LonePoint> read_lone_point(std::string_view bytes) {
  using namespace detail;
  if (bytes.size() < 28 || (flags(bytes) & ~(kHasZ | kHasM | kGeodetic | kVersion2)) != 0 ||
      load<uint32_t>(&bytes[4]) != kPointType || load<uint32_t>(&bytes[8]) != 1) {
    return std::nullopt;
  }
  return LonePoint{srid(bytes), load<Vertex>(&bytes[12])};
}

// Writers produce the bytes that PostGIS would, and return how many. With a null `out` they only
// count them.
size_t write_point(Vertex vertex, int32_t srid, char* out);
size_t write_ring(const Vertex* vertices, size_t size, int32_t srid, char* out);

// Paths of one dimension, at least one, as a single geometry or a multi-geometry.
size_t write_paths(const Paths<int32_t>& paths, int32_t srid, char* out);

// A geography for index searches: only its box, around the unit sphere's x, y and z, matters.
using GeocentricBox = std::array<double, 6>;
size_t write_search_geography(const GeocentricBox& box, const Bounds& degrees, char* out);

// A number as PostGIS stores the low or the high side of a box.
float round_down(double value);
inline float round_up(double value) { return -round_down(-value); }

}  // namespace maptile::gserialized
