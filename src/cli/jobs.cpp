#include "cli/jobs.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "cli/gzip.h"
#include "cli/stop.h"

namespace maptile::cli {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr std::chrono::milliseconds kTick{100};

// A query renders a batch of tiles: enough to hide its own cost and the network's, and few enough
// that the jobs finish together.
constexpr Seconds kBatchTime{0.1};
constexpr double kRoundTripsPerBatch = 20;
constexpr double kLargestBatch = 2048;

// A job hands over what it has when that is a chunk, and waits while too much is waiting.
constexpr size_t kChunkBytes = size_t{256} << 10;
constexpr size_t kMostWaitingBytes = size_t{32} << 20;

// Tiles that follow each other in the plan.
struct Chunk {
  uint64_t position = 0;
  std::vector<RenderedTile> tiles{};
  size_t memory = 0;
};

// What the threads share: the plan, and the chunks that wait for their turn.
class Exchange {
 public:
  Exchange(Plan& plan, size_t jobs) : plan_(plan), total_(plan.size()), jobs_(jobs) {}

  // The next tiles, if any, and the position of the first.
  std::pair<std::vector<Tile>, uint64_t> take_batch(uint64_t most) {
    const std::lock_guard lock(mutex_);
    const uint64_t left = plan_.size();
    return {plan_.take(std::min<uint64_t>(most, left / (2 * jobs_) + 1)), total_ - left};
  }

  // The chunk that is wanted next never waits, so all keep moving.
  void deliver(Chunk chunk) {
    std::unique_lock lock(mutex_);
    while (waiting_bytes_ > kMostWaitingBytes && chunk.position != wanted_) {
      check_stop();
      collected_.wait_for(lock, kTick);
    }
    waiting_bytes_ += chunk.memory;
    const uint64_t position = chunk.position;
    waiting_.emplace(position, std::move(chunk));
    if (position == wanted_) delivered_.notify_one();
  }

  bool is_done() const { return wanted_ == total_; }

  // The next tiles in order, or none if they do not come within a tick.
  std::vector<RenderedTile> collect() {
    std::unique_lock lock(mutex_);
    delivered_.wait_for(lock, kTick, [this] { return failure_ || waiting_.count(wanted_) > 0; });
    check();
    check_stop();
    auto next = waiting_.extract(wanted_);
    if (!next) return {};
    wanted_ += next.mapped().tiles.size();
    waiting_bytes_ -= next.mapped().memory;
    collected_.notify_all();
    return std::move(next.mapped().tiles);
  }

  void fail(const std::exception_ptr& failure) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = failure;
    delivered_.notify_one();
  }

  void check() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Plan& plan_;
  const uint64_t total_;
  const size_t jobs_;

  std::mutex mutex_;
  std::condition_variable delivered_;
  std::condition_variable collected_;
  std::map<uint64_t, Chunk> waiting_;
  size_t waiting_bytes_ = 0;
  uint64_t wanted_ = 0;  // only the collector changes it
  std::exception_ptr failure_;
};

std::string array_of(const std::vector<Tile>& tiles, int64_t Tile::*coordinate) {
  std::string text;
  for (const Tile& tile : tiles) text += ',' + std::to_string(tile.*coordinate);
  text[0] = '{';
  return text + '}';
}

class Job {
 public:
  Job(Connection& connection, Exchange& exchange, const Work& work)
      : connection_(connection), exchange_(exchange), fetch_(work.fetch), sql_(work.query) {}

  void run() {
    const Seconds round_trip = time([this] { connection_.query("SELECT"); });
    const Seconds target = std::max(kBatchTime, kRoundTripsPerBatch * round_trip);
    for (double size = 1;;) {
      const auto batch = exchange_.take_batch(static_cast<uint64_t>(size));
      if (batch.first.empty()) return;
      const Seconds taken = time([&] { render(batch.first, batch.second); });
      size = static_cast<double>(batch.first.size()) * std::min(target / taken, 4.0);
      size = std::clamp(size, 1.0, kLargestBatch);
    }
  }

 private:
  template <typename Action>
  static Seconds time(Action action) {
    const Clock::time_point start = Clock::now();
    action();
    return Clock::now() - start + Clock::duration(1);
  }

  // The server may leave the end of a batch that it seeds to another query.
  void render(std::vector<Tile> tiles, uint64_t position) {
    while (!tiles.empty()) {
      const size_t done = render_some(tiles, position);
      if (done == 0) throw Failure("the server sent too few tiles");
      tiles.erase(tiles.begin(), tiles.begin() + static_cast<ptrdiff_t>(done));
      position += done;
    }
  }

  size_t render_some(const std::vector<Tile>& tiles, uint64_t position) {
    Chunk chunk{position};
    size_t done = 0;
    const std::vector<std::string> parameters{std::to_string(tiles[0].z), array_of(tiles, &Tile::x),
                                              array_of(tiles, &Tile::y)};
    connection_.query(sql_, parameters, [&](const Row& row) {
      RenderedTile& added = chunk.tiles.emplace_back(read(tiles.at(done++), row));
      if (fetch_ != Fetch::kSizeOnly) added.thinned = row.text(1);
      chunk.memory += sizeof(RenderedTile) + added.bytes.size() + added.gzipped.size();
      if (chunk.memory >= kChunkBytes) exchange_.deliver(std::exchange(chunk, {position + done}));
    });
    if (!chunk.tiles.empty()) exchange_.deliver(std::move(chunk));
    return done;
  }

  RenderedTile read(Tile tile, const Row& row) {
    if (fetch_ == Fetch::kSizeOnly) return {tile, static_cast<size_t>(row.number(0))};
    const std::string_view bytes = row.bytes(0);
    if (fetch_ == Fetch::kBytes || bytes.empty()) return {tile, bytes.size(), std::string(bytes)};
    if (bytes != last_bytes_) {  // the inside of a large polygon repeats
      last_bytes_ = bytes;
      last_gzipped_ = gzip_.compress(bytes);
    }
    return {tile, last_gzipped_.size(), last_bytes_, last_gzipped_};
  }

  Connection& connection_;
  Exchange& exchange_;
  Fetch fetch_;
  std::string sql_;
  Gzip gzip_;
  std::string last_bytes_;
  std::string last_gzipped_;
};

}  // namespace

void run_jobs(std::vector<Connection>& connections, Plan& plan, const Work& work) {
  Exchange exchange(plan, connections.size());
  std::vector<std::thread> threads;
  const auto join = [&] {
    for (std::thread& thread : threads) thread.join();
  };
  try {
    for (Connection& connection : connections) {
      threads.emplace_back([&exchange, &work, own = &connection] {
        try {
          Job(*own, exchange, work).run();
        } catch (...) {
          exchange.fail(std::current_exception());
        }
      });
    }
    while (!exchange.is_done()) {
      for (const RenderedTile& tile : exchange.collect()) work.on_tile(tile);
      work.on_tick();
    }
  } catch (...) {
    request_stop();
    join();
    throw;
  }
  join();
  exchange.check();  // a query can fail after its last row
}

}  // namespace maptile::cli
