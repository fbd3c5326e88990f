// The boundary between C++ and the server.
//
// The server raises errors by longjmp, which runs no destructors, and knows nothing of exceptions.
// So there is one guard in each direction:
//  - MAPTILE_FUNCTION defines every entry point. It turns exceptions into errors.
//  - guarded() wraps every server call that can raise while an object with a destructor is alive.
//    It turns the error into an exception, which the entry point raises again, unchanged.
// Where nothing but plain values is alive, code calls the server directly, as C does.
#pragma once

#include <new>
#include <type_traits>
#include <utility>

#include "pg/support/server.h"

namespace maptile::pg {

// The error itself waits on the server's error stack. Only an entry point may catch this: the
// server is not fit for more work until the transaction has been aborted.
struct ServerError {};

// The body must itself hold nothing with a destructor.
template <typename Body>
auto guarded(Body body) {
  using Result = decltype(body());
  if constexpr (std::is_void_v<Result>) {
    guarded([&] { return body(), true; });
  } else {
    static_assert(std::is_trivially_destructible_v<Result>);
    // PG_TRY, but for also leaving the server's stacks in order if the body throws.
    struct Stacks {
      sigjmp_buf* handler = PG_exception_stack;
      ErrorContextCallback* context = error_context_stack;
      ~Stacks() {
        PG_exception_stack = handler;
        error_context_stack = context;
      }
    } const stacks;
    sigjmp_buf here;
    if (sigsetjmp(here, 0) != 0) throw ServerError{};
    PG_exception_stack = &here;
    return [&]() __attribute__((noinline)) { return body(); }
    ();
  }
}

// Copies the exception in flight, without allocating, for report_exception().
void note_exception() noexcept;

// Raises it; or, given a context for soft errors, may save it there and return.
void report_exception(Node* soft_errors);

// A longjmp must not leave a catch block, which would strand the exception.
template <Datum (*body)(FunctionCallInfo)>
Datum enter(FunctionCallInfo fcinfo) {
  try {
    return body(fcinfo);
  } catch (...) {
    note_exception();
  }
  report_exception(fcinfo->context);
  return 0;
}

// Builds an object that is destroyed with a memory context, however the query ends.
template <typename T, typename Make>
T* own_in_context(MemoryContext context, Make make) {
  struct Owned {
    MemoryContextCallback callback;
    T value;
  };
  static_assert(alignof(Owned) <= MAXIMUM_ALIGNOF);
  void* memory = guarded([&] { return MemoryContextAlloc(context, sizeof(Owned)); });
  auto* owned = new (memory) Owned{{}, make()};
  owned->callback.func = [](void* self) { static_cast<Owned*>(self)->~Owned(); };
  owned->callback.arg = owned;
  MemoryContextRegisterResetCallback(context, &owned->callback);
  return &owned->value;
}

// What a function keeps from row to row at one place in a query.
template <typename T>
T& call_state(FunctionCallInfo fcinfo) {
  FmgrInfo* const function = fcinfo->flinfo;
  if (function->fn_extra == nullptr) {
    function->fn_extra = own_in_context<T>(function->fn_mcxt, [] { return T(); });
  }
  return *static_cast<T*>(function->fn_extra);
}

// The core's interrupt_hook.
void check_for_interrupts();

}  // namespace maptile::pg

// Use as the head of a function definition, inside namespace maptile::pg.
#define MAPTILE_FUNCTION(name)                                                    \
  static inline Datum name##_body(PG_FUNCTION_ARGS);                              \
  extern "C" {                                                                    \
  PGDLLEXPORT Datum name(PG_FUNCTION_ARGS) { return enter<name##_body>(fcinfo); } \
  PG_FUNCTION_INFO_V1(name);                                                      \
  }                                                                               \
  static inline Datum name##_body(PG_FUNCTION_ARGS)
