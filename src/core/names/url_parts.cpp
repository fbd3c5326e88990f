#include "core/names/url_parts.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>

namespace maptile {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

struct UrlParts {
  std::optional<std::string_view> host;
  std::string_view path;  // without its first slash
  std::string_view query;
};

UrlParts parts_of(std::string_view url) {
  UrlParts parts;
  url = url.substr(0, url.find('#'));
  if (const size_t mark = url.find('?'); mark != kNowhere) {
    parts.query = url.substr(mark + 1);
    url = url.substr(0, mark);
  }
  const size_t slash = url.find('/');
  if (slash != kNowhere && url.substr(slash, 2) == "//" && (slash == 0 || url[slash - 1] == ':')) {
    url.remove_prefix(slash + 2);
    parts.host = url.substr(0, url.find('/'));
    url.remove_prefix(parts.host->size());
  }
  parts.path = url.substr(url.substr(0, 1) == "/" ? 1 : 0);
  return parts;
}

std::string_view without_method(std::string_view line) {
  const size_t first = line.find(' ');
  const size_t last = line.rfind(' ');
  if (first == last || fold(line.substr(last + 1, 5)) != "http/") return line;
  return line.substr(first + 1, last - first - 1);
}

std::string name_of(std::string_view parameter) {
  return fold(parameter.substr(0, parameter.find('=')));
}

// A parameter that the template wants and the URL lacks leaves the URL as it is.
std::string align_query(std::string_view wanted, std::string_view given) {
  std::multimap<std::string, std::string_view> parameters;
  for (const std::string_view parameter : split(given, '&')) {
    parameters.emplace(name_of(parameter), parameter);
  }
  std::string query;
  for (const std::string_view parameter : split(wanted, '&')) {
    const std::string name = name_of(parameter);
    const auto found = parameters.lower_bound(name);
    if (found == parameters.end() || found->first != name) return std::string(given);
    query.append(found->second).append("&");
    parameters.erase(found);
  }
  query.pop_back();
  return query;
}

}  // namespace

AlignedUrl align_url(std::string_view pattern, std::string_view url) {
  const UrlParts wanted = parts_of(pattern);
  const UrlParts given = parts_of(without_method(url));
  AlignedUrl aligned;
  if (wanted.host && given.host) {
    aligned.pattern.append(*wanted.host).append("/");
    aligned.url.append(*given.host).append("/");
  }
  aligned.pattern += wanted.path;
  aligned.url += given.path;
  if (!wanted.query.empty()) {
    aligned.pattern.append("?").append(wanted.query);
    aligned.url.append("?").append(align_query(wanted.query, given.query));
  }
  aligned.url = fold(aligned.url);
  return aligned;
}

std::string fold(std::string_view text) {
  std::string folded;
  for (size_t i = 0; i < text.size(); i++) {
    auto c = static_cast<unsigned char>(text[i]);
    if (c == '%' && i + 2 < text.size()) {
      const char* const digits = text.data() + i + 1;
      unsigned char decoded = 0;
      if (std::from_chars(digits, digits + 2, decoded, 16).ptr == digits + 2) {
        c = decoded;
        i += 2;
      }
    }
    folded += static_cast<char>(c >= 'A' && c <= 'Z' ? c | 0x20 : c);
  }
  return folded;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> items;
  for (size_t start = 0; start <= text.size(); start += items.back().size() + 1) {
    items.push_back(text.substr(start, text.find(separator, start) - start));
  }
  return items;
}

}  // namespace maptile
