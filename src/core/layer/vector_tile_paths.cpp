#include "core/layer/vector_tile_paths.h"

#include <protozero/varint.hpp>

#include "core/base/error.h"
#include "core/layer/vector_tile_format.h"

namespace maptile {
namespace {

using namespace mvt;

class Pen {
 public:
  Pen(uint64_t type, bool lenient, Paths<double>& out)
      : type_(type), lenient_(lenient), out_(out) {}

  void step(uint32_t command, uint32_t dx, uint32_t dy) {
    if (command == kMoveTo) {
      lift();
    } else if (type_ == kPoints || out_.open_size() == 0) {
      throw_damaged_tile("a LineTo command has no line to go on with");
    }
    at_.x += protozero::decode_zigzag32(dx);
    at_.y += protozero::decode_zigzag32(dy);
    out_.points.push_back(at_);
  }

  void close() {
    if (!lenient_ && (type_ != kPolygons || out_.open_size() == 0)) {
      throw_damaged_tile("a ClosePath command has no ring to close");
    }
    if (out_.open_size() == 0) return;
    const Vertex first = out_.points[out_.open_begin()];
    if (at_ != first || (out_.open_size() == 3 && type_ == kPolygons)) out_.points.push_back(first);
    end_path();
  }

  void lift() {
    if (out_.open_size() == 0) return;
    if (type_ != kPolygons) return end_path();
    if (!lenient_) throw_damaged_tile("a ring is not closed");
    close();
  }

 private:
  void end_path() {
    const size_t least = type_ == kPolygons ? 4 : type_ == kLines ? 2 : 1;
    if (out_.open_size() >= least) {
      out_.end_path(type_ == kPolygons ? ring_kind()
                    : type_ == kLines  ? PartKind::kLine
                                       : PartKind::kPoint);
    } else if (lenient_) {
      out_.points.resize(out_.open_begin());
    } else {
      throw_damaged_tile("a line or a ring has too few points");
    }
  }

  PartKind ring_kind() {
    Int128 twice_area = 0;
    const auto whole = [](double coordinate) { return Int128{static_cast<int64_t>(coordinate)}; };
    for (size_t i = out_.open_begin() + 1; i < out_.points.size(); i++) {
      const Vertex a = out_.points[i - 1];
      const Vertex b = out_.points[i];
      twice_area += whole(a.x) * whole(b.y - a.y) - whole(a.y) * whole(b.x - a.x);
    }
    if (shell_sign_ == 0) shell_sign_ = sign_of(twice_area);
    return sign_of(twice_area) == shell_sign_ ? PartKind::kShell : PartKind::kHole;
  }

  uint64_t type_;
  bool lenient_;
  Paths<double>& out_;
  Vertex at_{0, 0};
  int shell_sign_ = 0;
};

}  // namespace

void read_tile_paths(uint64_t type, const std::vector<uint32_t>& commands, uint32_t version,
                     Paths<double>& out) {
  out.clear();
  if (type < kPoints || type > kPolygons) return;
  Pen pen(type, version == 1, out);
  for (size_t i = 0; i < commands.size();) {
    const uint32_t command = commands[i] & 7;
    const size_t count = commands[i++] >> 3;
    if (command == kClosePath) {
      pen.close();
    } else if (command != kMoveTo && command != kLineTo) {
      throw_damaged_tile("drawing command " + std::to_string(command) + " is unknown");
    } else if (count > (commands.size() - i) / 2) {
      throw_damaged_tile("a drawing command lacks some of its " + std::to_string(count) +
                         " points");
    } else {
      for (const size_t end = i + 2 * count; i < end; i += 2) {
        pen.step(command, commands[i], commands[i + 1]);
      }
    }
  }
  pen.lift();
}

void throw_damaged_tile(const std::string& fault) {
  throw Error(ErrorCode::kMalformedBinary, "invalid vector tile: " + fault);
}

}  // namespace maptile
