// The SQL tests compare what is read and written with PostGIS. These cover what it will not
// produce.
#include "core/geometry/gserialized.h"

#include "unit/support.h"

namespace maptile::gserialized {
namespace {

template <typename... Values>
std::string bytes_of(Values... values) {
  std::string bytes;
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  return bytes;
}

std::string header(unsigned flags) {
  return std::string("\x00\x10\xE6", 3) + static_cast<char>(flags);
}

std::string line() { return bytes_of(2U, 2U, 1.0, 2.0, 3.0, 4.0); }

void expect_line(std::string_view bytes) {
  Geometry geometry;
  read(bytes, geometry);
  EXPECT_EQ(geometry.srid, 4326);
  ASSERT_EQ(geometry.parts.size(), 1U);
  ASSERT_EQ(geometry.parts[0].size, 2U);
  EXPECT_EQ(geometry.parts[0][1], (Vertex{3, 4}));
}

TEST(Gserialized, ReadsBothVersions) {
  expect_line(header(0x00) + line());
  expect_line(header(0x30) + line());  // version 1: read-only and solid
  expect_line(header(0x40) + line());
  expect_line(header(0x50) + bytes_of(uint64_t{1}) + line());
  expect_line(header(0x54) + bytes_of(uint64_t{1}, 1.F, 3.F, 2.F, 4.F) + line());
  EXPECT_EQ(read_header(header(0x44) + bytes_of(1.F, 3.F, 2.F, 4.F)).box->high(), (Vertex{3, 4}));
}

TEST(Gserialized, ReadsAtAnyAlignment) {
  for (size_t offset = 0; offset < 8; offset++) {
    const std::string padded = std::string(offset, ' ') + header(0x40) + line();
    expect_line(std::string_view(padded).substr(offset));
  }
}

TEST(Gserialized, RefusesWhatItDoesNotKnow) {
  Geometry geometry;
  EXPECT_TRUE(
      fails([&] { read(header(0xC0) + line(), geometry); }, ErrorCode::kUnsupported, "flags 192"));
  EXPECT_TRUE(fails([&] { read(header(0x40) + bytes_of(16U, 0U), geometry); },
                    ErrorCode::kUnsupported, "type 16"));
}

TEST(Gserialized, ChecksEveryCount) {
  Paths<int32_t> polygons;
  for (const PartKind kind : {PartKind::kShell, PartKind::kHole, PartKind::kShell}) {
    polygons.points.insert(polygons.points.end(), {{0, 0}, {9, 0}, {0, 9}});
    polygons.end_path(kind);
  }
  std::string whole(write_paths(polygons, 3857, nullptr), '\0');
  write_paths(polygons, 3857, whole.data());
  Geometry geometry;
  read(whole, geometry);
  EXPECT_EQ(geometry.parts.size(), 3U);
  for (size_t size = 0; size < whole.size(); size++) {
    EXPECT_TRUE(fails([&] { read(whole.substr(0, size), geometry); }, ErrorCode::kMalformedBinary,
                      "cut short"));
  }
  for (uint32_t type = 1; type <= 15; type++) {
    EXPECT_TRUE(fails([&] { read(header(0x40) + bytes_of(type, UINT32_MAX), geometry); },
                      ErrorCode::kMalformedBinary, "cut short"));
  }
}

TEST(Gserialized, LimitsNesting) {
  std::string collections;
  for (int depth = 0; depth < kMaxNesting; depth++) collections += bytes_of(7U, 1U);
  expect_line(header(0x40) + collections + line());
  Geometry geometry;
  EXPECT_TRUE(fails([&] { read(header(0x40) + collections + bytes_of(7U, 1U) + line(), geometry); },
                    ErrorCode::kPastLimit, "200"));
}

TEST(Gserialized, RoundsBoxesOutwards) {
  Random random(17);
  for (int i = 0; i < 10000; i++) {
    const double value = random.real(-1, 1) * std::pow(10, random.small(-50, 30));
    ASSERT_LE(round_down(value), value);
    ASSERT_GT(std::nextafter(round_down(value), INFINITY), value);
  }
}

}  // namespace
}  // namespace maptile::gserialized
