// The machine's instructions, listed once.
//
// X(name, format): the format spells the instruction's arguments as the compiler writes them.
//
//   r  the register written, or the first of several     L  where to go if the test fails, or to jump
//   a  an operand: a register or a constant              d  how many registers are in use
//   b  a second operand                                  n  a number
//   l  a list of operands                                T  a table
//   F  a functor                                         I  one of that table's indexes
//   c  a comparison       t  a type test       k  a kind of aggregate
//
// A frame is its return address, the active constraint (no value until that is stored), its arguments,
// and then the other registers. A partner takes one register and one more for each argument.
#pragma once

// clang-format off
#define CHR_INSTRUCTIONS(X)                                                                          \
  /* Terms */                                                                                        \
  X(move,             "ra")                                                                          \
  X(fresh,            "r")      /* a new variable */                                                 \
  X(build,            "rFl")                                                                         \
  X(intern,           "r")      /* hash-cons a key ahead of the look-ups that will use it */         \
  X(open,             "raFL")   /* a has this functor; read its arguments */                         \
  X(same,             "abL")    /* ==, and of two constraints: the same one */                       \
  X(differ,           "abL")                                                                         \
  X(type,             "taL")                                                                         \
  X(order,            "cabL")   /* the standard order of terms */                                    \
  X(unify,            "abd")    /* and run what that wakes */                                        \
  /* Arithmetic */                                                                                   \
  X(add,              "raFb")                                                                        \
  X(subtract,         "raFb")                                                                        \
  X(multiply,         "raFb")                                                                        \
  X(modulo,           "raFb")                                                                        \
  X(binary,           "raFb")   /* any other function of two arguments */                            \
  X(unary,            "raF")                                                                         \
  X(evaluate,         "ra")                                                                          \
  X(less,             "abL")                                                                         \
  X(less_or_equal,    "abL")                                                                         \
  X(greater,          "abL")                                                                         \
  X(greater_or_equal, "abL")                                                                         \
  X(equal,            "abL")                                                                         \
  X(not_equal,        "abL")                                                                         \
  /* Partners, newest first. The first two jump if there is none; the last two if there is one. */   \
  X(scan,             "rTL")                                                                         \
  X(look_up,          "rTIlL")                                                                       \
  X(scan_on,          "rTL")                                                                         \
  X(look_on,          "rTIL")                                                                        \
  /* The store */                                                                                    \
  X(store,            "T")      /* the active constraint, unless it is stored */                     \
  X(insert,           "Tl")     /* a constraint that never becomes active */                         \
  X(remove,           "a")                                                                           \
  X(alive,            "aL")                                                                          \
  X(unfired,          "nlL")    /* history n lacks these heads */                                    \
  X(record,           "nlL")    /* as unfired, and add them */                                       \
  X(record_by_age,    "nlL")    /* as record, but if no head can wake: the active one is newest */   \
  /* Aggregates */                                                                                   \
  X(element,          "ra")     /* see Arithmetic::element */                                        \
  X(add_row,          "Tnl")    /* as row n of the active constraint; its age is added */            \
  X(drop_rows,        "")       /* of the active constraint */                                       \
  X(read,             "rTlL")   /* the maintained value for a key; jumps if it is undefined */       \
  X(reduce,           "rkaL")   /* the value for a list of elements, oldest first */                 \
  /* Control */                                                                                      \
  X(jump,             "L")                                                                           \
  X(call,             "Lld")                                                                         \
  X(tail_call,        "Lld")                                                                         \
  X(proceed,          "")       /* return */                                                         \
  X(fail,             "")                                                                            \
  X(tell,             "Flrnd")  /* have the host run a goal with inputs l and n outputs */           \
  X(ask,              "FlrndL") /* the same, once, as a test */
// clang-format on
