#include "core/names/url_template.h"

#include "unit/support.h"

namespace maptile {
namespace {

TEST(UrlTemplate, RoundTripsAtEveryZoom) {
  for (const char* text : {"https://{s}.example.com/{z}/{x}/{y}.png", "/{z}/{x}/{-y}", "{quadkey}",
                           "/a{q}3.jpeg", "{keyhole}tr", "x={x}&y={y}0&zoom={legacy_z}",
                           "BBOX={bbox-epsg-3857}0&W=256", "{s}/{z}/{z}/{x}/{y}/{-y}/{q}/{s}",
                           "//{1-4}{switch:a,aa,a}/{prefix}/${Z}/${x}/${ty}{r}", "/%7bq%7D"}) {
    const UrlTemplate pattern(text);
    for_random_tiles(kMaxZoom, 50, [&](Tile tile) {
      ASSERT_EQ(pattern.match(pattern.fill(tile, "mt1")), tile) << text;
    });
  }
}

TEST(UrlTemplate, MatchesNoOtherUrl) {
  const UrlTemplate pattern("/{z}/{x}/{y}.png");
  EXPECT_EQ(pattern.match(" /3/4/2.png\n"), (Tile{3, 4, 2}));
  for (const char* url : {"", "/a/3/4/2.png", "/3/-0/2.png", "/3/4/8.png", "/32/0/0.png",
                          "/3/4/2.pngx", "/3/4/4294967298.png"}) {
    EXPECT_EQ(pattern.match(url), std::nullopt) << url;
  }
  EXPECT_EQ(UrlTemplate("{z}/{x}/{y}/{q}").match("1/1/0/2"), std::nullopt);
  EXPECT_EQ(UrlTemplate("{z}/{x}/{y}/{-y}").match("1/1/0/0"), std::nullopt);
  EXPECT_EQ(UrlTemplate("{s}/{s}/{q}").match("a/b/0"), std::nullopt);
  EXPECT_EQ(UrlTemplate("{bbox-epsg-3857}").match("0,0,1000,1000"), std::nullopt);
}

TEST(UrlTemplate, ABoxMatchesToWithinATenthOfAPixel) {
  const UrlTemplate pattern("?bbox={bbox-epsg-3857}");
  Random random(10);
  for_random_tiles(kMaxZoom, 50, [&](Tile tile) {
    const double side = std::ldexp(2 * 20037508.342789244, -tile.z);
    const double west = static_cast<double>(tile.x) * side - 20037508.342789244;
    const double north = 20037508.342789244 - static_cast<double>(tile.y) * side;
    for (const double pixels : {0.09, -0.09, 0.11, -0.11}) {
      std::array<double, 4> box{west, north - side, west + side, north};
      box[random.small(0, 3)] += pixels * side / 256;
      const std::string url = "?BBOX=" + show(box[0]) + "%2c" + show(box[1]) + "%2C" +
                              show(box[2]) + "," + show(box[3]);
      ASSERT_EQ(pattern.match(url), std::abs(pixels) < 0.1 ? std::optional(tile) : std::nullopt)
          << url;
    }
  });
}

TEST(UrlTemplate, AnAmbiguousUrlNamesNoTile) {
  EXPECT_EQ(UrlTemplate("{z}{x}{y}").match("342"), (Tile{3, 4, 2}));
  EXPECT_EQ(UrlTemplate("{z}{x}{y}").match("5111"), std::nullopt);
}

TEST(UrlTemplate, RefusesBadTemplates) {
  EXPECT_TRUE(fails([] { UrlTemplate("/{z}/{x"); }, ErrorCode::kOutOfRange, "\"{x\""));
  EXPECT_TRUE(fails([] { UrlTemplate("/{c-a}"); }, ErrorCode::kOutOfRange, "\"{c-a}\""));
  EXPECT_TRUE(
      fails([] { UrlTemplate("{switch:a}{switch:b}"); }, ErrorCode::kOutOfRange, "more than one"));
  EXPECT_TRUE(fails([] { UrlTemplate("/{x}/{y}").match("/1/1"); }, ErrorCode::kOutOfRange,
                    "does not name a tile"));
}

}  // namespace
}  // namespace maptile
