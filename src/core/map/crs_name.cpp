#include "core/map/crs_name.h"

#include <algorithm>
#include <vector>

#include "core/base/ascii.h"

namespace maptile {
namespace {

// In capitals, and without the empty word that stands for no version.
std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char c : in_capitals(trimmed(text))) {
    if (c == ':' || c == '/' || c == '#') {
      words.emplace_back();
    } else if (c != '[' && c != ']' && c != ' ') {
      words.back() += c;
    }
  }
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  return words;
}

bool is_version(const std::string& word) {
  return word.find_first_not_of("0123456789.") == std::string::npos;
}

// OGC names longitude and latitude in three datums, by their years.
std::optional<CrsName> ogc_system(const std::string& code) {
  const std::string year = code.rfind("CRS", 0) == 0 ? code.substr(3) : code;
  if (year == "84" || year == "84H") return CrsName{"EPSG", 4326, true};
  if (year == "83") return CrsName{"EPSG", 4269, true};
  if (year == "27") return CrsName{"EPSG", 4267, true};
  return std::nullopt;
}

}  // namespace

std::optional<CrsName> parse_crs_name(std::string_view text) {
  const std::vector<std::string> words = words_of(text);
  if (words.empty()) return std::nullopt;
  const std::string& code = words.back();
  if (words.size() == 1) return is_version(code) ? std::nullopt : ogc_system(code);
  const std::optional<int32_t> number = whole_number(code);

  // GML 2's form, http://www.opengis.net/gml/srs/epsg.xml#4326, is older than the order of axes.
  if (number && words[words.size() - 2] == "EPSG.XML") return CrsName{"EPSG", *number, true};

  // In a URN or a URI, "crs" is followed by the authority, perhaps a version, and the code.
  auto authority = words.begin();
  if (words.size() > 2) {
    authority = std::find(words.begin(), words.end() - 2, "CRS");
    if (authority++ == words.end() - 2) return std::nullopt;
    const bool has_one_word_between = words.end() - authority == 3;
    if (!has_one_word_between && !std::all_of(authority + 1, words.end() - 1, is_version))
      return std::nullopt;
  }
  if (*authority == "OGC" || *authority == "CRS") {
    if (auto system = ogc_system(code)) return system;
  }
  return number ? std::optional(CrsName{*authority, *number}) : std::nullopt;
}

std::optional<CrsName> modern_name(const CrsName& name) {
  const bool is_epsg = name.authority == "EPSG";
  const bool is_web_mercator = name.code == 900913 ||
                               (name.code == 41001 && (is_epsg || name.authority == "OSGEO")) ||
                               (is_epsg && (name.code == 102100 || name.code == 102113));
  if (is_web_mercator) return CrsName{"EPSG", 3857};

  // EPSG's own codes end at 32767. Servers have long listed Esri's, which are greater, among them.
  if (is_epsg && name.code > 32767) return CrsName{"ESRI", name.code};
  return std::nullopt;
}

}  // namespace maptile
