% Lasting stores: transactions, changed programs, listeners and the tools.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- use_module(library(broadcast)).
:- use_module(support).

:- chr_constraint item/1, count/1, tick/0, total/1.

tick, count(N) <=> M is N + 1, count(M).
total(Answer), sum(X, item(X), Sum) <=> Answer = Sum.

in_store(Goal) :-
    setup_call_cleanup(chr_open(s, []), once(Goal), chr_close(s)).

held(Constraints) :-
    chr_call(s, findall(Constraint, find_chr_constraint(Constraint), Constraints)).

%   Editions are the text of a program and a goal for it. Each goal runs in the store as the ones before have left it.

through_editions(Where, Extra, Editions, Output) :-
    gensym(edited_, Module),
    ( Where == file -> Options = [file('s.db')|Extra] ; Options = Extra ),
    with_folder([], _, with_output_to(string(Output),
                                      setup_call_cleanup(chr_open(s, Options), maplist(edition(Where, Module, Options), Editions), chr_close(s)))).

edition(Where, Module, Options, Rules-Goal) :-
    string_concat(":- chr_constraint a/1, b/1. ", Rules, Text),
    reload_text(Text, Module, Messages),
    assertion(Messages == []),
    catch(chr_call(s, Module:Goal), error(Formal, _), ( functor(Formal, Name, _), write(Name) )),
    ( Where == file, var(Formal) -> chr_close(s), chr_open(s, Options) ; true ),
    write('|').

change("new rule, oldest first", [""-(a(1), b(2), a(3)), "a(X) ==> write(X). b(X) ==> write(X)."-true], "|123|").
change("new rule with two heads fires once", [""-(a(1), b(2), a(3)), "a(X), b(Y) ==> write(X-Y)."-true], "|1-23-2|").
change("what a new rule adds meets all rules", ["b(X) ==> write(X)."-a(1), "b(X) ==> write(X). a(X) <=> b(X)."-true], "|1|").
change("other names for variables", ["a(X) ==> write(X)."-a(1), "a(Y) ==> write(Y)."-a(2)], "1|2|").
change("another body with no name", ["a(X) ==> write(X)."-a(1), "a(X) ==> print(X)."-true], "1|1|").
change("a second copy", ["a(X) ==> write(X)."-a(1), "a(X) ==> write(X). a(X) ==> write(X)."-true], "1|1|").
change("same name, other heads", ["r @ a(X) ==> write(X)."-(a(1), b(2)), "r @ b(X) ==> write(X)."-true], "1|2|").
change("a rule that comes back is new", ["r @ a(X) ==> write(X)."-a(1), ""-true, "r @ a(X) ==> write(X)."-true], "1||1|").
change("heads in another order", [ "r @ a(X), b(Y), count(a(_), _) ==> write(X-Y)."-(a(1), b(2)),
                                   "r @ b(Y), a(X), count(a(_), _) ==> write(X-Y)."-a(3)
                                 ], "1-2|3-2|").
change("a known rule gains an aggregate", ["r @ a(X) ==> write(X)."-a(1), "r @ a(X), count(b(_), _) ==> write(X)."-true,
                                           "r @ a(X), count(b(_), _) ==> write(X)."-(b(0), a(2))], "1||2|").
change("a known rule gains a priority", ["r @ a(X) ==> write(X)."-a(1), "r @ a(X) ==> write(X) pragma priority(X)."-a(2)], "1|2|").
change("new rule with a priority", [""-(a(2), a(1), a(3)), "a(X) ==> write(X) pragma priority(X)."-true], "|123|").
change("shared histories", [Text-(a(1), b(1)), Text-(b(2), a(2))], "1once|2|") :-
    Text = "a(X) # Id, b(_) ==> write(X) pragma history(h, [Id]). b(_) ==> write(once) pragma history(o, []).".
change("refire", [Text-(b(5), a(0)), Text-(b(6), b(4))], "5|4|") :-
    Text = "a(_), argmin(X, b(X)) ==> write(X) pragma refire.".
change("definitions", [ ":- chr_derived d/1. a(X) ==> d(X). r @ d(X) ==> write(X)."-(a(1), a(2)),
                        ":- chr_derived d/1. a(X) ==> Y is X + 1, d(Y). r @ d(X) ==> write(X)."-forall(find_chr_constraint(d(X)), write(X)),
                        ":- chr_derived d/1."-( \+ find_chr_constraint(d(_)) ),
                        ""-true
                      ], "12|332|||").
change("undeclared, then back", [":- chr_constraint c/1."-c(7), ""-true, ":- chr_constraint c/1."-(find_chr_constraint(c(X)), write(X))],
       "|existence_error|7|").
change("ordinary becomes derived", [":- chr_constraint c/1."-c(7), ":- chr_derived c/1. a(X) ==> c(X)."-true], "|existence_error|").
change("a new rule that fails or raises", [ ""-a(0), "a(_) ==> fail."-true, "a(X) ==> _ is 1 / X."-true,
                                            ""-(find_chr_constraint(a(X)), write(X))
                                          ], "|permission_error|evaluation_error|0|").

:- dynamic heard/1.

:- begin_tests(stores).

test(errors, [forall(member(Goal-Error, [ chr_open(s, [])-permission_error(open, chr_store, s),
                                          chr_open(_, [])-instantiation_error,
                                          chr_open(t, [files(x)])-domain_error(chr_store_option, _),
                                          chr_open(t, [sync(perhaps)])-type_error(_, perhaps),
                                          chr_call(t, true)-existence_error(chr_store, t),
                                          chr_close(t)-existence_error(chr_store, t),
                                          chr_call(s, _)-instantiation_error,
                                          chr_call(s, chr_call(t, true))-permission_error(access, chr_store, t),
                                          chr_call(s, chr_close(s))-permission_error(close, chr_store, s)
                                        ])),
              error(Error)]) :-
    in_store(Goal).

test(open_ones, Names-Later == [s]-[]) :-
    in_store(findall(Name, current_chr_store(Name), Names)),
    findall(Name, current_chr_store(Name), Later).

test(message_names_the_constraint, true(sub_string(Message, _, _, _, "item(f(_))"))) :-
    in_store(catch(chr_call(s, item(f(_))), error(instantiation_error, context(_, Message)), true)).

test(variables_bound_in_time, Held == [item(g([1])), item(f(1))]) :-
    in_store(( chr_call(s, ( item(f(X)), item(g([X])), X = 1 )), garbage_collect, held(Held) )).

test(any_term_in_memory) :-
    Cycle = f(Cycle),
    current_output(Stream),
    in_store(( chr_call(s, ( item(Cycle), item(Stream) )), held(Held), Held == [item(Stream), item(Cycle)] )).

test(callers_variables_wake_its_own_rules, Output == "inside outside") :-
    load_text(":- chr_constraint wait/1. wait(1) <=> write(outside).", M, []),
    with_output_to(string(Output), in_store(( M:wait(X), chr_call(s, ( X = 1, write('inside ') )) ))).

test(nested_call_is_undone, Held == [item(2)]) :-
    in_store(( chr_call(s, ( chr_call(s, item(1)), fail ; item(2) )), held(Held) )).

test(inside_a_rule_and_a_scope, Held == [count(1)]) :-
    load_text(":- use_module(library(chr_agg/stores)). :- chr_constraint go/1. go(Goal) <=> chr_call(s, Goal).", M, []),
    in_store(( chr_atomically(( chr_call(s, count(0)), M:go(user:tick) )), held(Held) )).

test(time_limit_stops_it, Held == []) :-
    load_text(":- chr_constraint spin/0. spin <=> spin.", M, []),
    in_store(( catch(call_with_time_limit(0.05, chr_call(s, ( item(1), M:spin ))), time_limit_exceeded, true), held(Held) )).

test(committed_terms_are_immutable, Output == "[c(f(1))]") :-
    Text = ":- use_module(library(chr_agg)). :- use_module(library(chr_agg/stores)). :- chr_constraint c/1, bump/0.
            c(T) \\ bump <=> nb_setarg(1, T, 3).
            main :- chr_open(s, []), T = f(1), chr_call(s, c(T)), nb_setarg(1, T, 2), chr_call(s, bump),
                    chr_call(s, ( find_chr_constraint(c(U)), setarg(1, U, 4) )),
                    chr_call(s, findall(C, find_chr_constraint(C), All)), print(All).",
    in_folder(['a.pl'-Text], ['-g', main, '-t', halt, 'a.pl'], "", Output).

test(other_back_ends_are_refused, [forall(member(Header, [ ":- use_module(library(chr_agg)). :- chr_option(backend, action_rules).",
                                                           ":- use_module(library(chr))."
                                                         ])),
                                   Output == "permission_error"]) :-
    string_concat(Header, " :- use_module(library(chr_agg/stores)). :- chr_constraint c/1.
            main :- chr_open(s, []), c(1), chr_call(s, true), catch(chr_call(s, c(2)), error(E, _), ( functor(E, N, _), write(N) )).", Text),
    in_folder(['a.pl'-Text], ['-g', main, '-t', halt, 'a.pl'], "", Output).

test(changed_program, [forall(( change(_, Editions, Expected), member(Where, [memory, file]) )), Output == Expected]) :-
    through_editions(Where, [], Editions, Output).

test(undeclared_are_dropped, [forall(member(Where, [memory, file])), Output == "||[a(1)]|"]) :-
    Show = ( findall(C, current_chr_constraint(C), All), print(All) ),
    through_editions(Where, [undeclared(drop)], [":- chr_constraint c/1."-(c(7), a(1)), ""-true, ":- chr_constraint c/1."-Show], Output).

test(a_slip_drops_nothing, Held == [k(1)]) :-
    load_text(":- chr_constraint k/1.", M, []),
    setup_call_cleanup(chr_open(s, [undeclared(drop)]),
                       ( chr_call(s, M:k(1)),
                         reload_text(":- chr_constraint k/1. j(_) <=> true.", M, [_]),
                         catch(( held(_), fail ), error(existence_error(chr_program, M), _), true),
                         reload_text(":- chr_constraint k/1.", M, []),
                         held(Held)
                       ),
                       chr_close(s)).

test(reload_during_a_transaction, Held == [k(1)]) :-
    Text = ":- chr_constraint k/1.",
    load_text(Text, M, []),
    in_store(( chr_call(s, M:k(1)),
               catch(chr_call(s, ( M:k(2), reload_text(Text, M, _) )), error(permission_error(access, chr_store, reloaded), _), true),
               held(Held)
             )).

test(listeners, Heard == [[user:count(0)]-[], [user:count(2)]-[user:count(0)], [user:item(2)]-[]]) :-
    Listener = ( assertz(heard(Came-Went)), ( Came = [_:count(2)] -> chr_call(s, item(2)) ; true ) ),
    setup_call_cleanup(listen(test, chr_changed(s, Came, Went), Listener),
                       in_store(( chr_call(s, count(0)), \+ chr_call(s, ( tick, fail )), chr_call(s, total(_)), chr_call(s, ( tick, tick )) )),
                       unlisten(test)),
    findall(Change, retract(heard(Change)), Heard).

test(error_of_a_listener_is_a_warning, Kind-Held == warning-[item(1)]) :-
    setup_call_cleanup(listen(test, chr_changed(s, _, _), atom_length(_, _)),
                       in_store(( messages_of(chr_call(s, item(1)), [message(Kind, _, _)]), held(Held) )),
                       unlisten(test)).

test(tools, forall(member(Goal-Words, [ chr_call(s, chr_why(d(1)))-"d(1), by rule define",
                                        chr_call(s, chr_why_not(d(2)))-"There is no a(2)",
                                        chr_call(s, chr_profile(a(2)))-"define at",
                                        chr_call(s, chr_dot(why(d(1)), user_output))-"label=\"a(1)\"",
                                        ( chr_leash(none), chr_trace, chr_call(s, a(2)) )-"Derive: d(2)",
                                        ( set_prolog_flag(chr_provenance, true), a(5), chr_call(s, ( a(2), chr_why(d(2)) )) )-"a(2), called"
                                      ]))) :-
    Text = ":- use_module(library(chr_agg)). :- use_module(library(chr_agg/stores)).
            :- chr_constraint a/1. :- chr_derived d/1. define @ a(X) ==> d(X).",
    term_to_atom(( chr_open(s, []), chr_call(s, a(1)), Goal ), Query),
    in_folder(['a.pl'-Text], ['-g', Query, '-t', halt, 'a.pl'], "", Output),
    assertion(sub_string(Output, _, _, _, Words)).

test(memory_is_flat) :-
    load_text(":- chr_constraint set/2, value/2. set(K, V), value(K, _) <=> value(K, V). set(K, V) <=> value(K, V).", M, []),
    in_store(findall(Bytes,
                     ( member(Count, [20000, 60000]),
                       forall(between(1, Count, I), ( K is I mod 10, number_string(I, S), chr_call(s, M:set(k(K), v(S, [I]))) )),
                       chr_call(s, engine_bytes(Bytes))
                     ),
                     [Early, Late])),
    assertion(Late < Early + 2 000 000).

test(a_group_outlasts_the_transactions_that_undo_it, true(Partners < 1000)) :-
    numlist(1, 5000, Items),
    in_store(( chr_call(s, maplist(item, Items)),
               forall(between(1, 50, _), \+ chr_call(s, ( total(_), fail ))),
               with_output_to(string(Profile), chr_call(s, chr_profile(total(12502500))))
             )),
    split_string(Profile, "\n", "", Lines),
    once(( member(Line, Lines), split_string(Line, " ", " ", Cells), exclude(==(""), Cells, [_, "at", _, _, "1", Text|_]) )),
    number_string(Partners, Text).

:- end_tests(stores).
