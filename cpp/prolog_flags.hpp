// The flags of Prolog that the engine must follow.
//
// To read one flag costs as much as a short visit. So each session keeps a copy of its thread's, and
// prolog/chr_agg/runtime/flags.pl tells when any thread has set one.
#pragma once

#include <array>
#include <atomic>

#include "runtime/support/ids.hpp"
#include "word_code.hpp"

namespace chr {

class PrologFlags {
 public:
  /// Has every session read them again on its next visit.
  static void note_change() { changes_.fetch_add(1, std::memory_order_release); }

  /// Starts a visit. Returns whether it has read them.
  bool follow() {
    const std::uint64_t changes = changes_.load(std::memory_order_acquire);
    if (changes == changes_seen_) return false;
    read();
    changes_seen_ = changes;
    return true;
  }

  /// For a session that goes to another thread.
  void forget() { changes_seen_ = 0; }

  [[nodiscard]] bool records_provenance() const { return records_provenance_; }
  [[nodiscard]] bool checks_occurrence() const { return checks_occurrence_; }
  [[nodiscard]] bool is_iso() const { return is_iso_; }
  /// See Host::has_default_division.
  [[nodiscard]] bool has_default_division() const { return has_default_division_; }
  /// Goes up when any flag that bears on arithmetic has a new value.
  [[nodiscard]] ArithmeticEpoch arithmetic_epoch() const { return arithmetic_epoch_; }
  /// No flag, but read with them: whether the user's code calls setarg/3 or its kin.
  [[nodiscard]] bool changes_terms() const { return changes_terms_; }

 private:
  void read();

  static inline std::atomic<std::uint64_t> changes_ = 1;
  std::uint64_t changes_seen_ = 0;
  bool records_provenance_ = false;
  bool checks_occurrence_ = false;
  bool has_default_division_ = true;
  bool changes_terms_ = false;
  bool is_iso_ = false;
  ArithmeticEpoch arithmetic_epoch_{};
  /// The values of those flags, which are atoms and small integers.
  std::array<WordCode::Word, 9> arithmetic_{};
};

}  // namespace chr
