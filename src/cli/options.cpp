#include "cli/options.h"

#include <getopt.h>
#include <sched.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <locale>
#include <sstream>
#include <thread>
#include <vector>

#include "cli/failure.h"
#include "core/tile/tile.h"

namespace maptile::cli {
namespace {

enum LongOption { kMinZoom = 256, kMaxZoomOption, kBbox, kTileUrl, kForce, kHelp };

// The dash hands over other words in their place, so that options may follow them everywhere.
constexpr const char* kShortOptions = "-:d:h:p:U:wWj:V";
constexpr int kOtherWord = 1;
constexpr option kLongOptions[] = {{"min-zoom", required_argument, nullptr, kMinZoom},
                                   {"max-zoom", required_argument, nullptr, kMaxZoomOption},
                                   {"bbox", required_argument, nullptr, kBbox},
                                   {"jobs", required_argument, nullptr, 'j'},
                                   {"tile-url", required_argument, nullptr, kTileUrl},
                                   {"force", no_argument, nullptr, kForce},
                                   {"dbname", required_argument, nullptr, 'd'},
                                   {"host", required_argument, nullptr, 'h'},
                                   {"port", required_argument, nullptr, 'p'},
                                   {"username", required_argument, nullptr, 'U'},
                                   {"no-password", no_argument, nullptr, 'w'},
                                   {"password", no_argument, nullptr, 'W'},
                                   {"help", no_argument, nullptr, kHelp},
                                   {"version", no_argument, nullptr, 'V'},
                                   {}};

int parse_integer(const char* name, const std::string& text, int least, int most) {
  int value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error == std::errc() && stop == end && value >= least && value <= most) return value;
  throw UsageError(std::string(name) + " " + in_quotes(text) + " must be a whole number from " +
                   std::to_string(least) + " to " + std::to_string(most));
}

Bbox parse_bbox(const std::string& text) {
  const auto require = [&](bool holds, const char* rule) {
    if (!holds) throw UsageError("--bbox " + in_quotes(text) + " must " + rule);
  };
  Bbox box{};
  std::string commas(3, ' ');
  std::istringstream in(text);
  in >> box.west >> commas[0] >> box.south >> commas[1] >> box.east >> commas[2] >> box.north;
  char more = 0;
  require(in && commas == ",,," && !(in >> more), "be four numbers: west,south,east,north");
  require(std::abs(box.west) <= 180 && std::abs(box.east) <= 180,
          "have longitudes from -180 to 180, first and third");
  require(std::abs(box.south) <= 90 && std::abs(box.north) <= 90,
          "have latitudes from -90 to 90, second and fourth");
  require(box.south < box.north, "have its south below its north");
  require(box.west != box.east && box.west - box.east != 360, "have a width");
  return box;
}

std::string parse_tile_url(const std::string& text) {
  const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
  const auto require = [&](bool holds, const char* rule) {
    if (!holds) throw UsageError("--tile-url " + in_quotes(text) + " must " + rule);
  };
  require(has("://") && has("{z}") && has("{x}") && has("{y}"),
          "be a whole URL such as https://example.com/map/{z}/{x}/{y}.pbf");
  require(std::all_of(text.begin(), text.end(), [](char c) { return c > ' ' && c <= '~'; }),
          "have spaces and characters beyond ASCII percent-encoded");
  return text;
}

int usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

void read_words(const std::vector<std::string>& words, Options& options) {
  if (words.empty()) throw UsageError("no command given: must be export or seed");
  const bool exports = words[0] == "export";
  if (!exports && words[0] != "seed")
    throw UsageError("command " + in_quotes(words[0]) + " is unknown: must be export or seed");
  const size_t count = exports ? 3 : 2;
  if (words.size() > count)
    throw UsageError("too many arguments (the first is " + in_quotes(words[count]) + ")");
  if (words.size() < count || std::count(words.begin(), words.end(), "") > 0)
    throw UsageError(exports ? "export needs a source and an output" : "seed needs a tileset");
  if (!exports && options.force) throw UsageError("--force is for export only");
  if (!options.tile_url.empty() && (!exports || words[2].back() != '/'))
    throw UsageError("--tile-url is for an export to a folder only");
  options.action = exports ? Options::Action::kExport : Options::Action::kSeed;
  options.source = words[1];
  if (exports) options.output = words[2];
}

}  // namespace

Options Options::parse(int argc, char** argv) {
  Options options;
  options.jobs = std::clamp(usable_cores(), 1, kMostDefaultJobs);
  std::vector<std::string> words;
  for (;;) {
    const std::string word = optind < argc ? argv[optind] : "";
    switch (getopt_long(argc, argv, kShortOptions, kLongOptions, nullptr)) {
      case kOtherWord:
        words.emplace_back(optarg);
        break;
      case kMinZoom:
        options.min_zoom = parse_integer("--min-zoom", optarg, 0, kMaxZoom);
        break;
      case kMaxZoomOption:
        options.max_zoom = parse_integer("--max-zoom", optarg, 0, kMaxZoom);
        break;
      case kBbox:
        options.bbox = parse_bbox(optarg);
        break;
      case 'j':
        options.jobs = parse_integer("--jobs", optarg, 1, kMostJobs);
        break;
      case kTileUrl:
        options.tile_url = parse_tile_url(optarg);
        break;
      case kForce:
        options.force = true;
        break;
      case 'd':
        options.server.database = optarg;
        break;
      case 'h':
        options.server.host = optarg;
        break;
      case 'p':
        options.server.port = optarg;
        break;
      case 'U':
        options.server.user = optarg;
        break;
      case 'w':
        options.server.prompt = ServerOptions::Prompt::kNever;
        break;
      case 'W':
        options.server.prompt = ServerOptions::Prompt::kAlways;
        break;
      case 'V':
        options.action = Action::kVersion;
        return options;
      case kHelp:
        return options;
      case ':':
        throw UsageError("option " + in_quotes(word) + " needs a value");
      case -1:
        words.insert(words.end(), argv + optind, argv + argc);
        read_words(words, options);
        if (options.min_zoom.value_or(0) > options.max_zoom.value_or(kMaxZoom)) {
          throw UsageError("--min-zoom " + std::to_string(options.min_zoom.value_or(0)) +
                           " is above --max-zoom " + std::to_string(options.max_zoom.value_or(0)));
        }
        return options;
      default:
        if (word == "-?") return options;
        throw UsageError("option " + in_quotes(word) + " is unknown");
    }
  }
}

const char* usage() {
  return R"(maptile renders a PostGIS table or a tileset to vector tiles ahead of time.

Usage:
  maptile export [OPTION]... SOURCE OUTPUT
  maptile seed   [OPTION]... TILESET

export writes the tiles of SOURCE, which is a tileset, a table or a view.
OUTPUT is FILE.pmtiles, FILE.mbtiles or FOLDER/.
seed fills the cache of a tileset.

Options:
      --min-zoom=N       first zoom (default: the tileset's, or 0)
      --max-zoom=N       last zoom (default: the tileset's, and 14 at the most)
      --bbox=W,S,E,N     only the tiles in this box, in degrees
  -j, --jobs=N           render on N connections (default: the cores, up to 8)
      --tile-url=URL     where a folder's tiles will be served, with {z}/{x}/{y}
      --force            replace OUTPUT if it exists
  -V, --version          show the version, then exit
  -?, --help             show this help, then exit

Connection options, as for psql:
  -d, --dbname=DBNAME    database name, connection string or URI
  -h, --host=HOSTNAME    server's host or socket directory
  -p, --port=PORT        server's port
  -U, --username=NAME    user name
  -w, --no-password      never prompt for a password
  -W, --password         always prompt for a password

Example:
  maptile export -d maps roads roads.pmtiles --max-zoom 12
)";
}

}  // namespace maptile::cli
