// The contents of a varlena that may be compressed or stored out of line. Safe to call with C++
// objects alive.
#pragma once

#include <string_view>

#include "pg/support/datum.h"

extern "C" {
#include "access/detoast.h"
}

namespace maptile::pg {

inline bool is_toasted(Datum datum) {
  const auto* value = DatumGetPointer(datum);
  return VARATT_IS_COMPRESSED(value) || VARATT_IS_EXTERNAL(value);
}

// How many bytes its contents have, which it takes no fetching to know.
inline size_t contents_size(Datum datum) {
  if (!is_toasted(datum)) return VARSIZE_ANY_EXHDR(DatumGetPointer(datum));
  return guarded([datum] { return toast_raw_datum_size(datum); }) - VARHDRSZ;
}

// They point into the datum, or into a copy in the current memory context.
inline std::string_view guarded_bytes(Datum datum) {
  return is_toasted(datum) ? guarded([datum] { return bytes_of(datum); }) : bytes_of(datum);
}

// The same for at most so many bytes at its start. No more is fetched than those need.
inline std::string_view first_bytes(Datum datum, size_t most) {
  if (is_toasted(datum)) {
    datum = guarded([&] {
      return PointerGetDatum(PG_DETOAST_DATUM_SLICE(datum, 0, static_cast<int32>(most)));
    });
  }
  return bytes_of(datum).substr(0, most);
}

// A whole value, aligned and with a full header. If that takes a copy, the copy is freed with this
// object, so that reading a row's large values again and again takes no more memory than once.
class Detoasted {
 public:
  explicit Detoasted(Datum datum)
      : original_(DatumGetPointer(datum)),
        value_(guarded([datum] { return PG_DETOAST_DATUM(datum); })) {}
  Detoasted(const Detoasted&) = delete;
  Detoasted& operator=(const Detoasted&) = delete;
  ~Detoasted() {
    if (value_ != original_) pfree(value_);
  }

  Datum datum() const { return PointerGetDatum(value_); }
  std::string_view bytes() const { return bytes_of(datum()); }

  template <typename T>
  T* as() const {
    return static_cast<T*>(value_);
  }

 private:
  const void* original_;
  void* value_;
};

}  // namespace maptile::pg
