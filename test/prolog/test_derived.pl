% Derived constraints: what the random programs do not reach.
:- use_module(library(chr_agg)).
:- use_module(support).

graph(":- chr_constraint edge/2, root/1. :- chr_derived live/1, dead/1.
       root(X) ==> live(X).
       live(X), edge(X, Y) ==> live(Y).
       edge(X, _) \\\\ live(X) ==> dead(X).").

loaded(Text, Module) :-
    load_text(Text, Module, Messages),
    assertion(Messages == []).

all(Module:Pattern, Sorted) :-
    findall(Pattern, current_chr_constraint(Module:Pattern), All),
    msort(All, Sorted).

random_change(Module, Nodes) :-
    maplist(random_between(1, Nodes), [X, Y]),
    random_member(Constraint, [edge(X, Y), edge(X, Y), edge(X, Y), edge(X, _), edge(_, Y), root(X), root(_)]),
    ( ground(Constraint), maybe(0.8) -> Module:Constraint ; ignore(chr_remove(Module:Constraint)) ).

is_right(Module) :-
    all(Module:edge(_, _), Edges),
    findall(X-Y, ( member(edge(X, Y), Edges) ; X = 0, current_chr_constraint(Module:root(Y)) ), Pairs),
    vertices_edges_to_ugraph([0], Pairs, Graph),
    reachable(0, Graph, [0|Reached]),
    findall(live(X), member(X, Reached), Live),
    all(Module:live(_), Live),
    findall(dead(X), ( member(edge(X, _), Edges), \+ memberchk(X, Reached) ), Dead),
    sort(Dead, Set),
    all(Module:dead(_), Set).

is_well_founded(why(_, live(X), stored, rule(_, _, [why(_, root(X), stored, _)]))).
is_well_founded(why(_, live(Y), stored, rule(_, _, [Earlier, why(_, edge(X, Y), stored, _)]))) :-
    Earlier = why(_, live(X), _, _),
    is_well_founded(Earlier).

changes(0, _, _) :-
    !.
changes(Count, Module, Nodes) :-
    random_member(How, [one, one, one, several, undone]),
    Several = chr_atomically(( random_change(Module, Nodes), random_change(Module, Nodes), random_change(Module, Nodes) )),
    ( How == one -> random_change(Module, Nodes) ; How == several -> Several ; \+ \+ Several ),
    is_right(Module),
    ( Count mod 20 =:= 0 -> forall(chr_why(live(_), Derivation), is_well_founded(Derivation)) ; true ),
    Left is Count - 1,
    changes(Left, Module, Nodes).

load_error("p(X) \\\\ q(X) ==> r(X). r(X) ==> q(X).", "r/1 needs the absence of q/1, on line 2").
load_error("p(_), count(q(_), N) ==> q(N).", "q/1 depends on itself through an aggregate").
load_error("p(X) ==> q(X), writeln(X).", "and not writeln(X)").
load_error("p(X) ==> ( q(X) ; r(X) ).", "may have only derived constraints").
load_error("p(X) <=> q(X).", "only a rule that removes nothing").
load_error("p(X) \\ q(X) <=> true.", "no rule can remove it").
load_error("p(_), takemin(X, q(X)) ==> true.", "no rule can remove it").
load_error("p(X) ==> q(X) | true.", "put it in the head").
load_error("p(X) # passive, p(_) ==> q(X).", "Leave out the passive").
load_error("p(X) ==> q(X) pragma priority(1).", "cannot have the pragma priority(1)").
load_error("p(X) ==> q(X) pragma atomic.", "cannot have the pragma atomic").
load_error("p(X), p(Y) # removal ==> q(X-Y).", "Make that an ordinary head").
load_error("p(X) ==> q(X). :- chr_option(backend, action_rules).", "action_rules").

:- begin_tests(derived).

test(graphs_with_cycles, forall(( seeds(30, Last), between(1, Last, Seed) ))) :-
    graph(Text),
    loaded(Text, Module),
    set_random(seed(Seed)),
    Nodes is 4 + Seed mod 12,
    once(changes(200, Module, Nodes)).

test(load_error, forall(load_error(Rules, Words))) :-
    format(string(Text), ":- chr_constraint p/1. :- chr_derived q/1, r/1.~n~w", [Rules]),
    load_text(Text, Module, Messages),
    format(string(Place), "~w:2:", [Module]),
    once(( member(message(error, _, Message), Messages), sub_string(Message, _, _, _, Words), sub_string(Message, _, _, _, Place) )).

test(only_definitions_change_them, [forall(member(Goal-Action, [live(1)-call, ( root(1), chr_remove(live(1)) )-remove])),
                                    error(permission_error(Action, _, _))]) :-
    graph(Text),
    run(Text, Goal, _).

test(helper_cannot_call_one, error(permission_error(call, chr_derived, _))) :-
    run(":- chr_constraint p/1. :- chr_derived q/1. p(X) ==> help(X). help(X) :- q(X).", p(1), _).

test(stays_the_same_constraint, Output == "a") :-
    run(":- chr_constraint p/2. :- chr_derived q/1. p(X, _) ==> q(X). q(X) ==> write(X).",
        ( p(a, 1), chr_atomically(( chr_remove(p(a, 1)), p(a, 2) )), p(a, 3), chr_remove(p(a, 2)) ), Output).

test(only_the_finished_model_raises, Found == [share(b, 5)]) :-
    loaded(":- chr_constraint root/1, edge/2, size/2, off/1. :- chr_derived live/1, share/2.
            root(X) \\\\ off(X) ==> live(X).
            live(X), edge(X, Y) ==> live(Y).
            live(X), size(X, N) ==> S is 10 // N, share(X, S).", M),
    M:( root(r), edge(r, a), edge(a, a), root(b), size(b, 2), chr_atomically(( size(a, 0), off(r) )) ),
    all(M:share(_, _), Found).

test(error_names_the_rule_and_leaves_the_store, Found == [q(5)]) :-
    loaded(":- chr_constraint p/1. :- chr_derived q/1. tenth @ p(X) ==> Y is 10 // X, q(Y).", M),
    M:p(2),
    catch(M:p(0), error(evaluation_error(zero_divisor), context(_, Where)), true),
    once(sub_atom(Where, _, _, _, tenth)),
    all(M:q(_), Found).

test(without_end, Found == [n(5), n(6)]) :-
    loaded(":- chr_constraint from/1. :- chr_derived n/1. from(X) ==> n(X). n(X) ==> X =\\= 6 | Y is X + 1, n(Y).", M),
    Goal = ( M:from(5), catch(( M:from(7), fail ), error(resource_error(_), _), true), all(M:n(_), Left), thread_exit(Left) ),
    thread_create(Goal, Thread, [stack_limit(20 000 000)]),
    thread_join(Thread, exited(Found)).

test(follows_a_binding_of_any_argument, [forall(member(Rule, [ "p(X, _) ==> q(X).", "go, argmin(N, p(X, N)) ==> q(X).",
                                                                "go, collect(X, p(X, _), [Y]) ==> q(Y).",
                                                                "p(X, _) ==> Y = X, q(Y)."
                                                              ])),
                                         Before-After == []-[q(f(a))]]) :-
    string_concat(":- chr_constraint go/0, p/2. :- chr_derived q/1. ", Rule, Text),
    loaded(Text, M),
    M:( go, p(f(Late), 1) ),
    all(M:q(_), Before),
    Late = a,
    all(M:q(_), After).

test(rules_see_the_last_level_2, Output == "no yes ") :-
    run(":- chr_constraint p/0, go/0, ask/0. :- chr_derived q/0.
         p ==> q.
         go <=> p, ask, chr_settle, ask.
         q \\ ask <=> write('yes ').
         ask <=> write('no ').", go, Output).

test(cannot_settle, [forall(member(Goal, [guarded, chr_atomically(chr_settle)])), error(permission_error(settle, _, _))]) :-
    run(":- chr_constraint p/0, guarded/0. :- chr_derived q/0. p ==> q. guarded <=> chr_settle | true.", Goal, _).

test(compiled_and_reloaded, Output == "[q(1)]-[]-[q(2)]") :-
    Header = ":- use_module(library(chr_agg)). :- chr_constraint p/1. :- chr_derived q/1.
              show :- findall(q(X), find_chr_constraint(q(X)), All), print(All). ",
    string_concat(Header, "p(X) ==> q(X).", First),
    string_concat(Header, "p(X) ==> Y is X + 1, q(Y).", Second),
    with_folder(['a.pl'-First, 'b.txt'-Second], _,
                ( swipl(['-g', 'qcompile(a)', '-t', halt], "", "", exit(0)),
                  swipl(['-g', 'load_files(\'a.qlf\'), p(1), show, write(-), copy_file(\'b.txt\', \'a.pl\'), consult(\'a.pl\'), show, \c
                                write(-), p(1), show', '-t', halt], "", Output, exit(0))
                )).

test(why_comes_back_to_where_it_started, Cause == above) :-
    loaded(":- chr_constraint seed/0, echo/0. :- chr_derived loud/0. seed ==> loud. echo ==> loud. loud ==> echo.", M),
    setup_call_cleanup(set_prolog_flag(chr_provenance, true),
                       once(M:( seed, chr_remove(seed), chr_why(loud, Derivation) )),
                       set_prolog_flag(chr_provenance, false)),
    Derivation = why(_, loud, stored, rule(_, _, [why(_, echo, stored, rule(_, _, [why(_, loud, stored, Cause)]))])).

test(why_not, forall(member(Goal-Words, [ chr_why_not(rich(bob))-"There is no total(bob, T). It is derived",
                                          ( cash(bob, 1), chr_why_not(rich(bob)) )-"The guard T>9 fails, with T = 1",
                                          ( cash(bob, 1), chr_why_not(total(bob, 2)) )-"its value is 1",
                                          ( cash(bob, 1), chr_why_not(adding) )-"it derives total(bob, 1)",
                                          ( cash(bob, 10), chr_why_not(twice(5)) )-"In the body, 5 is 2*B fails, with B = 10",
                                          ( cash(_, 1), chr_why_not(adding) )-"It waits until total(_A, 1) is ground",
                                          ( cash(bob, _), chr_why_not(doubling) )-"It waits for a binding",
                                          do(( cash(bob, 1), chr_why_not(adding) ))-"It will derive total(bob, 1)"
                                        ]))) :-
    Text = ":- use_module(library(chr_agg)). :- chr_constraint cash/2, do/1. :- chr_derived total/2, rich/1, twice/1.
            adding @ cash(C, _), sum(B, cash(C, B), T) ==> total(C, T).
            total(C, T) ==> T > 9 | rich(C).
            doubling @ cash(_, B) ==> D is 2 * B, twice(D).
            do(Goal) <=> Goal.",
    term_to_atom(Goal, Query),
    in_folder(['a.pl'-Text], ['-g', Query, '-t', halt, 'a.pl'], "", Output),
    assertion(sub_string(Output, _, _, _, Words)).

test(tracer_profile_and_picture) :-
    graph(Rules),
    string_concat(":- use_module(library(chr_agg)). ", Rules, Text),
    in_folder(['a.pl'-Text], [ '-g', 'chr_leash(none), chr_trace, root(a), chr_remove(root(a)), chr_notrace, \c
                                      chr_profile((root(a), edge(a, b))), chr_dot(program, user_output)', '-t', halt, 'a.pl'
                             ], "", Output),
    forall(member(Words, ["Derive: live(a)", "Withdraw: live(a)", "upkeep of derived constraints", "peripheries=2"]),
           assertion(sub_string(Output, _, _, _, Words))),
    assertion(\+ sub_string(Output, _, _, _, $)).

:- end_tests(derived).
