#include "cli/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "cli/failure.h"

namespace maptile::cli {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval{100};
constexpr size_t kBarWidth = 16;

// Each zoom reads all the rows again, so the next costs what this one does and a little for each
// tile more. This is about the most that such a tile adds.
constexpr double kSecondsPerTile = 1e-4;

template <typename... Values>
std::string format(const char* pattern, Values... values) {
  char text[160];
  std::snprintf(text, sizeof(text), pattern, values...);
  return text;
}

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::max(1e-6,
                  std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

std::string show_time(double seconds) {
  const long whole = std::lround(std::ceil(std::min(seconds, 1e9)));
  if (whole < 3600) return format("%ld:%02ld", whole / 60, whole % 60);
  return format("%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60, whole % 60);
}

size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string table_row(const std::string& zoom, const std::string& tiles, const std::string& bytes,
                      const std::string& largest) {
  return format("%5s %12s %16s %10s\n", zoom.c_str(), tiles.c_str(), bytes.c_str(),
                largest.c_str());
}

}  // namespace

void Progress::Tally::add(size_t size) {
  tiles++;
  bytes += size;
  largest = std::max(largest, size);
}

std::string Progress::Tally::row(const std::string& label) const {
  return table_row(label, show_count(tiles), show_count(bytes), show_count(largest));
}

Progress::Progress(ZoomCounts planned) : planned_(std::move(planned)), has_bar_(on_terminal()) {
  tick();
}

void Progress::add(int zoom, size_t bytes) {
  if (bytes > 0) {
    tallies_[zoom].add(bytes);
    total_.add(bytes);
  }
  if (++visited_ == planned_.at(zoom)) end_zoom(zoom);
}

void Progress::end_zoom(int zoom) {
  planned_.erase(zoom);
  visited_ = 0;
  last_zoom_seconds_ = seconds_since(zoom_start_);
  zoom_start_ = Clock::now();
  if (!has_bar_) {
    const Tally tally = tallies_.count(zoom) > 0 ? tallies_[zoom] : Tally{};
    std::fprintf(stderr, "zoom %d: %s, %s, done after %.1f s\n", zoom,
                 show_tiles(tally.tiles).c_str(), show_bytes(tally.bytes).c_str(),
                 seconds_since(start_));
  } else if (planned_.empty()) {
    std::fputs("\r\033[K", stderr);
  }
}

void Progress::tick() {
  if (!has_bar_ || planned_.empty() || Clock::now() - drawn_ < kRedrawInterval) return;
  drawn_ = Clock::now();
  std::fprintf(stderr, "\r%s\033[K", bar().substr(0, terminal_width() - 1).c_str());
}

std::string Progress::bar() const {
  const auto planned = static_cast<double>(planned_.begin()->second);
  const auto visited = static_cast<double>(visited_);
  const double spent = seconds_since(zoom_start_);

  // Until much of this zoom is done, the last one is the better guide.
  const double done = visited / planned;
  const double projected = done > 0.05 ? spent / done : spent + last_zoom_seconds_;
  const double per_tile = std::min(projected / planned, kSecondsPerTile);
  double left = -spent;
  for (const auto& [zoom, tiles] : planned_)
    left += projected + per_tile * std::max(0.0, static_cast<double>(tiles) - planned);

  const double share = 1 - left / (left + seconds_since(start_));
  std::string filled(static_cast<size_t>(std::clamp(share, 0.0, 1.0) * kBarWidth), '#');
  filled.resize(kBarWidth, '-');
  return format("zoom %d/%d [%s] %s, %s tiles/s, %s left", planned_.begin()->first,
                planned_.rbegin()->first, filled.c_str(), show_tiles(total_.tiles).c_str(),
                show_count(std::llround(visited / spent)).c_str(),
                visited_ == 0 && last_zoom_seconds_ == 0 ? "-:--" : show_time(left).c_str());
}

std::string Progress::summary() const {
  std::string table = table_row("zoom", "tiles", "bytes", "largest");
  for (const auto& [zoom, tally] : tallies_) table += tally.row(std::to_string(zoom));
  return table + total_.row("all");
}

std::string show_count(uint64_t count) {
  if (count < 1000) return std::to_string(count);
  return show_count(count / 1000) + format(",%03d", static_cast<int>(count % 1000));
}

std::string show_tiles(uint64_t count) {
  return show_count(count) + (count == 1 ? " tile" : " tiles");
}

std::string show_bytes(uint64_t bytes) {
  if (bytes < 1000) return std::to_string(bytes) + " bytes";
  auto size = static_cast<double>(bytes) / 1000;
  const char* unit = "kMGTPE";
  while (size >= 999.95) {
    size /= 1000;
    unit++;
  }
  return format("%.1f %cB", size, *unit);
}

}  // namespace maptile::cli
