// PMTiles version 3, in one pass: room for the header and the root directory, the tiles, and then
// the metadata and the leaf directories.
#include <algorithm>
#include <cmath>
#include <protozero/buffer_string.hpp>

#include "cli/archive.h"
#include "cli/content_index.h"
#include "cli/file.h"
#include "cli/gzip.h"
#include "cli/stop.h"
#include "cli/varint_queue.h"
#include "core/names/tile_numbers.h"

namespace maptile::cli {
namespace {

constexpr size_t kHeaderBytes = 127;
constexpr size_t kHeadBytes = 16384;  // what a reader fetches first: the header and the root
constexpr uint64_t kLeastLeafEntries = 4096;

// An entry for a leaf takes at most 16 bytes, so this many fit in the root even if gzip gains
// nothing.
constexpr uint64_t kMostLeaves = 1000;

constexpr int kGzipCode = 2;
constexpr int kVectorTileCode = 1;

struct Entry {
  uint64_t id = 0;
  uint64_t run = 0;  // how many tiles from `id` on have these bytes; 0 for a leaf directory
  uint64_t length = 0;
  uint64_t offset = 0;

  // The format's short form: 0 for bytes that follow those of the entry before.
  uint64_t offset_after(const Entry& before) const {
    return before.length > 0 && offset == before.offset + before.length ? 0 : offset + 1;
  }
};

// Entries wait here until their number is known, at about five bytes each.
class EntryQueue {
 public:
  uint64_t size() const { return size_; }

  void push(const Entry& entry) {
    for (const uint64_t number :
         {entry.id - pushed_.id, entry.run, entry.length, entry.offset_after(pushed_)}) {
      numbers_.push(number);
    }
    pushed_ = entry;
    size_++;
  }

  std::vector<Entry> pop(uint64_t most) {
    std::vector<Entry> entries(std::min(most, size_));
    size_ -= entries.size();
    for (Entry& entry : entries) {
      entry = {popped_.id + numbers_.pop(), numbers_.pop(), numbers_.pop(), numbers_.pop()};
      entry.offset = entry.offset == 0 ? popped_.offset + popped_.length : entry.offset - 1;
      popped_ = entry;
    }
    return entries;
  }

 private:
  VarintQueue numbers_;
  uint64_t size_ = 0;
  Entry pushed_;
  Entry popped_;
};

std::string encode_directory(const std::vector<Entry>& entries) {
  std::string bytes;
  const auto add_column = [&](auto number_of) {
    Entry before;
    for (const Entry& entry : entries) {
      protozero::add_varint_to_buffer(&bytes, number_of(entry, before));
      before = entry;
    }
  };
  protozero::add_varint_to_buffer(&bytes, entries.size());
  add_column([](const Entry& entry, const Entry& before) { return entry.id - before.id; });
  add_column([](const Entry& entry, const Entry& /*before*/) { return entry.run; });
  add_column([](const Entry& entry, const Entry& /*before*/) { return entry.length; });
  add_column([](const Entry& entry, const Entry& before) { return entry.offset_after(before); });
  return bytes;
}

void add_little_endian(std::string& out, int width, std::initializer_list<uint64_t> numbers) {
  for (const uint64_t number : numbers) {
    for (int i = 0; i < width; i++) out += static_cast<char>(number >> 8 * i);
  }
}

uint64_t fixed_point(double degrees) { return static_cast<uint64_t>(std::llround(degrees * 1e7)); }

// The format wants here only what the header lacks. A tile server copies every other key into its
// own TileJSON, where a "tiles" of ours would replace its address.
Json json_metadata(const Metadata& metadata) {
  Json json = json_object();
  add_texts(json, metadata);
  add_layers(json, metadata);
  return json;
}

class Pmtiles : public Archive {
 public:
  Pmtiles(const std::string& path, const std::string& shown) : file_(path, shown) {
    file_.append(std::string(kHeadBytes, '\0'));
  }

  void add(Tile tile, std::string_view bytes) override {
    const auto id = static_cast<uint64_t>(to_pmtiles(tile));
    const uint64_t offset = bytes == last_bytes_ ? open_.offset : store(bytes);
    tiles_++;
    if (open_.run > 0 && open_.run < UINT32_MAX && id == open_.id + open_.run &&
        offset == open_.offset) {
      open_.run++;
      return;
    }
    if (open_.run > 0) entries_.push(open_);
    open_ = {id, 1, bytes.size(), offset};
  }

  void finish(const Metadata& metadata) override {
    entries_.push(open_);
    const uint64_t entries = entries_.size();
    const uint64_t json_start = file_.size();
    file_.append(gzip_.compress(json_text(json_metadata(metadata))));
    const uint64_t leaves_start = file_.size();
    const std::string root = write_directories();

    const Bbox& box = metadata.bounds;
    const auto min_zoom = static_cast<uint64_t>(metadata.min_zoom);
    const auto max_zoom = static_cast<uint64_t>(metadata.max_zoom);
    std::string header = "PMTiles\3";
    add_little_endian(header, 8, {kHeaderBytes, root.size()});
    add_little_endian(header, 8, {json_start, leaves_start - json_start});
    add_little_endian(header, 8, {leaves_start, file_.size() - leaves_start});
    add_little_endian(header, 8, {kHeadBytes, json_start - kHeadBytes});
    add_little_endian(header, 8, {tiles_, entries, contents_});
    add_little_endian(header, 1, {/*clustered*/ 1, kGzipCode, kGzipCode, kVectorTileCode});
    add_little_endian(header, 1, {min_zoom, max_zoom});
    add_little_endian(header, 4, {fixed_point(box.west), fixed_point(box.south)});
    add_little_endian(header, 4, {fixed_point(box.east), fixed_point(box.north)});
    add_little_endian(header, 1, {min_zoom});
    add_little_endian(header, 4, {fixed_point(metadata.centre.x), fixed_point(metadata.centre.y)});
    file_.overwrite(0, header + root);
    file_.close();
  }

 private:
  // The offset of the bytes among the tiles.
  uint64_t store(std::string_view bytes) {
    last_bytes_ = bytes;
    const uint64_t end = file_.size() - kHeadBytes;
    const uint64_t offset = index_.find_or_add(bytes, end, [&](uint64_t place) {
      return file_.read(kHeadBytes + place, bytes.size()) == bytes;
    });
    if (offset == end) {
      file_.append(bytes);
      contents_++;
    }
    return offset;
  }

  // Appends the leaves, if any are needed, and returns the root.
  std::string write_directories() {
    const uint64_t start = file_.size();
    const uint64_t leaf_entries = std::max(kLeastLeafEntries, entries_.size() / kMostLeaves + 1);
    std::vector<Entry> root;
    while (entries_.size() > 0) {
      check_stop();
      const std::vector<Entry> entries = entries_.pop(leaf_entries);
      std::string leaf = gzip_.compress(encode_directory(entries));
      if (root.empty() && entries_.size() == 0 && kHeaderBytes + leaf.size() <= kHeadBytes)
        return leaf;
      root.push_back({entries[0].id, 0, leaf.size(), file_.size() - start});
      file_.append(leaf);
    }
    return gzip_.compress(encode_directory(root));
  }

  File file_;
  Gzip gzip_;
  ContentIndex index_;
  EntryQueue entries_;
  Entry open_;  // the last entry, whose run may yet grow
  std::string last_bytes_;
  uint64_t tiles_ = 0;
  uint64_t contents_ = 0;
};

}  // namespace

std::unique_ptr<Archive> create_pmtiles(const std::string& path, const std::string& shown) {
  return std::make_unique<Pmtiles>(path, shown);
}

}  // namespace maptile::cli
