// The machine's instructions, listed once.
//
// X(name, format): the format spells the instruction's arguments as the compiler writes them.
//
//   r  the register written, or the first of several     L  where to go if the test fails, or to jump
//   a  an operand: a register or a constant              d  how many registers are in use
//   b  a second operand                                  n  a number
//   l  a list of operands                                T  a table
//   F  a functor                                         I  one of that table's indexes
//   c  a comparison                                      t  a type test
//   D  a Domain of attributed terms                      C  one of the program's counters
//
// A frame is its return address, the active constraint (no value until that is stored), its arguments,
// and then the other registers. A partner takes one register and one more for each argument.
#pragma once

// clang-format off
#define CHR_INSTRUCTIONS(X)                                                                          \
  /* Terms */                                                                                        \
  X(move,             "ra")                                                                          \
  X(new_variable,            "r")      /* a new variable */                                                 \
  X(build,            "rFl")                                                                         \
  X(intern,           "r")      /* hash-cons a key ahead of the look-ups that will use it */         \
  X(to_attributed,              "rDa")    /* the internal form of a term */                                    \
  X(from_attributed,              "ra")     /* the term of an internal form */                                   \
  X(unpack,             "raFL")   /* a has this functor; read its arguments */                         \
  X(same,             "abL")    /* ==, and of two constraints: the same one */                       \
  X(differ,           "abL")                                                                         \
  X(test_type,             "taL")                                                                         \
  X(test_order,            "cabL")   /* the standard order of terms */                                    \
  X(unify,            "abd")    /* and run what that wakes */                                        \
  /* Lists: see lists.hpp */                                                                         \
  X(unless_short_list,       "aL")                                                                          \
  X(list_length,           "ra")                                                                          \
  X(has_member,           "abL")    /* b has the element a */                                            \
  /* Arithmetic */                                                                                   \
  X(add,              "raFb")                                                                        \
  X(subtract,         "raFb")                                                                        \
  X(multiply,         "raFb")                                                                        \
  X(modulo,           "raFb")                                                                        \
  X(absolute,         "raF")                                                                         \
  X(binary,           "raFb")   /* any other function of two arguments */                            \
  X(unary,            "raF")                                                                         \
  X(evaluate,         "ra")                                                                          \
  X(try_binary,       "raFbL")  /* these three jump rather than ask the host */                      \
  X(try_unary,        "raFL")                                                                        \
  X(try_evaluate,     "raL")                                                                         \
  X(less,             "abL")                                                                         \
  X(less_or_equal,    "abL")                                                                         \
  X(greater,          "abL")                                                                         \
  X(greater_or_equal, "abL")                                                                         \
  X(equal,            "abL")                                                                         \
  X(not_equal,        "abL")                                                                         \
  /* Partners but a, newest first. The first two jump if there is none; the others if there is. */   \
  X(scan,             "rTaL")                                                                        \
  X(look_up,          "rTIlaL")                                                                      \
  X(scan_next,          "rTaL")                                                                        \
  X(look_up_next,          "rTIaL")                                                                       \
  X(load_constraint,             "rTa")    /* a partner that is known already */                                \
  /* The store */                                                                                    \
  X(store,            "T")      /* the active constraint, unless it is stored */                     \
  X(insert,           "rTlL")   /* a hidden constraint; jumps if one of its owners is gone */        \
  X(sort_rows,          "rTIl")   /* see Aggregator::sort_rows */                                        \
  X(remove,           "a")                                                                           \
  X(is_alive,            "aL")                                                                          \
  X(has_not_fired,          "nlL")    /* history n lacks these heads */                                    \
  X(record_firing,           "nlL")    /* as unfired, and add them */                                       \
  X(record_firing_by_age,    "nlL")    /* as record, but if no head can wake: the active one is newest */   \
  /* Aggregates */                                                                                   \
  X(evaluate_element,          "ra")     /* see Arithmetic::element */                                        \
  X(read_group,             "rnabL")  /* the n results of group a; see Aggregator */                       \
  X(reduce_matches,           "rTnabL") /* the same, from a chain of matches */                              \
  X(unless_worth_maintaining,            "TaL")    /* see Upkeep */                                                     \
  X(count_building_step,           "aL")                                                                          \
  X(count_upkeep_step,           "T")                                                                           \
  /* Atomic scopes: see Agenda */                                                                    \
  X(close_scope,      "r")      /* and keep its state */                                             \
  X(open_scope,       "a")      /* with that state, or with any constant */                          \
  X(activate_waiting,     "ad")     /* that waits in that state */                                       \
  /* For the tools */                                                                                \
  X(describe_constraint,         "rFa")    /* F(Identifier, Term) for a constraint */                           \
  X(open_account,            "C")      /* see Profiler */                                                   \
  X(count_in_account,            "n")      /* in the open account */                                            \
  X(increment_counter,            "C")      /* in that counter */                                                \
  /* Control */                                                                                      \
  X(jump,             "L")                                                                           \
  X(call,             "Tld")    /* a constraint */                                                   \
  X(tail_call,        "Tld")                                                                         \
  X(run_event,           "Lrnd")   /* call with a constraint and its n arguments, from register r on */ \
  X(call_query,            "Lld")    /* call for results, which come in the callee's registers */         \
  X(return_results,           "ld")     /* return them, and mark the first register */                       \
  X(proceed,          "")       /* return */                                                         \
  X(push_choice,           "dL")     /* on backtracking, go to L */                                       \
  X(fail,             "")                                                                            \
  X(call_prolog,             "Flrnd")  /* have the host run a goal with inputs l and n outputs */           \
  X(test_in_prolog,              "FlrndL") /* the same, once, as a test */
// clang-format on
