#include "stores/database.hpp"

namespace chr {

bool open_database(term_t /*path*/, term_t /*database*/) { raise_sqlite("not_built", ""); }

bool run_statement(term_t /*database*/, term_t /*sql*/, term_t /*parameters*/, term_t /*rows*/) {
  raise_sqlite("not_built", "");
}

void close_database(term_t /*database*/, bool /*is_accepted*/) { raise_sqlite("not_built", ""); }

}  // namespace chr
