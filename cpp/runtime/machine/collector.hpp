// Gives memory back. Little can be freed on the spot, since backtracking or a running loop may still need it.
// Take a constraint c(f(X)) that is older than the newest checkpoint (trail.hpp), and that a rule removes:
//
//     1. The trail holds on to it, until the host can no longer backtrack to where it was in the store.
//     2. It lies in its table's *graveyard*, until no frame stands on it. Then its record is freed.
//     3. The cells of f(X) are freed by mark and sweep, once nothing else leads to them.
//
// In all there are four kinds of garbage, each collected once it has grown in proportion to the cost of
// finding it:
//
//     checkpoints   that the host can no longer backtrack to, with their part of the trail
//     constraints   that were removed, and on which no frame stands
//     host terms    behind handles (cells.hpp) that only backtracking could bring back
//     cells         that nothing leads to, with their slots and atoms
//
// The machine counts a *step* for each call of a constraint, wake-up or start of a partner loop. Every
// thousand steps it lets the collector *tidy*: see what is due, and collect that.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/machine/code.hpp"
#include "runtime/machine/stack.hpp"
#include "runtime/store/agenda.hpp"
#include "runtime/store/watchers.hpp"

namespace chr {

/// The engine needs more memory than Host::memory_limit allows.
struct MemoryExhausted {};

class Collector {
 public:
  Collector(Trail& trail, Terms& terms, Store& store, Watchers& watchers, Stack& stack, const Agenda& agenda,
            const Programs& programs, Host& host)
      : trail_(trail),
        terms_(terms),
        store_(store),
        watchers_(watchers),
        stack_(stack),
        agenda_(agenda),
        programs_(programs),
        host_(host) {}

  /// Counts a step of the machine. Returns true when it is time to call `tidy`.
  bool step() { return --steps_left_ < 0; }

  [[nodiscard]] const std::int64_t& steps_left() const { return steps_left_; }

  /// For what takes memory in a loop that has no step of its own: a row, or a firing in a history.
  void count_growth() { --steps_left_; }

  /// Whether the host is so short of room that the machine should hand over its choices before `tidy`.
  [[nodiscard]] bool is_urgent() const { return is_urgent_; }

  /// Collects what is due, and lets the host handle signals. All live values must be in the stack up to
  /// `frame`, whose new address is returned.
  ///
  /// The machine's own choices (machine.hpp) count as reachable. While it has any, no host terms are
  /// released: only the host's backtracking would bring them back.
  [[nodiscard]] Value* tidy(Value* frame, bool has_choices = false);

  /// Counts a term that the host has been asked to keep. It is `urgent` if the host is short of room.
  void count_host_term(bool urgent) {
    ++host_terms_counted_;
    is_urgent_ |= urgent;
    if (--host_terms_left_ == 0 || urgent) steps_left_ = 0;
  }
  [[nodiscard]] std::uint64_t host_terms_counted() const { return host_terms_counted_; }

  /// While this is on, `tidy` acts as if the machine had choices.
  void hold_host_terms(bool on) { holds_host_terms_ = on; }
  /// Values that are to stay, though nothing else may lead to them.
  std::vector<Value>& pinned() { return pinned_; }

  /// For tests: collect everything at each of the next steps, this many.
  void set_eager(std::uint64_t chances) {
    eager_chances_ = chances;
    steps_left_ = 0;
  }

  [[nodiscard]] std::size_t store_bytes() const;

 private:
  friend class Translator;

  Value* collect(Value* frame, bool everything, bool may_release);
  bool drop_what_only_saves_time();
  bool has_trail_to_forget();
  void forget_checkpoints();
  void free_constraints(const Value* frame);
  void release_host_terms(const Value* frame);
  void free_cells(const Value* frame);
  std::size_t mark_present(Marker& marker, const Value* frame);
  void mark_trail(Marker& marker);
  [[nodiscard]] std::size_t bytes_in_use(const Value* frame) const;

  static constexpr int steps_between_tidying = 1024;
  static constexpr int tidyings_between_checks = 64;
  static constexpr std::int64_t least_host_terms = 256;
  static constexpr std::int64_t least_new_records = 256;
  static constexpr std::size_t least_heap = std::size_t{1} << 20;
  static constexpr std::size_t least_trail = std::size_t{256} << 10;
  /// A heap may grow by twice its live part before the next sweep, but a large one only by half.
  static constexpr std::size_t most_generous_growth = std::size_t{16} << 20;

  Trail& trail_;
  Terms& terms_;
  Store& store_;
  Watchers& watchers_;
  Stack& stack_;
  const Agenda& agenda_;
  const Programs& programs_;
  Host& host_;

  std::int64_t steps_left_ = steps_between_tidying;
  std::int64_t tidyings_left_ = tidyings_between_checks;
  std::int64_t host_terms_left_ = least_host_terms;
  std::uint64_t host_terms_counted_ = 0;
  std::vector<Value> pinned_;
  bool holds_host_terms_ = false;
  bool is_urgent_ = false;
  std::uint64_t eager_chances_ = 0;
  std::int64_t records_limit_ = least_new_records;
  std::size_t heap_limit_ = least_heap;
  std::size_t trail_limit_ = least_trail;
};

}  // namespace chr
