#include "pg/support/refusal.h"

#include "core/base/error.h"
#include "pg/support/boundary.h"

namespace maptile::pg {
namespace {

void report(const Refusal& refusal, int level) {
  guarded([&] {
    ereport(level, errcode(refusal.sqlstate), errmsg_internal("%s", refusal.message.c_str()),
            refusal.hint.empty() ? 0 : errhint("%s", refusal.hint.c_str()));
  });
}

}  // namespace

void Refusal::raise() const {
  report(*this, ERROR);
  pg_unreachable();
}

void Refusal::warn() const { report(*this, WARNING); }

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

bool try_in_subtransaction(const std::function<void()>& body,
                           const std::function<bool(int)>& is_expected) {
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
  guarded(error == nullptr ? ReleaseCurrentSubTransaction
                           : RollbackAndReleaseCurrentSubTransaction);
  MemoryContextSwitchTo(caller);
  CurrentResourceOwner = owner;
  if (error != nullptr && !is_expected(error->sqlerrcode))
    guarded([error] { ReThrowError(error); });
  return error == nullptr;
}

void blame_source(const std::function<void()>& body) {
  with_amended_error(body, [](ErrorData& error) {
    if (error.sqlerrcode == ERRCODE_INVALID_PARAMETER_VALUE)
      error.sqlerrcode = ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE;
  });
}

}  // namespace maptile::pg
