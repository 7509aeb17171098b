// The machine's instructions, listed once. The enumeration Op and the loader's table are made from this list.
//
// Given the rule
//
//     limit(L) \ item(X) <=> X > L | true.
//
// a call of item(X) runs this code, as chr_listing(code) prints it. The call is the *active* constraint, and
// the stored constraints that it tries for the other heads are its *partners*.
//
//        scan(3, limit/1, none, 1)         put the newest limit in r(3) and its L in r(4); if none, go to 1
//     2: greater(r(2), r(4), 3)            unless X > L, go to 3
//        remove(r(1), in(item/1))          the rule fires
//        proceed
//     3: scan_next(3, limit/1, none, 2)    if there is an older limit, load it and go back to 2
//     1: store(item/1)                     no rule has removed the item, so it stays
//        proceed
//
// Each call has a *frame* on the stack, and a *register* is one word of that frame:
//
//        r(0)        r(1)         r(2)        r(3)        r(4)
//     +---------+------------+------------+----------+------------+- - - - - - - -
//     | return  | the active | its        | partner  | its        | more partners,
//     | address | item(X)    | argument X | limit(L) | argument L | other values
//     +---------+------------+------------+----------+------------+- - - - - - - -
//
// r(1) has no value until the active constraint is stored. That constraint and each partner take one
// register, and one more for each argument.
//
// In X(name, format), the format has a letter for each argument, in the order that the compiler writes them:
//
//   r  the register written, or the first of several     L  a label to jump to
//   a  an operand: a register, a constant or `none`      d  how many registers are in use
//   b  a second operand                                  n  a number
//   l  a list of operands                                T  a table: the constraints of one name and arity
//   F  a functor                                         I  one of that table's indexes
//   c  a comparison                                      t  a type test
//   D  a Domain of attributed terms                      C  one of the program's counters
//   S  a Scout                                           P  a Primitive
//   O  an OrderedIndex of that table                     Q  its PriorityIndex for one index, or for `none`
//
// Unless its comment says otherwise, an instruction goes on with the next. *Scratch* registers are
// overwritten on the way. The frame of a callee starts at register d, so only those below d survive a call.
#pragma once

// clang-format off
#define CHR_INSTRUCTIONS(X)                                                                                  \
  /* Terms */                                                                                                \
  X(move,                 "ra")      /* Copy a to r. */                                                      \
  X(new_variable,         "r")       /* Put a new unbound variable in r. */                                  \
  X(build,                "rFl")     /* Put a new compound F with the arguments l in r. The registers after  \
                                        r are scratch. */                                                    \
  X(gather,               "rFl")     /* As `build`, for a link in the chain of an aggregate's matches, which \
                                        Prolog never sees. */                                                \
  X(intern,               "r")       /* Replace the term in r by its interned form (term_table.hpp), ahead   \
                                        of the look-ups that will use it as a key. */                        \
  X(to_attributed,        "rDa")     /* Put in r the internal form that the term a has in D (domain.hpp). */ \
  X(from_attributed,      "ra")      /* Put in r the term that the internal form a stands for. */            \
  X(unpack,               "raFL")    /* Jump to L unless a is a compound with the functor F. Otherwise put   \
                                        its arguments in the registers from r on. */                         \
  X(same,                 "abL")     /* Jump to L unless a == b. Two constraints must be the same one. */    \
  X(differ,               "abL")     /* Jump to L if a == b, or if they are the same constraint. */          \
  X(test_type,            "taL")     /* Jump to L unless a passes the test t, such as var/1 or atom/1. */    \
  X(test_order,           "cabL")    /* Jump to L unless the comparison c holds of a and b in the standard   \
                                        order of terms. */                                                   \
  X(unify,                "abd")     /* Unify a with b and run the constraints that this wakes. If they do   \
                                        not unify, do as `fail`. Hard cases go to Prolog (unifier.hpp). */   \
                                                                                                             \
  /* Lists, for memberchk/2 and length/2 */                                                                  \
  X(unless_short_list,    "aL")      /* Jump to L unless a is a list that the next two can take              \
                                        (lists.hpp). */                                                      \
  X(list_length,          "ra")      /* Put the length of the short list a in r. */                          \
  X(has_member,           "abL")     /* Jump to L unless the short list b has the atomic term a as an        \
                                        element. */                                                          \
                                                                                                             \
  /* Arithmetic. An operand may be any expression, and F is the function as Prolog names it. What the engine \
     cannot compute goes to Prolog, which also raises the errors. But if F is part(Function), r gets the     \
     expression itself, for a later instruction to evaluate. */                                              \
  X(add,                  "raFb")    /* Put a + b in r. */                                                   \
  X(subtract,             "raFb")    /* Put a - b in r. */                                                   \
  X(multiply,             "raFb")    /* Put a * b in r. */                                                   \
  X(modulo,               "raFb")    /* Put a mod b in r. */                                                 \
  X(absolute,             "raF")     /* Put abs(a) in r. */                                                  \
  X(binary,               "raFb")    /* Put the value of F(a, b) in r, for any other function of two         \
                                        arguments. */                                                        \
  X(unary,                "raF")     /* Put the value of F(a) in r, for any other function of one            \
                                        argument. */                                                         \
  X(evaluate,             "ra")      /* Put the value of the expression a in r. */                           \
  X(try_binary,           "raFbL")   /* As `binary`, but jump to L rather than ask Prolog or raise an        \
                                        error. */                                                            \
  X(try_unary,            "raFL")    /* As `unary`, but jump to L rather than ask Prolog or raise an         \
                                        error. */                                                            \
  X(try_evaluate,         "raL")     /* As `evaluate`, but jump to L rather than ask Prolog or raise an      \
                                        error. */                                                            \
  X(less,                 "abL")     /* Jump to L unless a < b. */                                           \
  X(less_or_equal,        "abL")     /* Jump to L unless a =< b. */                                          \
  X(greater,              "abL")     /* Jump to L unless a > b. */                                           \
  X(greater_or_equal,     "abL")     /* Jump to L unless a >= b. */                                          \
  X(equal,                "abL")     /* Jump to L unless a =:= b. */                                         \
  X(not_equal,            "abL")     /* Jump to L unless a =\= b. */                                         \
                                                                                                             \
  /* Partner loops. To *load* a constraint is to put it in r and its arguments in the registers after r. A   \
     loop goes from the newest to the oldest, and skips the constraint a. */                                 \
  X(scan,                 "rTaL")    /* Load the newest constraint of T. Jump to L if there is none. */      \
  X(look_up,              "rTIlaL")  /* Load the newest constraint with the key l in I. Jump to L if there   \
                                        is none. */                                                          \
  X(scan_next,            "rTaL")    /* If T has a constraint older than that in r, load the next and jump   \
                                        back to L. */                                                        \
  X(look_up_next,         "rTIaL")   /* As `scan_next`, among those that share a key in I with the           \
                                        constraint in r. */                                                  \
  X(has_any,              "TL")      /* Jump to L if T is empty. */                                          \
  X(load_constraint,      "rTa")     /* Load a, a constraint of T that is known already. */                  \
                                                                                                             \
  /* Scouts, which let a partner loop skip ahead (scout.hpp). r is the loop's register, and I is its index   \
     or `none`. */                                                                                           \
  X(unless_scouting,      "rTISL")   /* Count a round of the loop. Jump to L unless S is worth asking. */    \
  X(send_scout,           "rSL")     /* Jump to L if the loop has a shortlist that is not stale. Otherwise   \
                                        give it an empty one. */                                             \
  X(count_scouting_step,  "SL")      /* Count a partner that S has visited. Jump to L if it has run out of   \
                                        credit. */                                                           \
  X(shortlist,            "ra")      /* Put the constraint a on the loop's shortlist. */                     \
  X(skip_to_shortlisted,  "rTISlL")  /* Load the newest constraint on the shortlist that is no newer than    \
                                        that in r. Jump to L if there is none. The rest is kept only if all  \
                                        of l, in which nothing watches variables, are single words. */       \
                                                                                                             \
  /* Ranges, which also let a partner loop skip ahead (ordered_index.hpp). */                                \
  X(count_plain_round,    "aL")      /* If the cursor in the register a has plain rounds left, count one     \
                                        off. Otherwise jump to L. */                                         \
  X(skip_to_range,        "rTOablL") /* Load the first constraint from that in r on that may be within the   \
                                        limits l, and is not a. Jump to L if there is none. The first b      \
                                        words of l are for the first argument. The cursor follows the        \
                                        constraint's registers. */                                           \
                                                                                                             \
  /* The store */                                                                                            \
  X(store,                "T")       /* Add the active constraint to T and put it in r(1), unless r(1) has   \
                                        it already. */                                                       \
  X(insert,               "rTlL")    /* Add a hidden constraint (table.hpp) with the arguments l to T, and   \
                                        put it in r. Jump to L instead if an owner, a constraint among l,    \
                                        has been removed. The registers after r are scratch. */              \
  X(sort_rows,            "rTIl")    /* Sort the rows with the key l in I, and drop duplicates               \
                                        (Aggregator::sort_rows). The registers from r on are scratch. */     \
  X(remove,               "ab")      /* Remove the constraint a and all that it owns. Do nothing if it is    \
                                        gone already, or if a has no value because it was never stored. b is \
                                        its table, or `none` if the compiler does not know. */               \
  X(replace,              "TalrL")   /* Make the constraint a of T a new one with the arguments l, or jump   \
                                        to L if Store::replace cannot. The registers from r on are           \
                                        scratch. */                                                          \
  X(is_alive,             "aL")      /* Jump to L if the constraint a was stored and has been removed. */    \
  X(has_not_fired,        "nlL")     /* Jump to L if history n has a firing with the heads l                 \
                                        (history.hpp). */                                                    \
  X(record_firing,        "nlL")     /* As `has_not_fired`, but if there is no such firing, add it. */       \
  X(record_firing_by_age, "nlL")     /* As `record_firing` if one of the heads l can wake. Otherwise use no  \
                                        history, and jump to L if one of them is newer than the active       \
                                        constraint. */                                                       \
                                                                                                             \
  /* Aggregates. aggregator.hpp explains groups and rows, and upkeep.hpp what is counted. */                 \
  X(evaluate_element,     "ra")      /* Put in r what the expression a adds to an aggregate: its value, no   \
                                        value while it has a variable, or a itself if evaluating it raises   \
                                        an error. */                                                         \
  X(intern_element,       "ra")      /* Put in r the interned form of the term a, or no value while it has   \
                                        a variable. */                                                       \
  X(needs_row,            "TaL")     /* Jump to L if the tally of the groups T covers the constraint a       \
                                        (tally.hpp). */                                                      \
  X(narrow_window,        "alL")     /* Have the next reading of the group a go by the limits l              \
                                        (window.hpp). Jump to L if it cannot. */                             \
  X(read_group,           "rnablL")  /* Put the n results of the group a, for the Parameters l, in the       \
                                        registers from r on. Jump to L if the aggregate is undefined. If b   \
                                        is a group, an error is not raised: it removes b and jumps to L.     \
                                        */                                                                   \
  X(reduce_matches,       "rTnablL") /* As `read_group`, but compute the aggregate of T from the chain of    \
                                        matches a. */                                                        \
  X(unless_worth_maintaining, "TaL") /* Count the partners, a in number, that were visited to compute a key  \
                                        on demand. Jump to L unless the work so far justifies a group in T   \
                                        for that key. */                                                     \
  X(count_building_step,  "aL")      /* Count a partner visited to build the group a. If the building is     \
                                        given up as too costly, remove the group and jump to L. */           \
  X(count_upkeep_step,    "T")       /* Count a step spent on keeping the groups of T up to date. When the   \
                                        steps pass their allowance, remove the groups that were not read. */ \
                                                                                                             \
  /* Atomic scopes. While one is open, constraints that are called or woken wait to become active. The       \
     *state* of a scope lists them (agenda.hpp). */                                                          \
  X(close_scope,          "r")       /* Put the state in r, or no value if no scope is open. Leave no scope  \
                                        open. */                                                             \
  X(open_scope,           "a")       /* Go back to the state a that `close_scope` gave. With any constant as \
                                        a, open a scope in which nothing waits yet. */                       \
  X(wait_for_scope,       "aL")      /* Have the hidden constraint a wait, as a new constraint would. Jump   \
                                        to L if no scope is open. */                                         \
  X(activate_waiting,     "ad")      /* Run the constraints that wait in the state a, the earliest first. */ \
                                                                                                             \
  /* Derived constraints and priorities. levels.hpp explains tasks and their turns. */                       \
  X(assign,               "anb")     /* Make b the argument n, from 0, of the hidden constraint a. No index  \
                                        may have that argument in its key. */                                \
  X(read_clock,           "r")       /* Put in r an integer that is greater than all that it gave before. */ \
  X(next_task,            "rTL")     /* If T is not empty, load its oldest constraint and jump back to L. */ \
  X(skip_to_least,        "rTQ")     /* Of the constraints that share a key with the newest, in r, load that \
                                        with the least first argument. */                                    \
  X(give_way,             "TadL")    /* Call one piece of the work that goes before a task of T with the     \
                                        priority a. Jump to L if there is none. */                           \
                                                                                                             \
  /* For the tools. profiler.hpp explains accounts. */                                                       \
  X(describe_constraint,  "rFa")     /* Put the term F(Identifier, Term) for the constraint a in r. */       \
  X(open_account,         "C")       /* Send time and counts from now on to the account that starts at C. */ \
  X(count_in_account,     "n")       /* Add 1 to counter n of the open account. */                           \
  X(increment_counter,    "C")       /* Add 1 to C. */                                                       \
                                                                                                             \
  /* Control */                                                                                              \
  X(jump,                 "L")       /* Jump to L. */                                                        \
  X(dispatch,             "a")       /* Of the `when` instructions that follow, jump as the one does that    \
                                        has the shape of a. If there is none, go on after the last. */       \
  X(when,                 "aL")      /* Never run. For the shape a, the `dispatch` jumps to L. */            \
  X(call,                 "Tld")     /* Call the constraint of T with the arguments l, in a new frame.       \
                                        Inside an atomic scope, store it and let it wait. */                 \
  X(tail_call,            "Tld")     /* As `call`, but in this frame, so the callee returns to this frame's  \
                                        caller. The registers from d on are scratch. */                      \
  X(run_event,            "Lrnd")    /* Call the code at L in a new frame. Its active constraint and that    \
                                        one's n arguments are copied from the registers from r on. */        \
  X(call_query,           "Lld")     /* Call the code at L in a new frame, with the arguments l. Afterwards  \
                                        register d + 1 has a value only if there are results, which start at \
                                        d + 2. */                                                            \
  X(return_results,       "ld")      /* Return from a query, with the results l from r(2) on and a value in  \
                                        r(1). The registers from d on are scratch. */                        \
  X(proceed,              "")        /* Return to the caller. From a query, this gives no results. */        \
  X(push_choice,          "dL")      /* Make a choice point. Backtracking to it restores the store and the   \
                                        registers below d, and jumps to L. */                                \
  X(fail,                 "")        /* Backtrack to the machine's newest choice point. If it has none, fail \
                                        to Prolog. */                                                        \
  X(call_prolog,          "Flrnd")   /* Run the goal F with the inputs l: as a helper if it can be linked,   \
                                        and else stop and have Prolog run it. Each time it succeeds, go on   \
                                        with its n outputs in the registers from r on. */                    \
  X(test_in_prolog,       "aFlrndL") /* As `call_prolog`, but for the first solution only. Jump to L if      \
                                        there is none. a has a value if this is a guard. If that is a table, \
                                        first `store` in it unless the goal runs as a helper. */             \
                                                                                                             \
  /* The clauses of helpers (procedures.hpp). An *attempt* (trail.hpp) tries a clause or a condition without \
     a choice point. A *height* counts choice points. */                                                     \
  X(select_clause,        "rl")      /* Put the height in r. Go to the first `clause`, from the third        \
                                        instruction on, whose keys agree with the terms l. If a later one    \
                                        does too, put that in r + 1 and begin an attempt. */                 \
  X(next_clause,          "rl")      /* As `select_clause`, from the clause in r + 1 on. */                  \
  X(clause,               "lL")      /* Never run. The code of a clause with the keys l follows, and the     \
                                        next clause is at L. */                                              \
  X(mark_choices,         "r")       /* Put the height in r. */                                              \
  X(begin_attempt,        "r")       /* Put the height in r, and begin an attempt. */                        \
  X(undo_attempt,         "")        /* Take back the attempt. If there is none, do as `fail`. */            \
  X(keep_alternative,     "dL")      /* If there is an attempt, make it a choice point, as `push_choice`     \
                                        does. */                                                             \
  X(cut,                  "ad")      /* Commit to the attempt, and drop the choice points above the height   \
                                        a. */                                                                \
  X(end_guard,            "")        /* Drop the choice points of the guard, and unlock its variables. */    \
                                                                                                             \
  /* Terms in helpers. The first two postpone the bindings that others must hear of (unifier.hpp). */        \
  X(unify_terms,          "abL")     /* Jump to L unless a and b unify. */                                   \
  X(unify_compound,       "raFlL")   /* Jump to L unless a unifies with the compound F of the arguments l,   \
                                        where `none` is a new variable. Put the arguments in the registers   \
                                        from r on. */                                                        \
  X(unless_postponed,     "rL")      /* Jump to L if no binding was postponed. Otherwise put the two terms   \
                                        that are left to unify in r and r + 1. */                            \
  X(dereference,          "r")       /* Replace a bound variable in r by its value. */                       \
  X(primitive,            "rPlnL")   /* Put the n results of P for the inputs l in the registers from r on.  \
                                        Jump to L if it declines. */                                         \
                                                                                                             \
  /* Calls in helpers. One that is followed by `proceed` takes over this frame. */                           \
  X(call_helper,          "aFld")    /* Call the predicate F of the module a with the arguments l. */        \
  X(call_closure,         "abld")    /* As call/N does in the module a, call b with the further arguments l. \
                                        */                                                                   \
  X(call_constraint,      "Tld")     /* Call the constraint of T with the arguments l, as Prolog would. */   \
  X(ask_prolog,           "Flrnd")   /* As `call_prolog`, for a goal that only Prolog can run. */            \
  X(call_directly,        "FlrnL")   /* As `ask_prolog`, but without stopping: the goal has no side effect   \
                                        and no second answer. Jump to L if it fails. The registers after the \
                                        outputs are scratch. */                                              \
  X(return_outputs,       "ld")      /* Return from a goal with the outputs l. The registers from d on are   \
                                        scratch. */
// clang-format on
