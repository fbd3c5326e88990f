#include "core/layer/value.h"

#include <string>

#include <protozero/buffer_fixed.hpp>
#include <protozero/pbf_writer.hpp>

#include "core/layer/vector_tile_format.h"

namespace maptile {

template <typename Write>
Value Value::written(Write write) {
  Value value;
  protozero::fixed_size_buffer_adaptor buffer(value.bytes_);
  protozero::basic_pbf_writer<protozero::fixed_size_buffer_adaptor> message(buffer);
  write(message);
  value.size_ = static_cast<uint8_t>(buffer.size());
  return value;
}

Value Value::boolean(bool value) {
  return written([&](auto& message) { message.add_bool(mvt::kBool, value); });
}

Value Value::integer(int64_t value) {
  if (value >= 0) return natural(value);
  return written([&](auto& message) { message.add_sint64(mvt::kSint, value); });
}

Value Value::natural(uint64_t value) {
  return written([&](auto& message) { message.add_uint64(mvt::kUint, value); });
}

Value Value::single(float value) {
  return written([&](auto& message) { message.add_float(mvt::kFloat, value); });
}

Value Value::real(double value) {
  return written([&](auto& message) { message.add_double(mvt::kDouble, value); });
}

Value Value::text(std::string_view utf8, StringPool& pool) {
  if (2 + utf8.size() <= sizeof bytes_)
    return written(
        [&](auto& message) { message.add_string(mvt::kString, utf8.data(), utf8.size()); });
  std::array<char, 256> bytes;  // NOLINT(*-member-init): filled as far as it is read
  if (3 + utf8.size() <= bytes.size()) {
    protozero::fixed_size_buffer_adaptor buffer(bytes);
    protozero::basic_pbf_writer<protozero::fixed_size_buffer_adaptor>(buffer).add_string(
        mvt::kString, utf8.data(), utf8.size());
    return pooled(pool.intern({bytes.data(), buffer.size()}));
  }
  std::string message;
  protozero::pbf_writer(message).add_string(mvt::kString, utf8.data(), utf8.size());
  return pooled(pool.intern(message));
}

}  // namespace maptile
