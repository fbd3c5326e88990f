// A folder of z/x/y.pbf with TileJSON in metadata.json. Tiles are not compressed, so that any web
// server will do. Repeated ones are hard links, where the file system has those.
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "cli/archive.h"
#include "cli/content_index.h"
#include "cli/failure.h"
#include "cli/file.h"
#include "core/base/numeric.h"

namespace maptile::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMetadataName = "metadata.json";
constexpr const char* kTileSuffix = ".pbf";

Json tilejson(const Metadata& metadata) {
  const Bbox& box = metadata.bounds;
  const std::string url =
      metadata.tile_url.empty() ? std::string("{z}/{x}/{y}") + kTileSuffix : metadata.tile_url;
  Json json = metadata.gdal_keys;
  set_member(json, "tilejson", json_of("3.0.0"));
  add_texts(json, metadata);
  set_member(json, "tiles", json_array({json_of(url)}));
  set_member(json, "minzoom", json_of(metadata.min_zoom));
  set_member(json, "maxzoom", json_of(metadata.max_zoom));
  if (!metadata.bounds_mislead) {
    set_member(
        json, "bounds",
        json_array({json_of(box.west), json_of(box.south), json_of(box.east), json_of(box.north)}));
  }
  if (metadata.grid.empty()) {
    set_member(json, "center",
               json_array({json_of(metadata.centre.x), json_of(metadata.centre.y),
                           json_of(metadata.min_zoom)}));
  } else {
    set_member(json, "grid", json_of(metadata.grid));
  }
  add_layers(json, metadata);
  return json;
}

class Folder : public Archive {
 public:
  Folder(const std::string& path, const std::string& shown)
      : path_(path), shown_(shown), originals_(path + ".originals", shown) {
    make_folder(path_);
  }

  void add(Tile tile, std::string_view bytes) override {
    const std::string column = column_path(tile);
    if (access(column.c_str(), F_OK) != 0) {
      make_folder(fs::path(column).parent_path());
      make_folder(column);
    }
    const std::string path = tile_path(tile);
    const uint64_t next = originals_.size() / sizeof(Record);
    const uint64_t place = index_.find_or_add(bytes, next, [&](uint64_t earlier) {
      return read_start(original(earlier), bytes.size() + 1) == bytes;
    });
    if (place != next && link(original(place).c_str(), path.c_str()) == 0) return;

    // A file can have only so many links, and then this one takes over from it.
    write(path, bytes);
    const Record record{tile.z, tile.x, tile.y};
    const std::string_view record_bytes(reinterpret_cast<const char*>(&record), sizeof(record));
    if (place == next) {
      originals_.append(record_bytes);
    } else {
      originals_.overwrite(place * sizeof(Record), record_bytes);
    }
  }

  void finish(const Metadata& metadata) override {
    write(path_ + "/" + kMetadataName, json_text(tilejson(metadata)) + "\n");
  }

 private:
  using Record = std::array<int64_t, 3>;

  std::string column_path(Tile tile) const {
    return path_ + "/" + std::to_string(tile.z) + "/" + std::to_string(tile.x);
  }
  std::string tile_path(Tile tile) const {
    return column_path(tile) + "/" + std::to_string(tile.y) + kTileSuffix;
  }

  std::string original(uint64_t place) {
    const auto [z, x, y] =
        load<Record>(originals_.read(place * sizeof(Record), sizeof(Record)).data());
    return tile_path({static_cast<int>(z), x, y});
  }

  void make_folder(const std::string& path) const {
    if (mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) throw_file_error("write", shown_);
  }

  void write(const std::string& path, std::string_view bytes) const {
    File file(path, shown_);
    file.append(bytes);
    file.close();
  }

  std::string path_;
  std::string shown_;
  File originals_;  // beside the folder: the address of each distinct tile
  ContentIndex index_;
};

bool is_number(const std::string& name) {
  return !name.empty() && name.find_first_not_of("0123456789") == std::string::npos;
}

bool belongs_to_export(const fs::directory_entry& entry, int depth) {
  const fs::path name = entry.path().filename();
  if (entry.is_symlink()) return false;
  if (entry.is_directory()) return depth < 2 && is_number(name);
  if (depth == 0) return name == kMetadataName;
  return depth == 2 && is_number(name.stem()) && name.extension() == kTileSuffix;
}

}  // namespace

std::unique_ptr<Archive> create_folder(const std::string& path, const std::string& shown) {
  return std::make_unique<Folder>(path, shown);
}

std::string foreign_entry(const std::string& folder) {
  for (fs::recursive_directory_iterator entry(folder); entry != fs::end(entry); ++entry) {
    if (!belongs_to_export(*entry, entry.depth())) return entry->path().lexically_relative(folder);
  }
  // Numbered folders or a metadata.json alone could be anybody's.
  const std::string metadata = folder + "/" + kMetadataName;
  if (fs::is_empty(folder) ||
      read_start(metadata, size_t{1} << 20).find("\"vector_layers\"") != std::string::npos) {
    return {};
  }
  return fs::exists(metadata) ? kMetadataName : fs::directory_iterator(folder)->path().filename();
}

}  // namespace maptile::cli
