#include "core/geometry/gserialized.h"

#include <cfloat>
#include <cmath>

#include "core/base/error.h"
#include "core/base/interrupt.h"

namespace maptile::gserialized {
namespace {

using namespace detail;

enum Type : uint32_t {
  kPoint = kPointType,
  kLineString,
  kPolygon,
  kMultiPoint,
  kMultiLineString,
  kMultiPolygon,
  kCollection,
  kCircularString,
  kCompoundCurve,
  kCurvePolygon,
  kMultiCurve,
  kMultiSurface,
  kPolyhedralSurface,
  kTriangle,
  kTin,
};

[[noreturn]] void throw_unknown(const char* what, uint32_t number) {
  throw NoPlace(ErrorCode::kUnsupported,
                std::string("stored geometry has unknown ") + what + " " + std::to_string(number),
                "This version of PostGIS may need a newer maptile.");
}

[[noreturn]] void throw_cut_short() {
  throw NoPlace(ErrorCode::kMalformedBinary, "stored geometry is cut short");
}

class Reader {
 public:
  [[gnu::always_inline]] explicit Reader(std::string_view bytes) : rest_(bytes) {
    take(4);
    const unsigned bits = flags(bytes);
    const bool version2 = (bits & kVersion2) != 0;
    if ((bits & (version2 ? 0xA0 : 0x80)) != 0) throw_unknown("flags", bits);
    if (version2 && (bits & kExtended) != 0) take(8);

    const unsigned dimensions = 2 + ((bits & kHasZ) != 0 ? 1 : 0) + ((bits & kHasM) != 0 ? 1 : 0);
    stride_ = static_cast<uint8_t>(dimensions * sizeof(double));
    header_ = {srid(bytes), (bits & kGeodetic) != 0, std::nullopt};
    if ((bits & kHasBox) == 0) return;
    const char* stored = take(2 * sizeof(float) * (header_.geodetic ? 3 : dimensions));
    const auto box = load<std::array<float, 4>>(stored);
    if (!header_.geodetic) header_.box = Bounds{box[0], box[2], box[1], box[3]};
  }

  const Header& header() const { return header_; }

  void read_member(Geometry& out, int depth) {
    const auto [type, count] = load<std::array<uint32_t, 2>>(take(8));
    switch (type) {
      case kPoint:
        return read_part(out, PartKind::kPoint, count);
      case kLineString:
        return read_part(out, PartKind::kLine, count);
      case kTriangle:
        return read_part(out, PartKind::kShell, count);
      case kPolygon:
        return read_rings(out, count);
      case kCircularString:
        out.curved = true;
        return read_part(out, PartKind::kLine, count);
      case kCompoundCurve:
      case kCurvePolygon:
        out.curved = true;
        return read_members(out, count, depth);
      case kMultiPoint:
      case kMultiLineString:
      case kMultiPolygon:
      case kCollection:
      case kMultiCurve:
      case kMultiSurface:
      case kPolyhedralSurface:
      case kTin:
        return read_members(out, count, depth);
      default:
        throw_unknown("type", type);
    }
  }

  std::string_view rest() const { return rest_; }

  // Uses the reader up. PostGIS writes an empty collection without looking at its members.
  bool has_geojson() {
    const auto is_simple = [](uint32_t type) { return type < kCollection || type == kTriangle; };
    const auto [type, count] = load<std::array<uint32_t, 2>>(take(8));
    if (type != kCollection) return is_simple(type) || type == kTin;
    bool are_simple = true;
    bool are_empty = true;
    Geometry member;
    for (uint32_t i = 0; i < count; i++) {
      poll_interrupt_at(i);
      const char* const start = rest_.data();
      member.parts.clear();
      read_member(member, 1);
      are_simple = are_simple && is_simple(load<uint32_t>(start));
      are_empty = are_empty && member.parts.empty();
    }
    return are_simple || are_empty;
  }

  // Appends a member unless it is empty, and tells which. read_member() must have accepted it.
  bool copy_member(std::string& out, Geometry& scratch) {
    poll_interrupt_at(copied_++);
    const std::string_view member = rest_;
    const auto [type, count] = load<std::array<uint32_t, 2>>(member.data());
    if (type <= kPolygon || type == kCircularString || type == kTriangle) {
      scratch.parts.clear();
      read_member(scratch, 0);
      if (!scratch.parts.empty()) out.append(member.data(), rest_.data());
      return !scratch.parts.empty();
    }
    const size_t start = out.size();
    out.append(take(8), 8);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) kept += copy_member(out, scratch) ? 1 : 0;
    std::memcpy(&out[start + sizeof type], &kept, sizeof kept);
    if (kept == 0) out.resize(start);
    return kept > 0;
  }

 private:
  const char* take(uint64_t size) {
    if (size > rest_.size()) throw_cut_short();
    const char* start = rest_.data();
    rest_.remove_prefix(size);
    return start;
  }

  void read_part(Geometry& out, PartKind kind, uint32_t size) {
    const char* coordinates = take(uint64_t{size} * stride_);
    // In place: a copy would be read back wider than it was written, which stalls the processor.
    if (size > 0) out.parts.emplace_back() = {coordinates, size, stride_, kind};
  }

  void read_rings(Geometry& out, uint32_t count) {
    const char* sizes = take((uint64_t{count} + count % 2) * sizeof(uint32_t));
    const size_t first = out.parts.size();
    for (size_t ring = 0; ring < count; ring++) {
      read_part(out, out.parts.size() == first ? PartKind::kShell : PartKind::kHole,
                load<uint32_t>(sizes + ring * sizeof(uint32_t)));
    }
  }

  void read_members(Geometry& out, uint32_t count, int depth) {
    if (depth == kMaxNesting) {
      throw NoPlace(ErrorCode::kPastLimit,
                    "geometry collections are nested too deeply: the limit is " +
                        std::to_string(kMaxNesting) + " levels");
    }
    for (uint32_t i = 0; i < count; i++) {
      poll_interrupt_at(i);
      read_member(out, depth + 1);
    }
  }

  std::string_view rest_;
  Header header_{};
  uint8_t stride_ = 0;
  size_t copied_ = 0;
};

class Writer {
 public:
  Writer(char* out, int32_t srid, unsigned bits) : out_(out) {
    put(std::array<uint8_t, 4>{static_cast<uint8_t>(srid >> 16), static_cast<uint8_t>(srid >> 8),
                               static_cast<uint8_t>(srid), static_cast<uint8_t>(bits | kVersion2)});
  }

  template <typename T>
  void put(const T& value) {
    if (out_ != nullptr) std::memcpy(out_ + size_, &value, sizeof value);
    size_ += sizeof value;
  }

  void put_pair(size_t first, size_t second) {
    put(static_cast<uint32_t>(first));
    put(static_cast<uint32_t>(second));
  }

  void put_range(double low, double high) {
    put(round_down(low));
    put(round_up(high));
  }

  template <typename T>
  void put_box(const Point<T>* points, size_t size) {
    Box<T> box;
    for (size_t i = 0; out_ != nullptr && i < size; i++) box.add(points[i]);
    put_range(box.min_x, box.max_x);
    put_range(box.min_y, box.max_y);
  }

  template <typename T>
  void put_points(const Point<T>* points, size_t size) {
    for (size_t i = 0; i < size; i++) {
      put(Vertex{static_cast<double>(points[i].x), static_cast<double>(points[i].y)});
    }
  }

  size_t size() const { return size_; }

 private:
  char* out_;
  size_t size_ = 0;
};

// Writes the member that starts at path `first`, and returns the path after it.
size_t write_member(const Paths<int32_t>& all, size_t first, Writer& writer) {
  const auto& path = all.paths[first];
  if (!is_ring(path.kind)) {
    writer.put_pair(kPoint + dimension_of(path.kind), path.size());
    writer.put_points(&all.points[path.begin], path.size());
    return first + 1;
  }
  size_t end = first + 1;
  while (end < all.paths.size() && all.paths[end].kind == PartKind::kHole) end++;
  writer.put_pair(kPolygon, end - first);
  for (size_t i = first; i < end; i++) writer.put(static_cast<uint32_t>(all.paths[i].size() + 1));
  if ((end - first) % 2 != 0) writer.put(uint32_t{0});
  for (size_t i = first; i < end; i++) {
    writer.put_points(&all.points[all.paths[i].begin], all.paths[i].size());
    writer.put_points(&all.points[all.paths[i].begin], 1);
  }
  return end;
}

}  // namespace

Header read_header(std::string_view bytes) { return Reader(bytes).header(); }

void read(std::string_view bytes, Geometry& out) {
  Reader reader(bytes);
  out.srid = reader.header().srid;
  out.geodetic = reader.header().geodetic;
  out.curved = false;
  out.parts.clear();
  reader.read_member(out, 0);
}

std::string without_empty_members(std::string_view bytes) {
  Reader reader(bytes);
  std::string out(bytes.data(), reader.rest().data());
  Geometry scratch;
  reader.copy_member(out, scratch);
  return out;
}

bool has_geojson(std::string_view bytes) {
  try {
    return Reader(bytes).has_geojson();
  } catch (const NoPlace&) {
    return false;
  }
}

float round_down(double value) {
  const auto nearest = static_cast<float>(std::clamp<double>(value, -FLT_MAX, FLT_MAX));
  if (nearest <= value || nearest == -FLT_MAX) return nearest;
  if (nearest == 0) return -FLT_TRUE_MIN;
  const uint32_t bits = load<uint32_t>(&nearest) + (nearest > 0 ? -1 : 1);
  return load<float>(&bits);
}

size_t write_point(Vertex vertex, int32_t srid, char* out) {
  Writer writer(out, srid, 0);
  writer.put_pair(kPoint, 1);
  writer.put(vertex);
  return writer.size();
}

size_t write_ring(const Vertex* vertices, size_t size, int32_t srid, char* out) {
  Writer writer(out, srid, kHasBox);
  writer.put_box(vertices, size);
  writer.put_pair(kPolygon, 1);
  writer.put_pair(size + 1, 0);
  writer.put_points(vertices, size);
  writer.put(vertices[0]);
  return writer.size();
}

size_t write_paths(const Paths<int32_t>& paths, int32_t srid, char* out) {
  const auto members = static_cast<size_t>(
      std::count_if(paths.paths.begin(), paths.paths.end(),
                    [](const auto& path) { return path.kind != PartKind::kHole; }));
  const bool boxed = members > 1 || paths.points.size() > 2;
  Writer writer(out, srid, boxed ? kHasBox : 0);
  if (boxed) writer.put_box(paths.points.data(), paths.points.size());
  if (members > 1) writer.put_pair(kMultiPoint + dimension_of(paths.paths[0].kind), members);
  for (size_t path = 0; path < paths.paths.size();) path = write_member(paths, path, writer);
  return writer.size();
}

size_t write_search_geography(const GeocentricBox& box, const Bounds& degrees, char* out) {
  Writer writer(out, kDegreesSrid, kHasBox | kGeodetic);
  for (size_t axis = 0; axis < box.size(); axis += 2) writer.put_range(box[axis], box[axis + 1]);
  writer.put_pair(kMultiPoint, 2);
  for (const Vertex corner : {degrees.low(), degrees.high()}) {
    writer.put_pair(kPoint, 1);
    writer.put(Vertex{std::remainder(corner.x, 360), std::clamp(corner.y, -90.0, 90.0)});
  }
  return writer.size();
}

}  // namespace maptile::gserialized
