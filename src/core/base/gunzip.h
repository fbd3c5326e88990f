// Decompresses gzip and zlib streams that nobody vouches for.
#pragma once

#include <string>
#include <string_view>

namespace maptile {

// Whether the bytes start as such a stream does.
bool is_compressed(std::string_view bytes);

// Streams that follow one another are joined. Damage, or a result of more than `most` bytes, is an
// Error that speaks of `what`. The input must be under 4 GB.
std::string gunzip(const char* what, std::string_view bytes, size_t most);

}  // namespace maptile
