// Stops every thread at once: on Ctrl-C and its like, or when one of them has failed.
#pragma once

namespace maptile::cli {

// Thrown by a thread that has heard the request.
struct Stopped {};

// From now on a signal asks to stop, and no longer kills. Another, some seconds later, does.
void catch_signals();

// Of the one that asked, so that a shell script that runs us stops too.
void die_of_signal();

void request_stop();
bool stop_requested();

inline void check_stop() {
  if (stop_requested()) throw Stopped{};
}

// Waits until a socket has something to read. Throws Stopped.
void await_input(int socket);

}  // namespace maptile::cli
