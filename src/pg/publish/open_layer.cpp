#include "pg/publish/open_layer.h"

#include "pg/publish/lending_guards.h"
#include "pg/publish/rights.h"
#include "pg/support/snapshot.h"

namespace maptile::pg {

SeenTransactions first_lent_snapshot() {
  static TimestampTz transaction = 0;
  static SeenTransactions first;
  if (transaction != GetCurrentTransactionStartTimestamp()) {
    first = seen_in(GetActiveSnapshot());
    transaction = GetCurrentTransactionStartTimestamp();
  }
  return first;
}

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
  first_lent_snapshot();  // this read may be that first one
  const auto read_guarded = [&] {
    guard_current_role();
    blame_source(body);
  };
  with_amended_error([&] { run_as(role_, read_guarded); },
                     [this](ErrorData& error) { explain(error); });
}

void OpenLayer::explain(ErrorData& error) const {
  const char* const name = layer_->name().c_str();
  if (is_about_no_role(error)) {
    error.sqlerrcode = ERRCODE_FEATURE_NOT_SUPPORTED;
    error.message = psprintf("cannot cache layer \"%s\": it uses current_user", name);
    error.hint = pstrdup(kForEachCaller);
  } else if (!remedy_.empty() && may_be_for_want_of_rights(error)) {
    error.detail = psprintf(
        "The code behind layer \"%s\" has the rights of %s, not those of the tileset's owner, "
        "since %s.",
        name, role_ != kNoRole ? GetUserNameFromId(role_, true) : "PUBLIC", reason_.c_str());
    error.hint = pstrdup(remedy_.c_str());
  }
}

}  // namespace maptile::pg
