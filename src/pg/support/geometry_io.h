// The one place where geometry and geography enter and leave: TOAST, SRIDs and curves.
// Safe to call with C++ objects alive, except where noted.
#pragma once

#include <optional>

#include "core/geometry/gserialized.h"
#include "core/geometry/trace.h"
#include "pg/support/datum.h"
#include "pg/support/spatial_ref.h"
#include "pg/support/toast.h"

namespace maptile::pg {

[[gnu::always_inline]] inline std::optional<gserialized::LonePoint> read_lone_point(Datum datum) {
  if (is_toasted(datum)) return std::nullopt;
  const char* const value = DatumGetPointer(datum);
  return gserialized::read_lone_point({VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value)});
}

// Fetches and decompresses only the start of a large value.
gserialized::Header read_header(Datum datum);

// The parts point into the current memory context, or into the datum. Curves are made linear.
void read_geometry(Datum datum, Geometry& out);

// A feature with no SRID takes `assumed_srid`.
MapGeometry read_on_map(Datum datum, int32_t assumed_srid = kNoSrid,
                        const TileMatrix* matrix = nullptr);

// Nothing for an empty point, and an error for any other shape.
std::optional<gserialized::LonePoint> read_single_point(Datum datum);
std::optional<MapPoint> read_point(Datum datum);

// The value that one of the gserialized writers makes. These may raise a server error.
template <typename Write>
Datum write_geometry(Write write) {
  return write_varlena(write(nullptr), write);
}

inline Datum point_datum(Vertex vertex, int32_t srid) {
  return write_geometry([&](char* out) { return gserialized::write_point(vertex, srid, out); });
}

inline Datum ring_datum(const Vertex* ring, size_t size, int32_t srid) {
  return write_geometry([&](char* out) { return gserialized::write_ring(ring, size, srid, out); });
}

inline Datum box_datum(const Bounds& box, int32_t srid) {
  return ring_datum(corners_of(box).data(), 4, srid);
}

// Skips features that cannot be put on the map, warning of the first few.
class BadFeatureGuard {
 public:
  template <typename Work>
  auto attempt(Work work) -> std::optional<decltype(work())> {
    try {
      return work();
    } catch (const NoPlace& problem) {
      warn(problem);
      return std::nullopt;
    }
  }

 private:
  void warn(const NoPlace& problem);

  int warnings_ = 0;
};

}  // namespace maptile::pg
