#include "prolog_flags.hpp"

namespace chr {

void PrologFlags::read() {
  static const Helper engine_flags("chr_agg_flags", "engine_flags", 5);
  const TermRefs refs(5);
  engine_flags(refs[0]);
  records_provenance_ = get_boolean(refs[0]);
  checks_occurrence_ = get_boolean(refs[1]);
  has_default_division_ = get_boolean(refs[2]);
  changes_terms_ = get_boolean(refs[3]);

  get_argument(1, refs[4], refs[0]);
  is_iso_ = get_boolean(refs[0]);

  const auto before = arithmetic_;
  for (std::size_t i = 0; i < arithmetic_.size(); ++i) {
    get_argument(i + 1, refs[4], refs[0]);
    arithmetic_.at(i) = WordCode::word_of(refs[0]);
  }
  if (arithmetic_ != before) arithmetic_epoch_ = ArithmeticEpoch{raw(arithmetic_epoch_) + 1};
}

}  // namespace chr
