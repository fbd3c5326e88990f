// maptile export and maptile seed. Exits with 1 on a failure and 2 on a wrong command line, and
// dies of a signal once it has cleaned up.
#include <future>
#include <sstream>

#include "cli/describer.h"
#include "cli/file.h"
#include "cli/jobs.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/snapshot.h"
#include "cli/stop.h"
#include "version.h"

namespace maptile::cli {
namespace {

void check_format(const Source& source, Format format) {
  if (source.grid().empty() || format == Format::kFolder) return;
  throw Failure(std::string(format == Format::kPmtiles ? "PMTiles" : "MBTiles") +
                    " holds only Web Mercator tiles and has no way to name another grid, but " +
                    in_quotes(source.name()) + " is in " + source.grid(),
                "Export it to a folder: end the output's name with a slash.");
}

// Both read all the rows, so they do it side by side if they can.
std::pair<Plan, Metadata> survey(std::vector<Connection>& jobs, const Source& source) {
  if (on_terminal()) std::fputs("finding the tiles...\r", stderr);
  std::future<Metadata> metadata =
      std::async(jobs.size() > 1 ? std::launch::async : std::launch::deferred,
                 [&] { return source.metadata(jobs.back()); });
  try {
    Plan plan = source.plan(jobs.front());
    return {std::move(plan), metadata.get()};
  } catch (...) {
    request_stop();
    throw;
  }
}

// How many tiles of the last zoom are thinned, by the quoted name of the layer.
using ThinnedCounts = std::map<std::string, uint64_t>;

void count_thinned(const RenderedTile& rendered, ThinnedCounts& counts) {
  if (rendered.thinned.empty()) return;
  std::istringstream lines(rendered.thinned);
  for (std::string layer; std::getline(lines, layer);) counts[layer]++;
}

// A client that zooms in further enlarges those tiles, and never gets the rows that they lack.
void warn_of_thinned(const ThinnedCounts& counts, int last_zoom) {
  for (const auto& [layer, tiles] : counts) {
    warn(
        "layer " + layer + " is thinned in " + show_tiles(tiles) + " of the last zoom, " +
            std::to_string(last_zoom) + ", so the export lacks some of its rows",
        "Raise --max-zoom, or publish the layer with a larger \"max_bytes\" or fewer \"columns\".");
  }
}

void export_tiles(const Options& options) {
  std::vector<Connection> jobs;  // outlives the output, whose removal must not wait for a server
  Output output(options.output, options.force);
  jobs = connect(options.server, options.jobs + 1);  // one more, to share the snapshot
  catch_signals();
  const Source source = share_snapshot(jobs, options);
  check_format(source, output.format());
  source.warn_of_layers_left_out(jobs.front(), options);

  Archive& archive = output.create();
  auto [plan, metadata] = survey(jobs, source);
  const bool is_folder = output.format() == Format::kFolder;
  Progress progress(plan.counts());
  Describer describer(std::move(metadata), options);
  ThinnedCounts thinned;
  const auto store = [&](const RenderedTile& rendered) {
    progress.add(rendered.tile.z, rendered.size);
    count_thinned(rendered, thinned);
    if (rendered.size == 0) return;
    archive.add(rendered.tile, is_folder ? rendered.bytes : rendered.gzipped);
    describer.add(rendered.tile, rendered.bytes);
  };
  const Fetch fetch = is_folder ? Fetch::kBytes : Fetch::kGzipped;
  run_jobs(jobs, plan, {source.export_query(jobs.front()), fetch, store, [&] { progress.tick(); }});
  source.check_unchanged(jobs.front());
  if (progress.tiles() == 0) {
    throw Failure(in_quotes(source.name()) + " has no features " + source.scope() +
                  ", so nothing was written");
  }

  warn_of_thinned(thinned, source.max_zoom());
  output.commit(describer.finish(jobs.front(), source));
  const std::string size =
      is_folder ? "" : " (" + show_bytes(std::filesystem::file_size(options.output)) + ")";
  std::printf("%sWrote %s to %s%s.\n", progress.summary().c_str(),
              show_tiles(progress.tiles()).c_str(), options.output.c_str(), size.c_str());
}

void check_seedable(Connection& connection, const Source& source) {
  const std::string name = in_quotes(source.name());
  if (!source.is_tileset())
    throw Failure(name + " is not a tileset", "Publish it with tile_publish and a cache.");
  if (source.cache_bytes() == 0) {
    throw Failure("tileset " + name + " has no cache",
                  "Publish it with the option {\"cache\": true}.");
  }
  if (connection.value("SHOW transaction_read_only") == "on") {
    throw Failure("cannot fill the cache of " + name + " on a read-only connection",
                  "Seed on the primary server. Its standbys get the tiles too.");
  }
}

// Each batch is a transaction of its own, so what is done stays done.
void seed_cache(const Options& options) {
  std::vector<Connection> jobs = connect(options.server, options.jobs);
  catch_signals();
  const Source source(jobs.front(), options);
  check_seedable(jobs.front(), source);
  source.warn_of_layers_left_out(jobs.front(), options);
  for (Connection& job : jobs) job.query("SET default_transaction_isolation = 'read committed'");

  Plan plan = source.plan(jobs.front());
  Progress progress(plan.counts());
  run_jobs(jobs, plan,
           {source.seed_query(jobs.front()), Fetch::kSizeOnly,
            [&](const RenderedTile& rendered) { progress.add(rendered.tile.z, rendered.size); },
            [&] { progress.tick(); }});
  if (progress.tiles() == 0) {
    std::printf("%s has no features %s, so there is nothing to seed.\n",
                in_quotes(source.name()).c_str(), source.scope().c_str());
    return;
  }
  std::printf("%sSeeded %s of %s.\n", progress.summary().c_str(),
              show_tiles(progress.tiles()).c_str(), source.name().c_str());
  if (progress.bytes() > source.cache_bytes()) {
    warn("the tiles take " + show_bytes(progress.bytes()) + ", but the cache keeps only about " +
             show_bytes(source.cache_bytes()),
         "Raise the tileset's cache_bytes, or seed fewer zooms.");
  }
}

void run(const Options& options) {
  switch (options.action) {
    case Options::Action::kExport:
      return export_tiles(options);
    case Options::Action::kSeed:
      return seed_cache(options);
    case Options::Action::kHelp:
      std::fputs(usage(), stdout);
      return;
    case Options::Action::kVersion:
      std::printf("maptile %s\n", kRelease);
      return;
  }
}

}  // namespace
}  // namespace maptile::cli

int main(int argc, char** argv) {
  using namespace maptile::cli;
  try {
    fill_standard_descriptors();
    run(Options::parse(argc, argv));
    return 0;
  } catch (const Stopped&) {
    report("error", "interrupted");
    die_of_signal();
  } catch (const UsageError& error) {
    report("error", error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    report("error", "out of memory");
  } catch (const std::exception& error) {
    report("error", error.what());
  }
  return 1;
}
