// The command line, checked as far as it can be without a database.
#pragma once

#include <optional>
#include <string>

namespace maptile::cli {

// In degrees. It crosses the antimeridian if west > east.
struct Bbox {
  double west;
  double south;
  double east;
  double north;
};

// What is empty is left to libpq, and so to the PG* variables.
struct ServerOptions {
  enum class Prompt { kIfNeeded, kNever, kAlways };

  std::string database;
  std::string host;
  std::string port;
  std::string user;
  Prompt prompt = Prompt::kIfNeeded;
};

struct Options {
  enum class Action { kExport, kSeed, kHelp, kVersion };

  static constexpr int kDefaultMaxZoom = 14;
  static constexpr int kMostDefaultJobs = 8;
  static constexpr int kMostJobs = 64;

  Action action = Action::kHelp;
  std::string source;
  std::string output;
  std::optional<int> min_zoom;
  std::optional<int> max_zoom;
  std::optional<Bbox> bbox;
  std::string tile_url;
  int jobs = 1;
  bool force = false;
  ServerOptions server;

  // Throws UsageError.
  static Options parse(int argc, char** argv);
};

const char* usage();

}  // namespace maptile::cli
