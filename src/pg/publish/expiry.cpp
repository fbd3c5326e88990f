#include "pg/publish/expiry.h"

#include <set>

#include "core/cache/footprint.h"
#include "pg/publish/edit_log.h"
#include "pg/publish/tile_store.h"
#include "pg/render/table_layer.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

// kNoSrid stands for a layer that does not tell. There are none if a view computes a layer's
// geometry from tables that may be in any other.
std::set<int32_t> srids_of(const Tileset& tileset) {
  std::set<int32_t> srids;
  for (const TilesetLayer& layer : tileset.layers) {
    const LayerSurvey survey = survey_source(tileset, layer);
    if (!survey.is_local) return {};
    srids.insert(
        describe_layer(OpenLayer::open(tileset, layer, survey).source(), layer.options).srid);
  }
  return srids;
}

}  // namespace

// The record stops the tiles that are being drawn just now; the rest can go at once.
void expire_all(const Tileset& tileset) {
  PendingEdits& edits = pending_edits(tileset.function);
  edits.areas.add_everywhere(edits.xid);
  TileStore(tileset).clear();
}

// An area with no SRID may be in degrees, as it is everywhere else. Or it may be in a layer's own
// coordinates, as ST_Extent gives it. So it counts in each that it can be in.
void expire_near(const Tileset& tileset, Datum area) {
  Geometry geometry;
  read_geometry(area, geometry);
  const Bounds box = footprint_box(geometry);
  if (box.empty()) return;
  const auto can_be_in = [&box](int32_t srid) {
    return !Crs::is_native(srid) || find_crs(srid).reach().holds(box);
  };

  const std::set<int32_t> srids =
      geometry.srid == kNoSrid ? srids_of(tileset) : std::set<int32_t>{geometry.srid};
  if (std::none_of(srids.begin(), srids.end(), can_be_in) ||
      (srids.count(kNoSrid) > 0 && !can_be_in(kNoSrid))) {
    return expire_all(tileset);
  }
  PendingEdits& edits = pending_edits(tileset.function);
  add_feature(edits, area, !tileset.grid);
  for (const int32_t srid : srids) {
    if (srid != geometry.srid && srid != kDegreesSrid) edits.areas.add(srid, box, edits.xid);
  }
}

}  // namespace maptile::pg
