% The wrapper that sees all bindings of a unification goes on when rules first run, in whichever way they do.
:- use_module(support).

%   The frozen goal runs before the hook of Key, and must find its partner by the new key.

files(['p.pl'-":- use_module(library(chr_agg)). :- chr_constraint entry/1, ask/1.
               entry(K) \\ ask(K) <=> write(found). ask(_) <=> write(missed).
               main :- entry(Key), freeze(Go, ask(1)), Go-Key = now-1.
               is_wrapped :- predicate_property('$attvar':'$wakeup'(_), wrapped(_)).
               in_threads :- findall(T, ( between(1, 8, _), thread_create(main, T) ), Ts), maplist(thread_join, Ts)."]).

prints(Goal, Output) :-
    files(Files),
    in_folder(Files, ['-g', Goal, '-t', halt, 'p.pl'], "", Output).

:- begin_tests(wakeup).

test(only_once_rules_run, Output == "found") :-
    prints('\\+ find_chr_constraint(_), \\+ is_wrapped, main, is_wrapped', Output).
test(first_run_in_many_threads, Output == "foundfoundfoundfoundfoundfoundfoundfound") :-
    prints(in_threads, Output).
test(first_run_inside_a_wakeup, Output == "foundlater") :-
    prints('freeze(A, main), freeze(B, write(later)), A-B = 1-2', Output).
test(hooks_of_others_keep_their_order_and_choices, Output == "found[1-a,1-b,2-a,2-b]") :-
    prints('main, freeze(A, member(X, [1, 2])), dif(A, 0), freeze(B, member(Y, [a, b])), findall(X-Y, A-B = 1-2, L), print(L)',
           Output).
test(saved_state, [forall(member(Before, [true, main])), Output == "found"]) :-
    files(Files),
    with_folder(Files, _,
                ( swipl(['-g', Before, '-g', 'qsave_program(state, [goal(main), toplevel(halt)])', '-t', halt, 'p.pl'], "", _, exit(0)),
                  swipl(['-x', state], "", Output, exit(0))
                )).

:- end_tests(wakeup).
