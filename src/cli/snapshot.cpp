#include "cli/snapshot.h"

namespace maptile::cli {
namespace {

constexpr const char* kLockNotAvailable = "55P03";
constexpr const char* kSourceChanged = "40001";
constexpr int kAttempts = 10;

// Whoever wants a table for themselves waits for the leader, and a job would wait behind them for
// ever. The server cannot see that deadlock, so a job waits only briefly.
void join(Connection& job, const std::string& snapshot, const Source& source) {
  job.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  job.query("SET TRANSACTION SNAPSHOT '" + snapshot + "'");
  job.query("SET LOCAL lock_timeout = '2s'");
  source.lock(job);
  source.check_unchanged(job);
  job.query("SET LOCAL lock_timeout = 0");
}

}  // namespace

Source share_snapshot(std::vector<Connection>& jobs, const Options& options) {
  Connection leader = std::move(jobs.back());
  jobs.pop_back();
  for (int attempt = 1;; attempt++) {
    // The locks come first: to an older snapshot, a table that was truncated or swapped is empty.
    leader.query("BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY");
    Source source(leader, options);
    const std::string snapshot = leader.value("SELECT pg_catalog.pg_export_snapshot()");
    size_t begun = 0;
    try {
      while (begun < jobs.size()) join(jobs[begun++], snapshot, source);
      leader.query("COMMIT");
      return source;
    } catch (const QueryFailure& failure) {
      const bool may_pass =
          failure.has_state(kLockNotAvailable) || failure.has_state(kSourceChanged);
      if (!may_pass || attempt == kAttempts) throw;
    }
    while (begun > 0) jobs[--begun].query("ROLLBACK");
    leader.query("ROLLBACK");
  }
}

}  // namespace maptile::cli
