// Connections to PostgreSQL whose every wait can be stopped.
#pragma once

#include <libpq-fe.h>

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cli/failure.h"
#include "cli/options.h"
#include "core/base/numeric.h"

namespace maptile::cli {

class QueryFailure : public Failure {
 public:
  QueryFailure(const std::string& message, const char* state)
      : Failure(message), state_(state != nullptr ? state : "") {}

  bool has_state(std::string_view state) const { return state == state_.what(); }

 private:
  std::runtime_error state_;  // a string that copies without throwing
};

// One row in binary form, which for text and bytea is just their bytes. Null reads as nothing.
class Row {
 public:
  explicit Row(const PGresult* result) : result_(result) {}

  std::string_view bytes(int column) const {
    return {PQgetvalue(result_, 0, column), static_cast<size_t>(PQgetlength(result_, 0, column))};
  }
  std::string text(int column) const { return std::string(bytes(column)); }

  // Of a boolean, an oid, or an integer that is not negative.
  int64_t number(int column) const {
    uint64_t value = 0;
    for (const char byte : bytes(column)) value = value << 8 | static_cast<unsigned char>(byte);
    return static_cast<int64_t>(value);
  }
  int integer(int column) const { return static_cast<int>(number(column)); }

  // Of a double precision.
  double real(int column) const {
    const int64_t bits = number(column);
    return load<double>(reinterpret_cast<const char*>(&bits));
  }

 private:
  const PGresult* result_;
};

// For one thread at a time. Closing it cancels the query that it is running.
class Connection {
 public:
  explicit Connection(PGconn* open);

  // Hands over each row as it arrives. Throws QueryFailure or Stopped. After an exception of
  // `on_row`, or a stop, the connection is fit only to be closed.
  void query(const std::string& sql, const std::vector<std::string>& parameters = {},
             const std::function<void(const Row&)>& on_row = {});

  // The first column of the last row, or nothing.
  std::string value(const std::string& sql, const std::vector<std::string>& parameters = {});

  // Quoted for a statement.
  std::string literal(const std::string& text) const;

  std::string database() const { return PQdb(connection_.get()); }

 private:
  struct Close {
    void operator()(PGconn* connection) const;
  };

  [[noreturn]] void throw_failure(const PGresult* result) const;

  std::unique_ptr<PGconn, Close> connection_;
};

// Opens that many to one server, asking for a password at most once.
std::vector<Connection> connect(const ServerOptions& options, int count);

}  // namespace maptile::cli
