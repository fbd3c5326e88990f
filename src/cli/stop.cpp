#include "cli/stop.h"

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "cli/failure.h"

namespace maptile::cli {
namespace {

std::atomic<bool> requested{false};
std::atomic<int> caught_signal{0};

// Never read, so that one byte wakes all who wait on it.
int wake_pipe[2] = {-1, -1};

void on_signal(int number) {
  const int saved = errno;
  caught_signal = number;
  request_stop();
  errno = saved;
}

}  // namespace

void catch_signals() {
  if (pipe(wake_pipe) != 0) throw Failure("could not create a pipe: " + describe_errno(errno));
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup a hang-up stays ignored.
    if (number == SIGHUP && std::signal(number, SIG_IGN) == SIG_IGN) continue;
    sigaction(number, &action, nullptr);
  }
  // These then show as failed writes, which are cleaned up after.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

int stopping_signal() { return caught_signal; }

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
