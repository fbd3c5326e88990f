#include "cli/failure.h"

#include <unistd.h>

#include <cstdlib>
#include <sstream>

namespace maptile::cli {

void report(const char* severity, const std::string& message) {
  std::string text = on_terminal() ? "\r\033[K" : "";  // a progress bar may be there
  std::istringstream lines(severity + (": " + message));
  for (std::string line; std::getline(lines, line);) text += "maptile: " + line + "\n";
  std::fputs(text.c_str(), stderr);
}

bool on_terminal() {
  const char* const kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string(kind) != "dumb");
}

}  // namespace maptile::cli
