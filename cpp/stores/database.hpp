// Just enough of SQLite for prolog/chr_agg/stores/file.pl, which has all of the SQL. In a build without
// SQLite, no_database.cpp takes the place of database.cpp.
#pragma once

#include "prolog.hpp"

namespace chr {

bool open_database(term_t path, term_t database);
bool run_statement(term_t database, term_t sql, term_t parameters, term_t rows);
void close_database(term_t database, bool is_accepted);

/// Raises error(sqlite(Problem, Message), _).
[[noreturn]] inline void raise_sqlite(const char* problem, const char* message) {
  const term_t error = TermRefs::new_refs(1);
  check(PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, "sqlite", 2, PL_CHARS, problem,
                      PL_UTF8_STRING, message, PL_VARIABLE));
  raise(PL_raise_exception(error));
}

}  // namespace chr
