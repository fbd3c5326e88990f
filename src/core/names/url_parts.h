// What may differ between a template and a request for one of its tiles, as a log holds it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace maptile {

struct AlignedUrl {
  std::string pattern;
  std::string url;  // folded
};

// Takes the schemes and fragments off both, and the host off one if the other has none. Gives the
// URL only those parameters that the template has, in its order. The URL may be a request line,
// such as "GET /3/4/2.png HTTP/1.1".
AlignedUrl align_url(std::string_view pattern, std::string_view url);

// With %XX decoded and ASCII letters in lower case.
std::string fold(std::string_view text);

std::vector<std::string_view> split(std::string_view text, char separator);

}  // namespace maptile
