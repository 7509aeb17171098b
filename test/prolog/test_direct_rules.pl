% Rules that a constraint's own clause fires, and the flags that the engine keeps a copy of.
:- use_module(support).

is_direct(Rules) :-
    string_concat(":- chr_constraint c/2, d/1. ", Rules, Text),
    load_text(Text, Module, []),
    clause(Module:c(_, _), (_ -> _ ; _)).

direct("c(X, X) <=> true.").
direct("c(f(X), Y) <=> X > 0 | Y is X + 1.").
direct("c(0, Y) <=> Y = 1. c(X, Y), d(X) <=> Y = 2.").

indirect("c(X, Y), d(X) <=> Y = 2. c(0, Y) <=> Y = 1.").
indirect("c(X, _) <=> d(X).").
indirect("c(X, _) <=> print(X).").
indirect("c(X, Y) ==> X = Y.").
indirect("c(X, _) <=> X > random(5) | true.").
indirect("c(X, X) # passive <=> true.").
indirect("c(X, X) <=> true. d(N), count(c(_, _), N) ==> print(N).").
indirect("c(X, X) <=> true. d(N) \\\\ c(N, _) ==> print(N).").
indirect(":- chr_option(disable, direct_rules). c(X, X) <=> true.").

%   In a new process, as a scope or a tool ends direct firing for good. The first call never is direct.

output(Goal, Output) :-
    in_folder(['p.pl'-":- use_module(library(chr_agg)). :- chr_constraint half/2, start/0.
                       half(0, Y) <=> Y = zero. half(X, Y) <=> X > 0 | Y is X / 2."],
              ['-g', start, '-g', Goal, '-t', halt, 'p.pl'], "", Output).

:- begin_tests(direct_rules).

test(chosen, forall(direct(Rules))) :-
    is_direct(Rules).
test(not_chosen, [forall(indirect(Rules)), fail]) :-
    is_direct(Rules).
test(skip_the_engine, Output == "zero-2-0") :-
    output('half(0, A), half(4, B), chr_statistics(S), get_dict(term_bytes, S, Before), half(0, _), half(4, _),
            chr_statistics(T), get_dict(term_bytes, T, After), Growth is After - Before, print(A-B-Growth)', Output).
test(others_are_stored, Output == "half(-1,y)") :-
    output('half(-1, y), find_chr_constraint(half(X, Y)), print(half(X, Y))', Output).
test(wait_in_a_scope, Output == "waits-2") :-
    output('chr_atomically(( half(4, Y), ( var(Y) -> S = waits ; S = fired ) )), print(S-Y)', Output).
test(are_recorded, Output == "removed") :-
    output('set_prolog_flag(chr_provenance, true), half(0, _), chr_why(half(0, _), why(_, _, S, _)), print(S)', Output).

:- end_tests(direct_rules).

:- begin_tests(flags).

test(are_followed, Output == "0.5 1r2 0.5 ") :-
    run(":- chr_constraint a/1, b/1. a(X), b(Y) <=> Z is X / Y, format('~q ', [Z]).",
        forall(member(Value, [false, true, false]), ( set_prolog_flag(prefer_rationals, Value), a(1), b(2) )), Output).
test(of_one_thread_leave_another_alone, Output == "0.5 ") :-
    run(":- chr_constraint a/1, b/1. a(X), b(Y) <=> Z is X / Y, format('~q ', [Z]).",
        ( thread_create(( set_prolog_flag(prefer_rationals, true), a(1) ), Thread), thread_join(Thread), a(1), b(2) ),
        Output).

:- end_tests(flags).
