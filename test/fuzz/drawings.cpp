// A target for what happens on the grid: filling, simplifying and coarsening.
#include "core/draw/coarsener.h"
#include "fuzz/targets.h"
#include "fuzz/valid_drawing.h"

namespace maptile::fuzz {
namespace {

constexpr size_t kMostPoints = 40;

Drawing take_drawing(std::string_view& input, int dimension, const GridBox& box) {
  const auto coordinate = [&] {
    return box.min_x + static_cast<int32_t>(int64_t{take_byte(input)} * box.width() / 255);
  };
  Drawing drawing;
  while (!input.empty() && drawing.points.size() < kMostPoints) {
    const unsigned head = take_byte(input);
    for (unsigned count = dimension == 0 ? 1 : 2 + head % 16; count > 0; count--) {
      const GridPoint p{coordinate(), coordinate()};
      if (dimension == 2) {
        extend_ring(drawing, p);
      } else if (drawing.open_size() == 0 || drawing.points.back() != p) {
        drawing.points.push_back(p);
      }
    }
    if (dimension == 2) {
      end_ring(drawing, head >= 128 && !drawing.paths.empty() ? PartKind::kHole : PartKind::kShell);
    } else {
      drawing.end_path(static_cast<PartKind>(dimension), dimension + 1);
    }
  }
  return drawing;
}

void check_drawing(std::string_view input) {
  const int dimension = std::min(static_cast<int>(take_byte(input) % 6), 2);
  const unsigned scale = take_byte(input);
  const TileFrame frame{{0, 0, 0},
                        1 << (scale < 128 ? scale % 7 : scale % 25),
                        static_cast<int32_t>(take_byte(input) % 4)};
  const double tolerance = take_byte(input) % 32 * frame.extent / 64.0;
  Drawing drawing = take_drawing(input, dimension, frame.buffered());
  const auto check = [&] {
    const char* const fault = find_fault(drawing, frame);
    require(fault == nullptr, fault);
  };

  if (dimension == 1) Simplifier().simplify(drawing, tolerance, frame.square());
  if (dimension == 2) PolygonFiller().fill(drawing, tolerance, frame.square());
  check();
  if (drawing.paths.empty()) return;
  Coarsener coarsener;
  for (int32_t step = std::max(frame.extent / 16, 2); step <= 16 * frame.extent; step *= 4) {
    coarsener.coarsen(drawing, step, frame);
    require(!drawing.paths.empty(), "coarsening leaves something");
    check();
  }
}

const Registered kDrawing{{"drawing", check_drawing}};

}  // namespace
}  // namespace maptile::fuzz
