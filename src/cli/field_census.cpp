#include "cli/field_census.h"

namespace maptile::cli {
namespace {

enum Type : unsigned { kText = 1, kNumber = 2, kBoolean = 4 };

Type type_of(protozero::data_view value) {
  protozero::pbf_reader message(value);
  if (!message.next() || message.tag() == mvt::kString) return kText;
  return message.tag() == mvt::kBool ? kBoolean : kNumber;
}

// For each of a layer's keys, the types of the values that its features give it.
std::vector<unsigned> types_of_keys(const TileLayer& layer) {
  std::vector<unsigned> types(layer.keys.size());
  if (types.empty()) return types;
  std::vector<Type> value_types(layer.values.size());
  std::transform(layer.values.begin(), layer.values.end(), value_types.begin(), type_of);
  for (const protozero::data_view feature : layer.features) {
    protozero::pbf_reader message(feature);
    if (!message.next(mvt::kTags)) continue;
    unsigned* key = nullptr;  // the numbers of keys and values take turns
    for (const uint32_t number : message.get_packed_uint32()) {
      if (key != nullptr) *key |= value_types.at(number);
      key = key != nullptr ? nullptr : &types.at(number);
    }
  }
  return types;
}

}  // namespace

FieldCensus::FieldCensus(const std::vector<VectorLayer>& declared) {
  for (const VectorLayer& layer : declared) {
    Layer& known = layers_[layer.id];
    for (const std::string& name : layer.fields.keys) known.fields[name] = 0;
  }
}

void FieldCensus::add(const TileLayer& layer) {
  const auto known = layers_.find(layer.name);
  if (known == layers_.end()) return;
  const std::vector<Types> types = types_of_keys(layer);
  for (size_t i = 0; i < types.size(); i++) {
    if (types[i] != 0) known->second.note(layer.keys[i], types[i]);
  }
}

void FieldCensus::Layer::note(std::string_view name, Types types) {
  if (const auto field = fields.find(name); field != fields.end()) {
    field->second |= types;
  } else if (found < kMostFields && name_bytes + name.size() <= kMostNameBytes) {
    fields.emplace(name, types);
    found++;
    name_bytes += name.size();
  } else {
    is_cut = true;
  }
}

bool FieldCensus::complete(VectorLayer& layer) const {
  const Layer& known = layers_.at(layer.id);
  for (const auto& [name, types] : known.fields) {
    if (types == 0) continue;
    set_member(layer.fields, name,
               json_of(types == kNumber    ? "Number"
                       : types == kBoolean ? "Boolean"
                                           : "String"));
  }
  return !known.is_cut;
}

}  // namespace maptile::cli
