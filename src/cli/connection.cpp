#include "cli/connection.h"

#include <unistd.h>

#include <mutex>
#include <set>

#include "cli/stop.h"

namespace maptile::cli {
namespace {

using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

// The jobs are the parallelism, no tile is worth compiling for, and as with pg_dump no timeout is
// meant for work this long. Not every version has every setting.
constexpr const char* kSettings = R"(
  SELECT pg_catalog.set_config(name, '0', false) FROM pg_catalog.pg_settings
  WHERE name IN ('max_parallel_workers_per_gather', 'jit', 'statement_timeout', 'lock_timeout',
    'transaction_timeout', 'idle_in_transaction_session_timeout', 'idle_session_timeout'))";

std::string describe(const PGresult* result) {
  std::string message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  if (const char* detail = PQresultErrorField(result, PG_DIAG_MESSAGE_DETAIL))
    message += std::string("\ndetail: ") + detail;
  if (const char* hint = PQresultErrorField(result, PG_DIAG_MESSAGE_HINT))
    message += std::string("\nhint: ") + hint;
  return message;
}

// A bad feature is warned of in every tile that it is in, so each warning is shown once.
void on_notice(void* /*unused*/, const PGresult* result) noexcept {
  constexpr size_t kMostWarnings = 10;
  static std::mutex mutex;
  static std::set<std::string> shown;
  const char* const severity = PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
  const char* const message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  if (severity == nullptr || message == nullptr) return;
  if (severity != std::string_view("WARNING") && severity != std::string_view("FATAL")) return;
  const std::lock_guard lock(mutex);
  if (shown.size() == kMostWarnings || !shown.insert(message).second) return;
  warn(describe(result));
  if (shown.size() == kMostWarnings) warn("no more warnings will be shown");
}

// libpq's keywords. A later one overrides an earlier one, and what "dbname" expands to.
class Keywords {
 public:
  void add(const char* keyword, const char* value) {
    if (value == nullptr || *value == '\0') return;
    keywords_.insert(keywords_.end() - 1, keyword);
    values_.emplace_back(value);
  }

  PGconn* connect() const {
    std::vector<const char*> values;
    values.reserve(keywords_.size());
    for (const std::string& value : values_) values.push_back(value.c_str());
    values.push_back(nullptr);
    return PQconnectdbParams(keywords_.data(), values.data(), 1);
  }

 private:
  std::vector<const char*> keywords_{nullptr};
  std::vector<std::string> values_;
};

// A connection string for the very server that answered, of the several that may have been named.
// It is a string because only there does an empty value, such as the default port, override a list
// in the environment or a service file. A later keyword overrides an earlier one.
std::string same_server(PGconn* open) {
  std::string text;
  const auto add = [&text](const char* keyword, const char* value) {
    if (value == nullptr) return;
    text += std::string(keyword) + "='";
    for (const char c : std::string_view(value)) {
      if (c == '\'' || c == '\\') text += '\\';
      text += c;
    }
    text += "' ";
  };
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(PQconninfo(open),
                                                                             PQconninfoFree);
  if (!options) throw std::bad_alloc();
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; option++)
    add(option->keyword, option->val);
  add("host", PQhost(open));
  add("hostaddr", PQhostaddr(open));
  add("port", PQport(open));
  add("password", PQpass(open));
  return text;
}

}  // namespace

Connection::Connection(PGconn* open) : connection_(open) {
  if (PQstatus(open) != CONNECTION_OK) throw Failure(PQerrorMessage(open));
  PQsetNoticeReceiver(open, on_notice, nullptr);
  query(kSettings);
}

void Connection::Close::operator()(PGconn* connection) const {
  if (PQtransactionStatus(connection) == PQTRANS_ACTIVE) {
    PGcancel* const cancel = PQgetCancel(connection);
    char ignored[256];
    PQcancel(cancel, ignored, sizeof(ignored));
    PQfreeCancel(cancel);
  }
  PQfinish(connection);
}

void Connection::query(const std::string& sql, const std::vector<std::string>& parameters,
                       const std::function<void(const Row&)>& on_row) {
  check_stop();
  PGconn* const connection = connection_.get();
  std::vector<const char*> values;
  values.reserve(parameters.size());
  for (const std::string& parameter : parameters) values.push_back(parameter.c_str());
  if (PQsendQueryParams(connection, sql.c_str(), static_cast<int>(values.size()), nullptr,
                        values.data(), nullptr, nullptr, 1) == 0) {
    throw_failure(nullptr);
  }
  PQsetSingleRowMode(connection);

  Result error(nullptr, PQclear);
  for (;;) {
    while (PQisBusy(connection) != 0) {
      await_input(PQsocket(connection));
      if (PQconsumeInput(connection) == 0) throw_failure(error.get());
    }
    Result result(PQgetResult(connection), PQclear);
    if (!result) break;
    const ExecStatusType status = PQresultStatus(result.get());
    if (status == PGRES_SINGLE_TUPLE && on_row) on_row(Row(result.get()));
    if (status == PGRES_FATAL_ERROR && !error) error = std::move(result);
  }
  if (error) throw_failure(error.get());
}

std::string Connection::value(const std::string& sql, const std::vector<std::string>& parameters) {
  std::string text;
  query(sql, parameters, [&](const Row& row) { text = row.text(0); });
  return text;
}

std::string Connection::literal(const std::string& text) const {
  const std::unique_ptr<char, decltype(&PQfreemem)> quoted(
      PQescapeLiteral(connection_.get(), text.c_str(), text.size()), PQfreemem);
  if (!quoted) throw_failure(nullptr);
  return quoted.get();
}

void Connection::throw_failure(const PGresult* result) const {
  const char* const state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  const std::string reason =
      state != nullptr ? describe(result) : PQerrorMessage(connection_.get());
  if (PQstatus(connection_.get()) == CONNECTION_OK) throw QueryFailure(reason, state);
  throw Failure("lost the connection to the server: " + reason);
}

std::vector<Connection> connect(const ServerOptions& options, int count) {
  Keywords keywords;
  keywords.add("fallback_application_name", "maptile");
  keywords.add("keepalives_idle", "30");  // so that a dead network is noticed within a minute
  keywords.add("keepalives_interval", "10");
  keywords.add("keepalives_count", "3");
  keywords.add("host", options.host.c_str());
  keywords.add("port", options.port.c_str());
  keywords.add("user", options.user.c_str());
  if (options.prompt == ServerOptions::Prompt::kAlways)
    keywords.add("password", getpass("Password: "));
  keywords.add("dbname", options.database.c_str());
  keywords.add("client_encoding", "UTF8");

  PGconn* first = keywords.connect();
  if (options.prompt == ServerOptions::Prompt::kIfNeeded && PQstatus(first) != CONNECTION_OK &&
      PQconnectionNeedsPassword(first) != 0) {
    PQfinish(first);
    keywords.add("password", getpass("Password: "));
    first = keywords.connect();
  }
  std::vector<Connection> connections;
  connections.emplace_back(first);

  // A snapshot means nothing on another server.
  const std::string server = same_server(first);
  try {
    while (static_cast<int>(connections.size()) < count)
      connections.emplace_back(PQconnectdb(server.c_str()));
  } catch (const Failure& failure) {
    throw Failure(failure.what() + std::string("hint: Try fewer --jobs."));
  }
  return connections;
}

}  // namespace maptile::cli
