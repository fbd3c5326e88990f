#include "pg/publish/open_layer.h"

#include "pg/publish/rights.h"

namespace maptile::pg {

void check_lendable(const Tileset& tileset, const LayerSurvey& survey) {
  if (survey.misplaced_trust) survey.misplaced_trust->raise();
  if (survey.personal && tileset.cache) survey.personal->raise();
}

OpenLayer OpenLayer::open(const Tileset& tileset, const TilesetLayer& layer) {
  if (!OidIsValid(tileset.owner)) return open_as_caller(layer);
  LayerSurvey survey;
  run_as(tileset.owner, [&] {
    // The first call raises the error for a source that the second does not find.
    while (!OidIsValid(survey.source.relation)) {
      layer.open_source();
      survey = survey_layer(layer);
    }
  });
  return open(tileset, layer, survey);
}

OpenLayer OpenLayer::open(const Tileset& tileset, const TilesetLayer& layer,
                          const LayerSurvey& survey) {
  if (!OidIsValid(survey.source.relation)) return open(tileset, layer);
  check_lendable(tileset, survey);
  return {layer, survey.source, survey.role(), tileset.owner};
}

OpenLayer OpenLayer::open_as_caller(const TilesetLayer& layer) {
  return {layer, {layer.open_source()}, InvalidOid, InvalidOid};
}

void OpenLayer::read(const std::function<void()>& body) const {
  if (!OidIsValid(role_)) return blame_source(body);
  const auto explain = [this](ErrorData& error) {
    if (!may_be_for_want_of_rights(error) || role_ == owner_) return;
    const bool has_role = role_ != kNoRole;
    error.detail = psprintf(
        "The code behind layer \"%s\" has the rights of %s, not those of the tileset's owner. "
        "It gets those only if it is seen to need them, can be followed, and has no other owner.",
        layer_->name().c_str(), has_role ? GetUserNameFromId(role_, true) : "PUBLIC");
    error.hint = psprintf(
        "Give the source and all that it uses one owner, and each function a RETURN body.%s",
        has_role ? " Or grant that role what it lacks, if it may have that." : "");
  };
  with_amended_error([&] { run_as(role_, [&] { blame_source(body); }); }, explain);
}

}  // namespace maptile::pg
