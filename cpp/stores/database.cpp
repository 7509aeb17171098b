#include "stores/database.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>

#include "blob.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {
namespace {

const char* problem_of(int status) {
  switch (status & 0xff) {
    case SQLITE_BUSY:
    case SQLITE_LOCKED: return "locked";
    case SQLITE_NOTADB: return "no_database";
    // Our statements are right, so the schema or the rows are not ours.
    case SQLITE_ERROR:
    case SQLITE_CONSTRAINT:
    case SQLITE_CORRUPT: return "damaged";
    case SQLITE_CANTOPEN:
    case SQLITE_PERM:
    case SQLITE_READONLY: return "read_only";
    default: return "io";
  }
}

class Database {
 public:
  Database() = default;
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database() { close(true); }

  /// SQLite's own locks let other processes read, for a backup say. This one keeps a second store out.
  void open(const char* path) {
    lock_ = ::open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ < 0 || flock(lock_, LOCK_EX | LOCK_NB) != 0) {
      const int cause = errno;
      const char* problem = cause == EWOULDBLOCK                  ? "locked"
                            : cause == ENOENT || cause == ENOTDIR ? "no_folder"
                            : cause == EACCES || cause == EROFS || cause == EPERM || cause == EISDIR
                                ? "read_only"
                                : "io";
      raise_sqlite(problem, std::generic_category().message(cause).c_str());
    }
    std::error_code ignored;
    had_log_ = std::filesystem::exists(std::string(path) + "-wal", ignored);
    require(sqlite3_open_v2(path, &connection_, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr));
  }

  /// Closing moves the log into the file, unless that is to be left as it was.
  void close(bool is_accepted) {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    statements_.clear();
    if (connection_ != nullptr && had_log_ && !is_accepted)
      sqlite3_db_config(connection_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    sqlite3_close(std::exchange(connection_, nullptr));
    if (lock_ >= 0) ::close(std::exchange(lock_, -1));
  }

  /// The atom is kept for good: there are few.
  sqlite3_stmt* statement_for(atom_t sql) {
    if (connection_ == nullptr) raise_sqlite("io", "the file is closed");
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr) {
      PL_register_atom(sql);
      require(sqlite3_prepare_v2(connection_, PL_atom_chars(sql), -1, &statement, nullptr));
    }
    return statement;
  }

  int require(int status) {
    if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE)
      raise_sqlite(problem_of(status), sqlite3_errmsg(connection_));
    return status;
  }

 private:
  int lock_ = -1;
  bool had_log_ = false;
  sqlite3* connection_ = nullptr;
  boost::unordered_flat_map<atom_t, sqlite3_stmt*> statements_;
};

OwningBlob<Database>& databases() {
  static OwningBlob<Database> type("chr_agg_database");
  return type;
}

int bind(sqlite3_stmt* statement, int place, term_t parameter) {
  if (PL_is_integer(parameter)) return sqlite3_bind_int64(statement, place, get_integer(parameter));
  const TextBuffers buffers;
  char* text = nullptr;
  std::size_t length = 0;
  check(
      PL_get_nchars(parameter, &length, &text, CVT_ATOM | CVT_STRING | REP_UTF8 | CVT_EXCEPTION | BUF_STACK));
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return sqlite3_bind_text64(statement, place, text, length, SQLITE_TRANSIENT, SQLITE_UTF8);
}

/// A column that is called `module` gives atoms.
void put_column(term_t term, sqlite3_stmt* statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
    check(PL_put_int64(term, sqlite3_column_int64(statement, column)));
    return;
  }
  const TextBuffers buffers;
  const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(statement, column));
  const auto length = static_cast<std::size_t>(sqlite3_column_bytes(statement, column));
  const int type = std::string_view(sqlite3_column_name(statement, column)) == "module" ? PL_ATOM : PL_STRING;
  check(PL_put_chars(term, type | REP_UTF8, length, text != nullptr ? text : ""));
}

}  // namespace

bool open_database(term_t path, term_t database) {
  char* name = nullptr;
  check(PL_get_file_name(path, &name, PL_FILE_OSPATH));
  auto opened = std::make_unique<Database>();
  opened->open(std::string(name).c_str());
  const term_t made = TermRefs::new_refs(1);
  databases().put(made, std::move(opened));
  return PL_unify(database, made) != 0;
}

bool run_statement(term_t database, term_t sql, term_t parameters, term_t rows) {
  static const atom_t row = PL_new_atom("row");
  Database& opened = databases().get(database);
  sqlite3_stmt* statement = opened.statement_for(get_atom(sql));
  const AtExit reset([&] { sqlite3_reset(statement); });
  int place = 0;
  for_each_element(parameters,
                   [&](term_t parameter) { opened.require(bind(statement, ++place, parameter)); });

  const auto count = static_cast<std::size_t>(sqlite3_column_count(statement));
  const term_t end = check(PL_copy_term_ref(rows));
  const term_t element = TermRefs::new_refs(count + 1);
  const term_t columns = element + 1;
  while (opened.require(sqlite3_step(statement)) == SQLITE_ROW) {
    for (std::size_t i = 0; i < count; ++i) put_column(columns + i, statement, static_cast<int>(i));
    check(PL_cons_functor_v(columns, PL_new_functor(row, count), columns) &&
          PL_unify_list(end, element, end) && PL_unify(element, columns));
  }
  return PL_unify_nil(end) != 0;
}

void close_database(term_t database, bool is_accepted) {
  databases().get(database).close(is_accepted);
  OwningBlob<Database>::publish();
}

}  // namespace chr
