#include "core/layer/vector_tile_reader.h"

#include "core/base/error.h"
#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

using namespace std::string_literals;

void check_tile(std::string_view input) {
  VectorTileReader reader(input);
  try {
    while (const VectorTileReader::Feature* feature = reader.next()) {
      const Paths<double>& all = feature->paths;
      require(feature->extent > 0 && all.open_size() == 0, "a feature is whole");
      for (const auto& path : all.paths) {
        require(all.paths[0].kind != PartKind::kHole, "a hole has a shell");
        require(dimension_of(path.kind) == dimension_of(all.paths[0].kind), "one dimension");
        require(is_ring(path.kind)
                    ? path.size() >= 4 && all.points[path.begin] == all.points[path.end - 1]
                    : (path.size() == 1) == (path.kind == PartKind::kPoint),
                "PostGIS accepts each path");
      }
    }
  } catch (const Error&) {
    require(false, "a tile is refused before its first feature");
  }
}

// A polygon with a hole, an id and two properties; a line of version 1; an empty gzipped feature.
const Registered kVectorTile{
    {"vector_tile",
     check_tile,
     {"\x1a\x37\x0a\x01\x61\x1a\x01\x6b\x22\x03\x0a\x01\x62\x22\x05\x15\x00\x00\xc0\x7f\x12\x1e\x08\x07\x12\x04\x00\x00\x00\x01\x18\x03\x22\x12\x09\x00\x00\x12\x14\x00\x00\x14\x0f\x09\x03\x0f\x12\x00\x04\x04\x00\x0f\x28\x80\x20\x78\x02"s,
      "\x1a\x12\x0a\x01\x61\x12\x0d\x18\x02\x22\x09\x09\x00\x00\x12\x04\x00\x00\x04\x0f"s,
      "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x93\x62\xe5\x62\x4c\x14\x62\x00\x00\x4d\x23\xe2\xcd\x07\x00\x00\x00"s}}};

}  // namespace
}  // namespace maptile::fuzz
