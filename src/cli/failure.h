// What ends the command early, and how it tells the user.
#pragma once

#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <system_error>

namespace maptile::cli {

inline std::string with_hint(const std::string& message, const std::string& hint) {
  return hint.empty() ? message : message + "\nhint: " + hint;
}

// The message may go on with lines of detail and a hint.
class Failure : public std::runtime_error {
 public:
  explicit Failure(const std::string& message, const std::string& hint = {})
      : std::runtime_error(with_hint(message, hint)) {}
};

// The command line is wrong.
class UsageError : public Failure {
 public:
  explicit UsageError(const std::string& message)
      : Failure(message, "Try \"maptile --help\" for more information.") {}
};

inline std::string in_quotes(const std::string& text) { return '"' + text + '"'; }

inline std::string describe_errno(int number) { return std::generic_category().message(number); }

// Throws "could not <action> "<path>": <the system's reason>".
[[noreturn]] inline void throw_file_error(const char* action, const std::string& path,
                                          int number = errno) {
  throw Failure(std::string("could not ") + action + " " + in_quotes(path) + ": " +
                describe_errno(number));
}

// Prints each line of a message on standard error, after the command's name.
void report(const char* severity, const std::string& message);

inline void warn(const std::string& message, const std::string& hint = {}) {
  report("warning", with_hint(message, hint));
}

// Whether standard error is a terminal on which a line can be redrawn.
bool on_terminal();

}  // namespace maptile::cli
