#include "core/names/url_template.h"

#include "unit/support.h"

namespace maptile {
namespace {

TEST(UrlTemplate, RoundTripsAtEveryZoom) {
  for (const char* text : {"https://{s}.example.com/{z}/{x}/{y}.png", "/{z}/{x}/{-y}", "{quadkey}",
                           "/a{q}3.jpeg", "{keyhole}tr", "x={x}&y={y}0&zoom={legacy_z}",
                           "BBOX={bbox-epsg-3857}0&W=256", "{s}/{z}/{z}/{x}/{y}/{-y}/{q}/{s}"}) {
    const UrlTemplate pattern(text);
    for_random_tiles(kMaxZoom, 50, [&](Tile tile) {
      ASSERT_EQ(pattern.match(pattern.fill(tile, "mt1")), tile) << text;
    });
  }
}

TEST(UrlTemplate, MatchesOnlyWhatItCouldHaveWritten) {
  const UrlTemplate pattern("/{z}/{x}/{y}.png");
  EXPECT_EQ(pattern.match(" /3/4/2.png\n"), (Tile{3, 4, 2}));
  for (const char* url : {"", "/03/4/2.png", "/3/-0/2.png", "/3/4/8.png", "/32/0/0.png",
                          "/3/4/2.png?x", "/3/4/4294967298.png"}) {
    EXPECT_EQ(pattern.match(url), std::nullopt) << url;
  }
  EXPECT_EQ(UrlTemplate("{z}/{x}/{y}/{q}").match("1/1/0/2"), std::nullopt);
  EXPECT_EQ(UrlTemplate("{z}/{x}/{y}/{-y}").match("1/1/0/0"), std::nullopt);
  EXPECT_EQ(UrlTemplate("{s}/{s}/{q}").match("a/b/0"), std::nullopt);
  EXPECT_EQ(UrlTemplate("{bbox-epsg-3857}").match("0,0,1000,1000"), std::nullopt);
}

TEST(UrlTemplate, AnAmbiguousUrlNamesNoTile) {
  EXPECT_EQ(UrlTemplate("{z}{x}{y}").match("342"), (Tile{3, 4, 2}));
  EXPECT_EQ(UrlTemplate("{z}{x}{y}").match("5111"), std::nullopt);
}

TEST(UrlTemplate, RefusesBadTemplates) {
  EXPECT_TRUE(fails([] { UrlTemplate("/{z}/{x"); }, ErrorCode::kOutOfRange, "\"{x\""));
  EXPECT_TRUE(fails([] { UrlTemplate("/{Z}"); }, ErrorCode::kOutOfRange, "\"{Z}\""));
  EXPECT_TRUE(fails([] { UrlTemplate("/{x}/{y}").match("/1/1"); }, ErrorCode::kOutOfRange,
                    "does not name a tile"));
}

}  // namespace
}  // namespace maptile
