// MBTiles 1.3. "tiles" is a view over addresses and distinct contents, as the standard allows.
#include <sqlite3.h>

#include "cli/archive.h"
#include "cli/content_index.h"
#include "cli/failure.h"
#include "core/names/tile_numbers.h"

namespace maptile::cli {
namespace {

// No journal, since a file that fails is thrown away. The application id is the one for MBTiles.
// The tables are named as Planetiler's are. Martin's mbtiles tool knows them by their names and
// types, and wants BLOB in capitals.
constexpr const char* kSchema = R"(
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA cache_size = -16000;
PRAGMA application_id = 0x4d504258;
BEGIN;
CREATE TABLE metadata (name text PRIMARY KEY, value text);
CREATE TABLE tiles_data (tile_data_id INTEGER PRIMARY KEY, tile_data BLOB);
CREATE TABLE tiles_shallow (
  zoom_level INTEGER, tile_column INTEGER, tile_row INTEGER, tile_data_id INTEGER,
  PRIMARY KEY (zoom_level, tile_column, tile_row)) WITHOUT ROWID;
CREATE VIEW tiles AS SELECT zoom_level, tile_column, tile_row, tile_data
  FROM tiles_shallow JOIN tiles_data USING (tile_data_id);
)";

class Mbtiles : public Archive {
 public:
  Mbtiles(const std::string& path, std::string shown) : shown_(std::move(shown)) {
    sqlite3* opened = nullptr;
    const int status = sqlite3_open(path.c_str(), &opened);
    database_.reset(opened);
    check(status);
    execute(kSchema);
    add_image_ = prepare("INSERT INTO tiles_data VALUES (?, ?)");
    match_image_ = prepare("SELECT 1 FROM tiles_data WHERE tile_data_id = ? AND tile_data = ?");
    add_address_ = prepare("INSERT INTO tiles_shallow VALUES (?, ?, ?, ?)");
  }

  void add(Tile tile, std::string_view bytes) override {
    const auto image = static_cast<int64_t>(index_.find_or_add(bytes, images_, [&](uint64_t place) {
      return run(match_image_, static_cast<int64_t>(place), bytes);
    }));
    if (image == images_) run(add_image_, images_++, bytes);
    run(add_address_, int64_t{tile.z}, tile.x, flip_rows(tile).y, image);
  }

  void finish(const Metadata& metadata) override {
    const Bbox& box = metadata.bounds;
    const std::string min_zoom = std::to_string(metadata.min_zoom);
    Json layers = json_object();
    add_layers(layers, metadata);
    const std::pair<std::string, std::string> rows[] = {
        {"name", metadata.name},
        {"format", "pbf"},
        {"bounds",
         show(box.west) + "," + show(box.south) + "," + show(box.east) + "," + show(box.north)},
        {"center", show(metadata.centre.x) + "," + show(metadata.centre.y) + "," + min_zoom},
        {"minzoom", min_zoom},
        {"maxzoom", std::to_string(metadata.max_zoom)},
        {"description", metadata.description},
        {"attribution", metadata.attribution},
        {"json", json_text(layers)}};
    const Statement add_row = prepare("INSERT INTO metadata VALUES (?, ?)");
    for (const auto& [name, value] : rows) {
      if (!value.empty()) run(add_row, name, value);
    }
    execute("COMMIT");
  }

 private:
  struct Release {
    void operator()(sqlite3* database) const { sqlite3_close(database); }
    void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
  };
  using Statement = std::unique_ptr<sqlite3_stmt, Release>;

  static int bind(sqlite3_stmt* statement, int n, int64_t number) {
    return sqlite3_bind_int64(statement, n, number);
  }
  static int bind(sqlite3_stmt* statement, int n, std::string_view blob) {
    return sqlite3_bind_blob64(statement, n, blob.data(), blob.size(), SQLITE_STATIC);
  }
  static int bind(sqlite3_stmt* statement, int n, const std::string& text) {
    return sqlite3_bind_text(statement, n, text.c_str(), -1, SQLITE_STATIC);
  }

  // Whether it returns a row.
  template <typename... Values>
  bool run(const Statement& statement, const Values&... values) {
    int n = 0;
    (check(bind(statement.get(), ++n, values)), ...);
    const int status = sqlite3_step(statement.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) check(status);
    sqlite3_reset(statement.get());
    return status == SQLITE_ROW;
  }

  Statement prepare(const char* sql) {
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(database_.get(), sql, -1, &statement, nullptr));
    return Statement(statement);
  }

  void execute(const char* sql) {
    check(sqlite3_exec(database_.get(), sql, nullptr, nullptr, nullptr));
  }

  // The system's reason says more than "disk I/O error".
  void check(int status) const {
    if (status == SQLITE_OK) return;
    if (status == SQLITE_FULL) throw_file_error("write", shown_, ENOSPC);
    int number = 0;
    if (status == SQLITE_IOERR)
      sqlite3_file_control(database_.get(), "main", SQLITE_FCNTL_LAST_ERRNO, &number);
    if (number != 0) throw_file_error("write", shown_, number);
    throw Failure("could not write " + in_quotes(shown_) + ": " + sqlite3_errstr(status));
  }

  std::string shown_;
  std::unique_ptr<sqlite3, Release> database_;
  Statement add_image_;
  Statement match_image_;
  Statement add_address_;
  ContentIndex index_;
  int64_t images_ = 0;
};

}  // namespace

std::unique_ptr<Archive> create_mbtiles(const std::string& path, const std::string& shown) {
  return std::make_unique<Mbtiles>(path, shown);
}

}  // namespace maptile::cli
