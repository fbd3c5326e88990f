#include "pg/publish/export_source.h"

#include "core/base/error.h"
#include "pg/publish/tile_cache.h"
#include "pg/support/catalog_rows.h"
#include "pg/support/snapshot.h"

namespace maptile::pg {
namespace {

// A partition that is newer than the snapshot has no row for the export, so it may come meanwhile.
void add_survey(const LayerSurvey& survey, Fingerprint& version) {
  version.add(survey.source.relation);
  version.add(survey.fingerprint);
  for (const LayerSurvey::Table& table : survey.tables) {
    if (table.is_child && relation_in(GetActiveSnapshot(), table.oid) == nullptr) continue;
    version.add(table.oid);
    version.add(table.file);
  }
}

}  // namespace

Tileset find_export_source(const char* name) {
  List* const parts = parse_name(name);
  if (load_tileset(find_tile_function(parts))) return find_tileset(name);
  const auto find_table = [parts] {
    return RangeVarGetRelid(makeRangeVarFromNameList(parts), AccessShareLock, true);
  };
  if (!OidIsValid(guarded(find_table))) {
    Refusal{ERRCODE_UNDEFINED_OBJECT, "no tileset or table is named " + quote(name),
            "Spell it as in SQL: with its schema if need be, and in double quotes if it has "
            "capitals."}
        .raise();
  }
  return parse_tileset(json_array({json_of(name)}), json_object());
}

ExportSource::ExportSource(const char* name) : tileset_(find_export_source(name)) {
  Fingerprint version;
  version.add(tileset_.function);
  version.add(tileset_.definition);
  for (const TilesetLayer& layer : tileset_.layers) {
    const LayerSurvey survey = survey_source(tileset_, layer);
    layers_.push_back(OpenLayer::open(tileset_, layer, survey));
    add_survey(survey, version);
  }
  version_ = std::to_string(version.hash());
}

RenderedTile ExportSource::tile(TileNumbers numbers, bool must_tell_thinning) const {
  RenderedTile tile;
  retry_if_replaced([&] {
    const auto cached = must_tell_thinning ? std::nullopt : find_exact_tile(tileset_, numbers);
    tile = cached ? RenderedTile{*cached}
                  : render_tile(tileset_, numbers, [this](const TilesetLayer& layer) {
                      return layers_.at(&layer - tileset_.layers.data());
                    });
  });
  return tile;
}

}  // namespace maptile::pg
