// The parts of the command that need no server. test/node reads its files with others' readers.
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <random>
#include <unordered_map>

#include "cli/archive.h"
#include "cli/content_index.h"
#include "cli/field_census.h"
#include "cli/file.h"
#include "cli/plan.h"
#include "core/names/tile_numbers.h"

namespace maptile::cli {
namespace {

namespace fs = std::filesystem;

class Export : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { fs::remove_all(folder_); }

  std::string path(const char* name) const { return folder_ + "/" + name; }

 private:
  std::string folder_ = fs::temp_directory_path() / "maptile-XXXXXX";
};

TEST_F(Export, PlanGivesBackItsTilesZoomByZoom) {
  std::mt19937_64 random(1);
  std::vector<Tile> tiles;
  Plan plan;
  for (int zoom = 0; zoom <= kMaxZoom; zoom++) {
    const int64_t last = tiles_across(zoom) - 1;
    tiles.insert(tiles.end(), {{zoom, last, 0}, {zoom, 0, last}});
    for (int i = 0; i < 50; i++) {
      tiles.push_back(
          {zoom, static_cast<int64_t>(random() & last), static_cast<int64_t>(random() & last)});
    }
  }
  for (const Tile tile : tiles) plan.add(tile);
  EXPECT_EQ(plan.counts().at(7), 52);

  std::vector<Tile> taken;
  while (plan.size() > 0) {
    const std::vector<Tile> batch = plan.take(1 + random() % 40);
    ASSERT_EQ(batch.front().z, batch.back().z);
    taken.insert(taken.end(), batch.begin(), batch.end());
  }
  EXPECT_TRUE(taken == tiles);
  EXPECT_TRUE(plan.take(1).empty());
}

TEST_F(Export, IndexFindsEveryRepeatDespiteCollisions) {
  std::mt19937_64 random(2);
  ContentIndex index;
  std::vector<std::string> stored;
  std::unordered_map<std::string, uint64_t> places;
  int collisions = 0;
  for (int i = 0; i < 600000; i++) {
    const std::string bytes = std::to_string(random() % 500000);
    const uint64_t place = index.find_or_add(bytes, stored.size(), [&](uint64_t candidate) {
      collisions += stored[candidate] != bytes ? 1 : 0;
      return stored[candidate] == bytes;
    });
    ASSERT_EQ(place, places.emplace(bytes, stored.size()).first->second);
    if (place == stored.size()) stored.push_back(bytes);
  }
  EXPECT_GT(collisions, 0);
}

TEST_F(Export, FileReadsBackWhatIsWrittenAndWhatWaits) {
  std::mt19937_64 random(3);
  File file(path("file"), "file");
  std::string whole;
  for (int i = 0; i < 2000; i++) {
    const std::string bytes(1 + random() % 5000, static_cast<char>(random()));
    file.append(bytes);
    whole += bytes;
    const size_t offset = random() % whole.size();
    const size_t count = random() % 20000;
    ASSERT_EQ(file.read(offset, count), whole.substr(offset, count));
  }
  file.close();
  EXPECT_TRUE(read_start(path("file"), whole.size() + 1) == whole);
}

TEST_F(Export, CensusBoundsTheBytesOfNames) {
  VectorLayer layer{"notes", json_object(), 0, 0};
  FieldCensus census({layer});
  const protozero::data_view value("\x38\x01", 2);            // the boolean true
  const protozero::data_view feature("\x12\x02\x00\x00", 4);  // the first key has the first value
  for (const char letter : {'a', 'b', 'c'}) {
    const std::string key(FieldCensus::kMostNameBytes * 2 / 5, letter);
    census.add({"notes", 4096, {key}, {value}, {feature}});
  }
  census.add({"notes", 4096, {"short"}, {value}, {feature}});
  EXPECT_FALSE(census.complete(layer));
  ASSERT_EQ(layer.fields.keys.size(), 3);
  EXPECT_EQ(layer.fields.keys[1][0], 'b');
  EXPECT_EQ(layer.fields.find("short")->text, "Boolean");
}

// More than ext4 allows for one file.
TEST_F(Export, ExhaustiveFolderOutlastsTheLimitOnLinks) {
  constexpr int64_t kTiles = 66000;
  const auto folder = create_folder(path("tiles"), "tiles/");
  for (int64_t y = 0; y < kTiles; y++) folder->add({20, 5, y}, "sea");
  EXPECT_EQ(read_start(path("tiles/20/5/65999.pbf"), 9), "sea");
  EXPECT_GE(fs::hard_link_count(path("tiles/20/5/65999.pbf")), 900);
}

long peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss * 1024 / 1000000;
}

// Scattered, all different, and with the whole plan still in memory.
void write_ten_million_tiles(const std::string& path) {
  constexpr uint64_t kTiles = 10000000;
  const long before = peak_megabytes();
  std::mt19937_64 random(4);
  Plan plan;
  const auto archive = create_pmtiles(path, path);
  int64_t id = to_pmtiles({20, 0, 0});
  for (uint64_t i = 0; i < kTiles; i++) {
    id += static_cast<int64_t>(1 + random() % 1000);
    const Tile tile = from_pmtiles(id);
    plan.add(tile);
    archive->add(tile, std::to_string(i));
  }
  archive->finish({});

  const long megabytes = peak_megabytes() - before;
  std::fprintf(stderr, "%ld MB\n", megabytes);
  // The rest of the 300 MB is for the tiles that wait for their turn.
  std::exit(megabytes < 245 ? 0 : 1);
}

TEST_F(Export, ExhaustiveTenMillionTilesFitInMemory) {
  EXPECT_EXIT(write_ten_million_tiles(path("many.pmtiles")), testing::ExitedWithCode(0), "MB");
  const std::string header = read_start(path("many.pmtiles"), 127);
  uint64_t fields[11];
  std::memcpy(fields, &header[8], sizeof(fields));
  EXPECT_LE(fields[0] + fields[1], 16384) << "the root directory's end";
  EXPECT_EQ(fields[10], 10000000) << "the number of contents";
}

}  // namespace
}  // namespace maptile::cli
