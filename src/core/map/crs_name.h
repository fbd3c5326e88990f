// The ways in which a coordinate system is named, such as these for one system:
//
//   EPSG:2056
//   urn:ogc:def:crs:EPSG::2056, with any version between the last two colons
//   http://www.opengis.net/def/crs/EPSG/0/2056
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace maptile {

struct CrsName {
  std::string authority;  // in capitals
  int32_t code;
  bool is_east_first = false;  // this name puts east first, whatever the authority's order is
};

// Nothing if the text is no such name. OGC's names, such as CRS84, give EPSG's code for the datum.
std::optional<CrsName> parse_crs_name(std::string_view text);

// The name that a system has today, if this is one that older servers gave it.
std::optional<CrsName> modern_name(const CrsName& name);

}  // namespace maptile
