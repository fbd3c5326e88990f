#include "pg/publish/open_layer.h"

#include "pg/publish/rights.h"

namespace maptile::pg {

void check_lendable(const Tileset& tileset, const LayerSurvey& survey) {
  if (survey.misplaced_trust) survey.misplaced_trust->raise();
  if (survey.personal && tileset.cache) survey.personal->raise();
}

LayerSurvey survey_source(const Tileset& tileset, const TilesetLayer& layer) {
  LayerSurvey survey;
  run_as(OidIsValid(tileset.owner) ? tileset.owner : GetUserId(),
         [&] { survey = survey_layer(layer, layer.open_source()); });
  return survey;
}

OpenLayer OpenLayer::open(const Tileset& tileset, const TilesetLayer& layer) {
  if (!OidIsValid(tileset.owner)) return open_as_caller(layer);
  return open(tileset, layer, survey_source(tileset, layer));
}

OpenLayer OpenLayer::open(const Tileset& tileset, const TilesetLayer& layer,
                          const LayerSurvey& survey) {
  if (!OidIsValid(survey.source.relation)) return open(tileset, layer);
  if (!OidIsValid(tileset.owner)) return {layer, {survey.source.relation}};
  check_lendable(tileset, survey);
  OpenLayer lent(layer, survey.source);
  lent.role_ = survey.rights.role();
  if (lent.role_ != tileset.owner) {
    lent.reason_ = survey.rights.reason();
    lent.remedy_ = survey.rights.remedy();
  }
  return lent;
}

OpenLayer OpenLayer::open_as_caller(const TilesetLayer& layer) {
  return {layer, {layer.open_source()}};
}

void OpenLayer::read(const std::function<void()>& body) const {
  if (!OidIsValid(role_)) return blame_source(body);
  const auto explain = [this](ErrorData& error) {
    if (remedy_ == nullptr || !may_be_for_want_of_rights(error)) return;
    error.detail = psprintf(
        "The code behind layer \"%s\" has the rights of %s, not those of the tileset's owner, "
        "since %s.",
        layer_->name().c_str(), role_ != kNoRole ? GetUserNameFromId(role_, true) : "PUBLIC",
        reason_.c_str());
    error.hint = pstrdup(remedy_);
  };
  with_amended_error([&] { run_as(role_, [&] { blame_source(body); }); }, explain);
}

}  // namespace maptile::pg
