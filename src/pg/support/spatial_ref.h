// The coordinate systems of spatial_ref_sys. Safe to call with C++ objects alive.
#pragma once

#include <memory>
#include <optional>

#include "core/geometry/crs.h"
#include "core/geometry/search_area.h"
#include "core/map/grid_definition.h"

namespace maptile::pg {

const Projection* find_projection(int32_t srid);
Crs find_crs_on_matrix(int32_t srid, bool geodetic, const TileMatrix& matrix);

// Throws NoPlace for an SRID that is not defined. The result lasts until the next SQL function
// call, and no longer than the matrix.
inline Crs find_crs(int32_t srid, bool geodetic = false, const TileMatrix* matrix = nullptr) {
  if (matrix != nullptr) return find_crs_on_matrix(srid, geodetic, *matrix);
  return {srid, geodetic, Crs::is_native(srid) ? nullptr : find_projection(srid)};
}

// Makes what find_crs() has just returned last as long as this does. Hold one while a user's code
// may run, since that may call our SQL functions.
class CrsHold {
 public:
  explicit CrsHold(const Crs& crs) {
    if (crs.projection != nullptr || crs.plane != nullptr) hold(crs);
  }

 private:
  void hold(const Crs& crs);

  std::shared_ptr<const Projection> projection_;
  std::shared_ptr<const Projection> planes_projection_;
  std::shared_ptr<const GridPlane> plane_;
};

// search_area(), remembered for the tiles that were asked for lately.
const SearchArea& find_search_area(TileId tile, double margin, int32_t srid,
                                   const TileMatrix* matrix = nullptr);

// The system that a grid names. The authority "SRID" stands for spatial_ref_sys's own numbers.
// An older name, such as EPSG:900913, counts as the modern one unless a row there has it.
GridCrs find_grid_crs(const std::string& authority, int32_t code);

// The name by which a grid's definition finds an SRID.
std::string name_of_crs(int32_t srid);

// The SRID in which to read a feature: one with no SRID of its own takes the stated one.
inline int32_t srid_to_read(int32_t own, int32_t stated) { return own != kNoSrid ? own : stated; }

// The one rule for the argument or option `srid`. Gives the SRID in which to read a feature, or
// nothing if the feature is left out because it is in another SRID than the stated one.
inline std::optional<int32_t> selected_srid(int32_t own, int32_t stated) {
  const int32_t srid = srid_to_read(own, stated);
  return stated == kNoSrid || stated == srid ? std::optional(srid) : std::nullopt;
}

// An SRID as an argument.
inline int32_t check_srid(int32_t srid) { return check_range("SRID", srid, 0, 999999); }

}  // namespace maptile::pg
