// Small tools for SWI-Prolog's foreign interface.
#pragma once

#include <SWI-Prolog.h>

#include <atomic>
#include <cstdint>
#include <span>
#include <tuple>

#include "runtime/memory/value.hpp"

namespace chr {

/// A call into Prolog failed. If it raised an exception, that is pending and reaches the caller of the
/// foreign predicate.
struct PrologFailure {};

template <typename Status>
Status check(Status status) {
  if (!status) throw PrologFailure();
  return status;
}

/// For the error functions of the interface, which always return false.
[[noreturn]] inline void raise(int /*status*/) { throw PrologFailure(); }

/// In SWI-Prolog 9, a signal handler that calls thread_exit/1 ends the thread on the spot, by an exception
/// that no code may stop. It passes our frames while Prolog still has its own on top, so destructors must
/// then leave Prolog's stacks alone.
class ThreadExit {
 public:
  /// For each call that may run a signal handler.
  template <typename Call>
  static auto may_strike(Call call) {
    try {
      return call();
    } catch (...) {
      has_ever_struck_.store(true, std::memory_order_relaxed);
      is_unwinding_ = true;
      throw;
    }
  }

  static bool is_unwinding() { return has_ever_struck_.load(std::memory_order_relaxed) && is_unwinding_; }
  static void has_left_engine() { is_unwinding_ = false; }

 private:
  static inline std::atomic<bool> has_ever_struck_ = false;
  static inline thread_local bool is_unwinding_ = false;
};

/// To convert text, Prolog takes buffers, which it frees when the foreign predicate returns. It aborts if
/// there are a million before that. This frees those of its scope.
class TextBuffers {
 public:
  TextBuffers() { PL_mark_string_buffers(&mark_); }
  TextBuffers(const TextBuffers&) = delete;
  TextBuffers& operator=(const TextBuffers&) = delete;
  ~TextBuffers() { PL_release_string_buffers_from_mark(mark_); }

 private:
  buf_mark_t mark_{};
};

/// Consecutive term references that are given back, with all made after them, at the end of the scope.
class TermRefs {
 public:
  explicit TermRefs(std::size_t count) : first_(new_refs(count)) {}
  TermRefs(const TermRefs&) = delete;
  TermRefs& operator=(const TermRefs&) = delete;
  ~TermRefs() {
    if (!ThreadExit::is_unwinding()) PL_reset_term_refs(first_);
  }

  term_t operator[](std::size_t index) const { return first_ + index; }

  static term_t new_refs(std::size_t count) { return check(PL_new_term_refs(static_cast<int>(count))); }

 private:
  term_t first_;
};

/// A deterministic predicate that C++ calls.
class Helper {
 public:
  Helper(const char* module, const char* name, int arity) : predicate_(PL_predicate(name, arity, module)) {}
  explicit Helper(predicate_t predicate) : predicate_(predicate) {}

  /// Returns whether it succeeded, and throws if it raised an exception.
  [[nodiscard]] bool test(term_t arguments) const {
    const auto call = [&] {
      return PL_call_predicate(nullptr, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION, predicate_, arguments);
    };
    if (ThreadExit::may_strike(call)) return true;
    check(PL_exception(nullptr) == 0);
    return false;
  }
  void operator()(term_t arguments) const { check(test(arguments)); }

 private:
  predicate_t predicate_;
};

/// The module with the Prolog half of the boundary.
inline constexpr const char* helper_module = "chr_agg_helpers";

/// Calls a helper that throws an error.
[[noreturn]] inline void raise_through(const char* helper) {
  Helper(helper_module, helper, 0)(0);
  throw PrologFailure();
}

inline functor_t new_functor(const char* name, std::size_t arity) {
  return PL_new_functor(PL_new_atom(name), arity);
}

inline Value functor_value(functor_t functor) { return Value::tagged(Tag::functor, functor); }
inline functor_t functor_of(Value value) { return value.payload(); }
inline atom_t atom_of(Value value) { return value.payload(); }

inline Value principal_functor(term_t compound) {
  functor_t functor = 0;
  check(PL_get_functor(compound, &functor));
  return functor_value(functor);
}

inline std::size_t arity_of(Value functor) { return PL_functor_arity(functor_of(functor)); }

inline void get_argument(std::size_t number, term_t term, term_t argument) {
  if (!PL_get_arg(number, term, argument)) raise(PL_type_error("compound", term));
}

/// A quarter faster, but the term must be a compound that has this argument.
inline void get_known_argument(std::size_t number, term_t compound, term_t argument) {
  std::ignore = _PL_get_arg(number, compound, argument);
}

/// setarg/3, for which the interface has no function.
inline void set_argument(std::size_t number, term_t term, term_t argument) {
  static const Helper setarg("system", "setarg", 3);
  const TermRefs refs(3);
  check(PL_put_uint64(refs[0], number) && PL_put_term(refs[1], term) && PL_put_term(refs[2], argument));
  setarg(refs[0]);
}

inline std::int64_t get_integer(term_t term) {
  std::int64_t number = 0;
  check(PL_get_int64_ex(term, &number));
  return number;
}

inline bool get_boolean(term_t term) {
  int truth = 0;
  check(PL_get_bool_ex(term, &truth));
  return truth != 0;
}

inline atom_t get_atom(term_t term) {
  atom_t atom = 0;
  check(PL_get_atom_ex(term, &atom));
  return atom;
}

/// Unifies the term with a compound of these numbers.
inline bool unify_numbers(term_t term, const char* name, std::span<const std::size_t> numbers) {
  const TermRefs refs(numbers.size() + 1);
  for (std::size_t i = 0; i < numbers.size(); ++i) check(PL_put_uint64(refs[i], numbers[i]));
  check(PL_cons_functor_v(refs[0], new_functor(name, numbers.size()), refs[0]));
  return PL_unify(term, refs[0]) != 0;
}

/// Calls `visit` with a reference to each element of a proper list.
template <typename Visitor>
void for_each_element(term_t list, Visitor visit) {
  const TermRefs refs(2);
  check(PL_put_term(refs[0], list));
  while (PL_get_list(refs[0], refs[1], refs[0])) visit(refs[1]);
  check(PL_get_nil_ex(refs[0]));
}

}  // namespace chr
