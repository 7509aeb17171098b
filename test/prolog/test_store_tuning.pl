% Dispatch, updates in place, tallies and attributed data are used where they should be, and change no result.
:- use_module(library(chr_agg)).
:- use_module(eager).
:- use_module(support).

listing_of(Text, Stage, Listing) :-
    load_text(Text, Module, []),
    with_output_to(string(Listing), chr_listing(Module:Stage)).

%   Compares what the goals print, and the store after each, in its order.

same_without(Optimisation, Text, Goals) :-
    format(string(Plain), "~w :- chr_option(disable, ~w).", [Text, Optimisation]),
    maplist(output_of(Goals), [Plain- -1, Text- -1, Text-0], [Expected, Interpreted, Translated]),
    assertion(Interpreted == Expected),
    assertion(Translated == Expected).

output_of(Goals, Text-Heat, Output) :-
    load_text(Text, Module, []),
    copy_term(Goals, Own),
    translating_at(Heat, with_output_to(string(Output), \+ \+ maplist(show_step(Module), Own))).

show_step(Module, Goal) :-
    ignore(catch(Module:Goal, error(Error, _), print(Error))),
    forall(current_chr_constraint(Module:Stored), ( copy_term_nat(Stored, Copy), numbervars(Copy), print(Copy) )),
    nl.

seeded(Count) :-
    between(1, Count, Seed),
    set_random(seed(Seed)).

some(Count, Template, Goal, List) :-
    findall(Template, ( between(1, Count, _), Goal ), List).

shape(Term) :-
    random_member(Term, [a, b, c, [], 0, 1, -5, f(_), f(a), g(_, _), [_|_], 1.0, "a", _]).

random_rule(Text) :-
    shape(Term),
    random_between(0, 9, Bound),
    random_member(Arrow, [<=>, <=>, ==>]),
    format(string(Text), "t(~k, N) ~w N > ~d | write(~d-~w).", [Term, Arrow, Bound, Bound, hit]).

:- begin_tests(dispatch).

test(is_used, true(sub_string(Listing, _, _, _, "dispatch(r(2))"))) :-
    listing_of(":- chr_constraint t/1. t(a) <=> true. t(f(_)) <=> true. t(1) <=> true. t([]) <=> true.", code, Listing).
test(changes_nothing, forall(seeded(25))) :-
    some(12, Rule, random_rule(Rule), Rules),
    atomic_list_concat([":- style_check(-singleton). :- chr_option(disable, direct_rules). :- chr_constraint t/2."|Rules], ' ', Text),
    some(25, Goal, ( shape(Term), random_between(0, 10, N), random_member(Goal, [t(Term, N), ( t(Late, N), Late = Term )]) ), Goals),
    same_without(dispatch, Text, Goals).

:- end_tests(dispatch).

cells(":- chr_constraint cell/3, add/2, move/2, drop/1, run/1.
       add(K, N), cell(K, G, V) # passive <=> W is V + N, cell(K, G, W).
       move(G, H), cell(K, G, V) # passive <=> cell(K, H, V).
       drop(K), cell(K, _, _) # passive <=> true.
       run([Step|Steps]) <=> perform(Step), run(Steps).
       run([]) <=> true.
       add(_, _) <=> true. move(_, _) <=> true. drop(_) <=> true.
       perform(undone(Steps)) :- !, ( run(Steps), fail ; true ).
       perform(cell(K, G, V)) :- cell(K, G, V).
       perform(add(K, N)) :- add(K, N).
       perform(move(G, H)) :- move(G, H).
       perform(drop(K)) :- drop(K).").

cell_step(Step) :-
    maplist(random_between(0, 2), [A, B]),
    random_member(N, [1, 2, 0.5, 4611686018427387903]),
    random_member(Step, [cell(A, B, N), add(A, N), add(A, N), add(B, N), move(A, B), drop(A), undone([add(A, N), move(A, B)])]).

:- begin_tests(update_in_place).

test(is_used, true(sub_string(Listing, _, _, _, "replace(cell/3"))) :-
    cells(Text),
    listing_of(Text, code, Listing).
test(not_where_a_program_could_tell,
     [forall(member(More, [" cell(_, _, 7) ==> write(seven).", " :- chr_constraint all/0. all, cell(K, _, _) # passive ==> add(K, 1)."])), fail]) :-
    cells(Rules),
    string_concat(Rules, More, Text),
    listing_of(Text, code, Listing),
    sub_string(Listing, _, _, _, "replace(").
test(changes_nothing, forall(seeded(15))) :-
    cells(Text),
    some(8, Goal, ( some(12, Step, cell_step(Step), Steps), random_member(Goal, [run(Steps), run(Steps), chr_atomically(run(Steps))]) ), Goals),
    same_without(update_in_place, Text, Goals).

:- end_tests(update_in_place).

accounts(Aggregate, Text) :-
    format(string(Text),
           ":- chr_constraint account/3, shut/1, ask/1.
            shut(K), account(K, _, _) <=> true.  shut(_) <=> true.
            ask(K), ~w # maintain <=> print(K-R).  ask(_) <=> true.", [Aggregate]).

account_goal(Goal) :-
    random_member(K, [1, 2, ann, f(x), "s", 100000]),
    random_member(Currency, [eur, eur, usd, 1.5]),
    random_member(V, [1, 2, -3, 0.25, 2 * 3, 4294967296, 100000000000000000000, 1r3]),
    random_member(Goal, [ account(K, Currency, V), account(K, Currency, V), shut(K), ask(K), ask(K),
                          ( account(K, Currency, Late), ask(K), Late = V ), ( account(Late, Currency, V), ask(K), Late = K ),
                          ( account(K, Late, V), ask(K), Late = Currency ), ( shut(K), ask(K), account(K, Currency, V), fail ; ask(K) )
                        ]).

store_bytes(Options, Bytes) :-
    accounts('sum(V, account(K, _, V), R)', Rules),
    string_concat(Rules, Options, Text),
    bytes_after(run(Text, ( numlist(1, 20000, Values), maplist(account(1, eur), Values), ask(1) ), _), Bytes).

:- begin_tests(tallies).

test(keep_no_rows, true(With + 20000 * 48 < Without)) :-
    maplist(store_bytes, ["", " :- chr_option(disable, tallies)."], [With, Without]).
test(change_nothing,
     forall(( member(Aggregate, [ 'sum(V, account(K, _, V), R)', 'count(account(K, eur, _), R)', 'avg(V, account(_, eur, V), R)',
                                  'prod(V, account(K, _, V), R)', 'count(account(_, _, _), R)', 'count(account("s", 1.5, _), R)',
                                  'count(account(K, _, 100000000000000000000), R)'
                                ]),
              seeded(3)
            ))) :-
    accounts(Aggregate, Text),
    some(60, Goal, account_goal(Goal), Goals),
    same_without(tallies, Text, Goals).

:- end_tests(tallies).

:- begin_tests(future_keys).

test(are_attributed, true(sub_string(Listing, _, _, _, "convert link/2"))) :-
    listing_of(":- chr_constraint link(+, +), turn(+, +). turn(C, B), link(C, N) <=> link(C, B), turn(N, C).", code, Listing).
test(but_not_what_is_only_passed_along, true(\+ sub_string(Listing, _, _, _, "r(4))\n    tail_call(link/3"))) :-
    listing_of(":- chr_constraint link(+, +, +), turn(+, +). turn(C, B), link(C, N, Load) <=> link(C, B, Load), turn(N, C).",
               code, Listing).

:- end_tests(future_keys).
