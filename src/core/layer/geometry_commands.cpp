#include "core/layer/geometry_commands.h"

#include <protozero/varint.hpp>

#include "core/layer/vector_tile_format.h"

namespace maptile {
namespace {

using namespace mvt;

constexpr size_t kLongestVarint = 5;

}  // namespace

void append_commands(const Drawing& drawing, std::vector<char>& out) {
  const size_t begin = out.size();
  out.resize(begin + kLongestVarint * (2 * drawing.points.size() + 3 * drawing.paths.size()));
  char* at = out.data() + begin;
  GridPoint cursor{0, 0};
  const auto put = [&](uint64_t number) { at += protozero::add_varint_to_buffer(at, number); };
  const auto put_points = [&](uint32_t command, size_t first, size_t end) {
    put(command | (end - first) << 3);
    for (size_t i = first; i < end; i++) {
      const GridPoint next = drawing.points[i];
      put(protozero::encode_zigzag32(next.x - cursor.x));
      put(protozero::encode_zigzag32(next.y - cursor.y));
      cursor = next;
    }
  };

  if (drawing.paths[0].kind == PartKind::kPoint) {
    put_points(kMoveTo, 0, drawing.points.size());
  } else {
    for (const Drawing::Path& path : drawing.paths) {
      put_points(kMoveTo, path.begin, path.begin + 1);
      put_points(kLineTo, path.begin + 1, path.end);
      if (is_ring(path.kind)) put(kClosePath | 1 << 3);
    }
  }
  out.resize(at - out.data());
}

void read_commands(std::string_view commands, int dimension, Drawing& out) {
  out.clear();
  const char* at = commands.data();
  const char* const end = at + commands.size();
  const auto take = [&] { return static_cast<uint32_t>(protozero::decode_varint(&at, end)); };
  GridPoint cursor{0, 0};
  while (at < end) {
    const uint32_t word = take();
    const uint32_t command = word & 7;
    if (command == kClosePath) {
      const double area = twice_area(out, {out.open_begin(), out.points.size(), PartKind::kShell});
      out.end_path(area > 0 ? PartKind::kShell : PartKind::kHole);
      continue;
    }
    for (uint32_t left = word >> 3; left > 0; left--) {
      cursor.x += protozero::decode_zigzag32(take());
      cursor.y += protozero::decode_zigzag32(take());
      out.points.push_back(cursor);
      if (dimension == 0) out.end_path(PartKind::kPoint);
    }
    if (dimension == 1 && command == kLineTo) out.end_path(PartKind::kLine);
  }
}

}  // namespace maptile
