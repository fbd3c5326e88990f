// Renders a plan on several connections, and hands the tiles over in the plan's order. So nothing
// that is made of them depends on the number of jobs.
#pragma once

#include <functional>

#include "cli/connection.h"
#include "cli/plan.h"

namespace maptile::cli {

// What is wanted of each tile.
enum class Fetch { kBytes, kGzipped, kSizeOnly };

struct RenderedTile {
  Tile tile;
  size_t size;            // as it is stored; 0 if it holds nothing after all
  std::string bytes{};    // unless only the size was wanted
  std::string gzipped{};  // if that was wanted
  std::string thinned{};  // a line for each layer that left out rows, if the query tells
};

struct Work {
  std::string query;  // Source::seed_query() for sizes, or else export_query()
  Fetch fetch;

  // These run in the caller's thread. The second does so several times a second.
  std::function<void(const RenderedTile&)> on_tile;
  std::function<void()> on_tick;
};

// Uses up the plan. Throws the first failure of any job, or Stopped.
void run_jobs(std::vector<Connection>& connections, Plan& plan, const Work& work);

}  // namespace maptile::cli
