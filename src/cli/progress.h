// Counts the tiles as they come. Shows a bar on a terminal, and elsewhere a line for each zoom.
#pragma once

#include <chrono>
#include <string>

#include "cli/plan.h"

namespace maptile::cli {

class Progress {
 public:
  explicit Progress(ZoomCounts planned);

  // Tiles come in the plan's order. An empty one is progress, but no part of the summary.
  void add(int zoom, size_t bytes);

  // Redraws the bar, if it is time to.
  void tick();

  uint64_t tiles() const { return total_.tiles; }
  uint64_t bytes() const { return total_.bytes; }

  // A table of tiles, bytes and the largest tile, by zoom.
  std::string summary() const;

 private:
  using Clock = std::chrono::steady_clock;

  struct Tally {
    uint64_t tiles = 0;
    uint64_t bytes = 0;
    size_t largest = 0;

    void add(size_t size);
    std::string row(const std::string& label) const;
  };

  void end_zoom(int zoom);
  std::string bar() const;

  ZoomCounts planned_;  // from the zoom at hand on
  uint64_t visited_ = 0;
  std::map<int, Tally> tallies_;
  Tally total_;

  bool has_bar_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point zoom_start_ = start_;
  Clock::time_point drawn_{};
  double last_zoom_seconds_ = 0;
};

// Such as "1,234", "1 tile" and "1.2 MB".
std::string show_count(uint64_t count);
std::string show_tiles(uint64_t count);
std::string show_bytes(uint64_t bytes);

}  // namespace maptile::cli
