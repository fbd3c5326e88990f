// Errors with any SQLSTATE, for code that has C++ objects alive.
#pragma once

#include <functional>
#include <string>

#include "pg/support/server.h"

namespace maptile::pg {

// An error that may be raised later, or never.
struct Refusal {
  int sqlstate;
  std::string message;
  std::string hint{};

  [[noreturn]] void raise() const;
  void warn() const;
};

// Runs `body`. If it fails, `amend` may change the error before that is raised again.
void with_amended_error(const std::function<void()>& body,
                        const std::function<void(ErrorData&)>& amend);

// Returns whether `body` succeeded. If it fails, all that it did is undone, its locks too, and the
// error is raised again unless `is_expected` holds for its SQLSTATE.
bool try_in_subtransaction(const std::function<void()>& body,
                           const std::function<bool(int)>& is_expected);

// Runs `body` after the request has been checked. So a value that is out of range can only be the
// source's fault, and gets SQLSTATE 55000 instead of 22023, which tells of a bad request.
void blame_source(const std::function<void()>& body);

}  // namespace maptile::pg
