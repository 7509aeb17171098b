#include "prolog_flags.hpp"

namespace chr {

void PrologFlags::read() {
  static const Helper engine_flags("chr_agg_flags", "engine_flags", 3);
  const TermRefs refs(3);
  engine_flags(refs[0]);
  records_provenance_ = get_boolean(refs[0]);
  checks_occurrence_ = get_boolean(refs[1]);
  has_default_division_ = get_boolean(refs[2]);
}

}  // namespace chr
