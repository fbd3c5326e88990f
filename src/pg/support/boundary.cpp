#include "pg/support/boundary.h"

#include "core/base/error.h"

namespace maptile::pg {
namespace {

struct {
  bool from_server;
  int sqlstate;
  char message[1024];
  char hint[512];
} noted;

int sqlstate_of(ErrorCode code) {
  switch (code) {
    case ErrorCode::kMalformedText:
      return ERRCODE_INVALID_TEXT_REPRESENTATION;
    case ErrorCode::kMalformedBinary:
      return ERRCODE_INVALID_BINARY_REPRESENTATION;
    case ErrorCode::kOutOfRange:
      return ERRCODE_INVALID_PARAMETER_VALUE;
    case ErrorCode::kPastLimit:
      return ERRCODE_PROGRAM_LIMIT_EXCEEDED;
    case ErrorCode::kUnsupported:
      return ERRCODE_FEATURE_NOT_SUPPORTED;
  }
  return ERRCODE_INTERNAL_ERROR;
}

void note(int sqlstate, const char* message, const char* hint = "") {
  noted.from_server = false;
  noted.sqlstate = sqlstate;
  strlcpy(noted.message, message, sizeof noted.message);
  strlcpy(noted.hint, hint, sizeof noted.hint);
}

}  // namespace

void note_exception() noexcept {
  try {
    throw;
  } catch (const ServerError&) {
    noted.from_server = true;
  } catch (const Error& error) {
    note(sqlstate_of(error.code()), error.what(), error.hint());
  } catch (const std::bad_alloc&) {
    note(ERRCODE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    note(ERRCODE_INTERNAL_ERROR, error.what());
  } catch (...) {
    note(ERRCODE_INTERNAL_ERROR, "unknown C++ exception");
  }
}

void report_exception(Node* soft_errors) {
  if (noted.from_server) PG_RE_THROW();
  const bool is_bad_data = ERRCODE_TO_CATEGORY(noted.sqlstate) == ERRCODE_DATA_EXCEPTION;
  errsave(is_bad_data ? soft_errors : nullptr, errcode(noted.sqlstate),
          errmsg_internal("%s", noted.message),
          noted.hint[0] != '\0' ? errhint("%s", noted.hint) : 0);
}

void check_for_interrupts() {
  if (INTERRUPTS_PENDING_CONDITION()) guarded([] { ProcessInterrupts(); });
}

}  // namespace maptile::pg
