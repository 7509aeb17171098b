// The foreign predicates of library(chr_agg/stores). prolog/chr_agg/stores/foreign.pl documents them.
#pragma once

namespace chr {

void define_store_predicates();

}  // namespace chr
