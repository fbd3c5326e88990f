#include "cli/snapshot.h"

namespace maptile::cli {
namespace {

constexpr const char* kLockNotAvailable = "55P03";
constexpr int kAttempts = 10;

// Whoever wants a table for themselves waits for the leader, and a job would wait behind them for
// ever. The server cannot see that deadlock, so a job waits only briefly.
void join(Connection& job, const std::string& snapshot, const Source& source) {
  job.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  job.query("SET TRANSACTION SNAPSHOT '" + snapshot + "'");
  job.query("SET LOCAL lock_timeout = '2s'");
  source.lock(job);
  job.query("SET LOCAL lock_timeout = 0");
}

}  // namespace

void share_snapshot(std::vector<Connection>& jobs, const Source& source) {
  Connection leader = std::move(jobs.back());
  jobs.pop_back();
  for (int attempt = 1;; attempt++) {
    // The locks come first: to an older snapshot, a table that was truncated or swapped is empty.
    leader.query("BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY");
    source.lock(leader);
    const std::string snapshot = leader.value("SELECT pg_catalog.pg_export_snapshot()");
    size_t begun = 0;
    try {
      while (begun < jobs.size()) join(jobs[begun++], snapshot, source);
      leader.query("COMMIT");
      return;
    } catch (const QueryFailure& failure) {
      if (!failure.has_state(kLockNotAvailable) || attempt == kAttempts) throw;
    }
    while (begun > 0) jobs[--begun].query("ROLLBACK");
    leader.query("ROLLBACK");
  }
}

}  // namespace maptile::cli
