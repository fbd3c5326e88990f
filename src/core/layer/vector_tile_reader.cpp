#include "core/layer/vector_tile_reader.h"

#include <protozero/pbf_reader.hpp>

#include "core/base/error.h"
#include "core/base/gunzip.h"
#include "core/base/interrupt.h"
#include "core/layer/vector_tile_format.h"
#include "core/layer/vector_tile_paths.h"

namespace maptile {
namespace {

using protozero::pbf_wire_type;
using namespace mvt;

// About what each thing takes when it is written out, apart from its text.
constexpr size_t kRowBytes = 64;
constexpr size_t kEntryBytes = 24;
constexpr size_t kCoordinateBytes = 8;

// A message whose fields are checked to be of the type that they are read as.
class Message {
 public:
  explicit Message(std::string_view bytes) : reader_(bytes.data(), bytes.size()) {}

  bool next() {
    poll_interrupt_at(fields_++);
    return reader_.next();
  }
  uint32_t field() const { return reader_.tag(); }
  void skip() { reader_.skip(); }
  std::string_view rest() const { return {reader_.data().data(), reader_.length()}; }

  uint64_t integer() { return as(pbf_wire_type::varint).get_uint64(); }
  float float32() { return as(pbf_wire_type::fixed32).get_float(); }
  double float64() { return as(pbf_wire_type::fixed64).get_double(); }
  std::string_view bytes() {
    const protozero::data_view view = as(pbf_wire_type::length_delimited).get_view();
    return {view.data(), view.size()};
  }

  // A repeated field may be packed or not, and may come in pieces.
  template <typename Take>
  void each_integer(Take take) {
    if (reader_.wire_type() != pbf_wire_type::length_delimited) return take(integer());
    for (const uint64_t value : reader_.get_packed_uint64()) take(value);
  }

 private:
  protozero::pbf_reader& as(pbf_wire_type type) {
    if (reader_.wire_type() != type) {
      throw_damaged_tile("field " + std::to_string(field()) + " has the wrong type");
    }
    return reader_;
  }

  protozero::pbf_reader reader_;
  unsigned long fields_ = 0;
};

// Takes fields off a message, up to the next one of this number.
std::optional<std::string_view> take_field(std::string_view& rest, uint32_t field) {
  for (Message message(rest); message.next(); message.skip()) {
    if (message.field() != field) continue;
    const std::string_view bytes = message.bytes();
    rest = message.rest();
    return bytes;
  }
  rest = {};
  return std::nullopt;
}

// Other bytes often pass for a message of unknown fields.
void check_is_tile(std::string_view bytes) {
  for (Message message(bytes); message.next(); message.skip()) {
    if (message.field() != kLayer && message.field() < kFirstExtension) {
      throw_damaged_tile("field " + std::to_string(message.field()) + " is no layer");
    }
  }
}

VectorTileReader::Value read_value(std::string_view bytes) {
  std::optional<VectorTileReader::Value> value;
  for (Message message(bytes); message.next();) {
    switch (message.field()) {
      case kString:
        value = message.bytes();
        break;
      case kFloat:
        value = message.float32();
        break;
      case kDouble:
        value = message.float64();
        break;
      case kInt:
        value = static_cast<int64_t>(message.integer());
        break;
      case kUint:
        value = message.integer();
        break;
      case kSint:
        value = protozero::decode_zigzag64(message.integer());
        break;
      case kBool:
        value = message.integer() != 0;
        break;
      default:
        message.skip();
    }
  }
  if (!value) throw_damaged_tile("a value is of no known type");
  return *value;
}

uint32_t check_integer(const char* name, uint64_t value, uint32_t least, uint32_t most) {
  if (value < least || value > most) {
    throw_damaged_tile(std::string(name) + " " + std::to_string(value) + " is out of range");
  }
  return static_cast<uint32_t>(value);
}

template <typename T>
const T& entry(const char* name, const std::vector<T>& table, uint32_t index) {
  if (index >= table.size()) {
    throw_damaged_tile(std::string("a feature uses ") + name + " " + std::to_string(index) +
                       ", which its layer lacks");
  }
  return table[index];
}

[[noreturn]] void throw_too_large(const char* what, size_t limit) {
  throw Error(ErrorCode::kPastLimit,
              std::string(what) + ": the limit is " + std::to_string(limit) + " bytes");
}

}  // namespace

void VectorTileReader::check_size(size_t bytes) {
  if (bytes > kLargestTile) throw_too_large("vector tile is too large", kLargestTile);
}

VectorTileReader::VectorTileReader(std::string_view bytes)
    : most_charged_(kLargestFeature + kMostGrowth * bytes.size()) {
  check_size(bytes.size());
  tile_ = is_compressed(bytes) ? gunzip("vector tile", bytes, kLargestTile) : std::string(bytes);
  try {
    check_is_tile(tile_);
    for (rest_of_tile_ = tile_; next() != nullptr;) continue;
  } catch (const protozero::end_of_buffer_exception&) {
    throw_damaged_tile("a field is cut short");
  } catch (const protozero::exception&) {
    throw_damaged_tile("it is not a protocol buffer");
  }
  rest_of_tile_ = tile_;
  charged_ = 0;
}

const VectorTileReader::Feature* VectorTileReader::next() {
  while (true) {
    if (const auto feature = take_field(rest_of_layer_, kFeature)) {
      read_feature(*feature);
      return &feature_;
    }
    const auto layer = take_field(rest_of_tile_, kLayer);
    if (!layer) return nullptr;
    open_layer(*layer);
  }
}

void VectorTileReader::open_layer(std::string_view layer) {
  std::optional<std::string_view> name;
  version_ = 1;
  feature_.extent = 4096;
  keys_.clear();
  values_.clear();
  charge(kEntryBytes);
  for (Message message(layer); message.next();) {
    switch (message.field()) {
      case kName:
        name = message.bytes();
        break;
      case kKey:
        charge(kEntryBytes);
        keys_.push_back(message.bytes());
        break;
      case kValue:
        charge(kEntryBytes);
        values_.push_back(read_value(message.bytes()));
        break;
      case kExtent:
        feature_.extent = check_integer("extent", message.integer(), 1, UINT32_MAX);
        break;
      case kVersion:
        version_ = check_integer("version", message.integer(), 1, 2);
        break;
      default:
        message.skip();
    }
  }
  if (!name) throw_damaged_tile("a layer has no name");
  feature_.layer = *name;
  rest_of_layer_ = layer;
}

void VectorTileReader::read_feature(std::string_view feature) {
  const size_t charged_before = charged_;
  const auto grow = [&](size_t bytes) {
    charge(bytes);
    if (charged_ - charged_before > kLargestFeature) {
      throw_too_large("a feature of the vector tile is too large", kLargestFeature);
    }
  };
  const auto into = [&](std::vector<uint32_t>& list) {
    return [&](uint64_t value) {
      grow(kCoordinateBytes);
      list.push_back(static_cast<uint32_t>(value));
    };
  };

  grow(kRowBytes + feature_.layer.size());
  uint64_t type = 0;
  feature_.id.reset();
  tags_.clear();
  commands_.clear();
  for (Message message(feature); message.next();) {
    switch (message.field()) {
      case kId:
        feature_.id = message.integer();
        break;
      case kTags:
        message.each_integer(into(tags_));
        break;
      case kType:
        type = message.integer();
        break;
      case kGeometry:
        message.each_integer(into(commands_));
        break;
      default:
        message.skip();
    }
  }

  if (tags_.size() % 2 != 0) throw_damaged_tile("a feature has a key with no value");
  feature_.properties.clear();
  for (size_t i = 0; i < tags_.size(); i += 2) {
    const Property property{entry("key", keys_, tags_[i]), entry("value", values_, tags_[i + 1])};
    const auto* text = std::get_if<std::string_view>(&property.value);
    grow(kEntryBytes + property.key.size() + (text != nullptr ? text->size() : 0));
    feature_.properties.push_back(property);
  }
  read_tile_paths(type, commands_, version_, feature_.paths);
}

void VectorTileReader::charge(size_t bytes) {
  poll_interrupt_at(steps_++);
  charged_ += bytes;
  if (charged_ > most_charged_) {
    throw_too_large("vector tile's features are too large for a tile of its size", most_charged_);
  }
}

}  // namespace maptile
