#include "pg/support/refusal.h"

#include "core/base/error.h"
#include "pg/support/boundary.h"

namespace maptile::pg {

void Refusal::raise() const {
  guarded([this] {
    ereport(ERROR, errcode(sqlstate), errmsg_internal("%s", message.c_str()),
            hint.empty() ? 0 : errhint("%s", hint.c_str()));
  });
  pg_unreachable();
}

void with_amended_error(const std::function<void()>& body,
                        const std::function<void(ErrorData&)>& amend) {
  MemoryContext caller = CurrentMemoryContext;
  try {
    try {
      return body();
    } catch (const Error&) {
      note_exception();
    }
    guarded([] { report_exception(nullptr); });
  } catch (const ServerError&) {
    guarded([&] {
      MemoryContextSwitchTo(caller);
      ErrorData* const error = CopyErrorData();
      FlushErrorState();
      amend(*error);
      ReThrowError(error);
    });
  }
}

void ignoring_errors(const std::function<void()>& body) {
  MemoryContext caller = CurrentMemoryContext;
  ResourceOwner owner = CurrentResourceOwner;
  guarded([] { BeginInternalSubTransaction(nullptr); });
  ErrorData* error = nullptr;
  try {
    with_amended_error(body, [](ErrorData&) {});
  } catch (const ServerError&) {
    MemoryContextSwitchTo(caller);
    error = guarded(CopyErrorData);
    FlushErrorState();
  }
  guarded(RollbackAndReleaseCurrentSubTransaction);
  MemoryContextSwitchTo(caller);
  CurrentResourceOwner = owner;
  if (error != nullptr && error->sqlerrcode == ERRCODE_QUERY_CANCELED)
    guarded([error] { ReThrowError(error); });
}

void blame_source(const std::function<void()>& body) {
  with_amended_error(body, [](ErrorData& error) {
    if (error.sqlerrcode == ERRCODE_INVALID_PARAMETER_VALUE)
      error.sqlerrcode = ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE;
  });
}

}  // namespace maptile::pg
