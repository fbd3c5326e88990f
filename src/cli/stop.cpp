#include "cli/stop.h"

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "cli/failure.h"

namespace maptile::cli {
namespace {

constexpr time_t kPatienceSeconds = 2;

std::atomic<bool> requested{false};
std::atomic<int> caught_signal{0};
std::atomic<time_t> caught_at{0};

// Never read, so that one byte wakes all who wait on it.
int wake_pipe[2] = {-1, -1};

void on_signal(int number) {
  const int saved = errno;
  // Some callers send one signal twice over, which must not cut the cleaning up short.
  const time_t now = time(nullptr);
  if (caught_signal.exchange(number) == 0) caught_at = now;
  if (caught_at != 0 && now - caught_at > kPatienceSeconds) die_of_signal();
  request_stop();
  errno = saved;
}

}  // namespace

void catch_signals() {
  if (pipe(wake_pipe) != 0) throw Failure("could not create a pipe: " + describe_errno(errno));
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup a hang-up stays ignored.
    if (number == SIGHUP && std::signal(number, SIG_IGN) == SIG_IGN) continue;
    sigaction(number, &action, nullptr);
  }
  // These then show as failed writes, which are cleaned up after.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

void die_of_signal() {
  std::signal(caught_signal, SIG_DFL);
  std::raise(caught_signal);
}

void request_stop() {
  if (requested.exchange(true)) return;
  [[maybe_unused]] const ssize_t written = write(wake_pipe[1], "", 1);
}

bool stop_requested() { return requested; }

void await_input(int socket) {
  pollfd waits[] = {{socket, POLLIN, 0}, {wake_pipe[0], POLLIN, 0}};
  while (poll(waits, 2, -1) < 0) {
    if (errno != EINTR) throw Failure("could not wait for the server: " + describe_errno(errno));
  }
  check_stop();
}

}  // namespace maptile::cli
