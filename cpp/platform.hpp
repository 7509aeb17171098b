// What the module needs from the operating system.
#pragma once

namespace chr {

static_assert(sizeof(void*) == 8, "chr_agg needs a 64-bit system");

/// Keeps this module in memory until the process ends, whoever unloads it.
void stay_mapped();

}  // namespace chr
