// JSON values made of any bytes. Their keys and strings are mostly `words`, so that they get past
// the check for unknown keys; their numbers are mostly near some limit.
#pragma once

#include "core/base/json.h"

namespace maptile::fuzz {

using Words = std::vector<std::string_view>;

// Each takes the bytes that it uses off the input.
Json take_json(std::string_view& input, const Words& words);
Json take_json_object(std::string_view& input, const Words& words);

// Replaces or removes a few members, at any depth, of a value too intricate to be met by chance.
void damage_json(Json& value, std::string_view& input, const Words& words);

}  // namespace maptile::fuzz
