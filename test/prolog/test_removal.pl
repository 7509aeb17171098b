% chr_remove/1, and the search indexes that it shares with find_chr_constraint/1.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint item/2, room/1, guest/2, total/1, wanted/1, link/2, end/1, open/1.

room(R) # passive \\ guest(R, _) ==> write(empty(R)).
total(T), sum(N, guest(_, N), S) # maintain <=> T = S.
open(X) # passive \\ link(X, Y), end(Y) ==> write(open(X)).
guest(R, N) # removal, wanted(R) ==> write(left(N)).

output(Goal, Output) :-
    with_output_to(string(Output), once(Goal)).

%   So many searches that the table of items gets an index for this pattern.

crowd(Pattern) :-
    numlist(1, 300, Numbers),
    maplist([N]>>item(filler(N), N), Numbers),
    forall(between(1, 100, _), ignore(find_chr_constraint(Pattern))).

own_name(":- use_module(library(chr_agg)). chr_remove(own).").
own_name("chr_remove(own). :- use_module(library(chr_agg)).").
own_name(":- use_module(library(chr_agg)). :- use_module(other).").
own_name(":- use_module(other). :- use_module(library(chr_agg)).").
own_name(":- use_module(library(chr_agg)). :- chr_constraint chr_remove/1. chr_remove(X) <=> X = own.").

:- begin_tests(removal).

test(newest_first_and_back, Found-Store == [b, a]-[item(1, a), item(1, b), item(2, c)]) :-
    item(1, a), item(1, b), item(2, c),
    findall(X, chr_remove(item(1, X)), Found),
    store(Store).
test(none_fails, fail) :-
    item(1, a),
    ( chr_remove(item(2, _)) ; chr_remove(undeclared(_)) ; load_text(":- chr_constraint item/2.", Other, []), chr_remove(Other:item(_, _)) ).
test(any, Removed-Store == item(1, a)-[]) :-
    item(1, a),
    once(chr_remove(user:Removed)),
    store(Store).
test(no_goal, error(type_error(callable, 1))) :-
    chr_remove(1).
test(lets_go_of_variables) :-
    guest(X, 1),
    once(chr_remove(guest(_, _))),
    \+ attvar(X).
test(aggregates_and_triggers, Total-Output == 2-"empty(b)left(5)") :-
    output(( guest(a, 2), guest(b, 5), room(b), wanted(b), total(7), chr_remove(guest(b, _)), total(Total) ), Output).
test(triggers_wait_in_a_scope, Output == "inside left(1)") :-
    output(( guest(a, 1), room(a), wanted(a),
             chr_atomically(( chr_remove(guest(a, 1)), collecting_eagerly(guest(a, 2)), write('inside ') ))
           ),
           Output).
test(whole_conjunction_goes_in_a_scope, Output == "open(1)") :-
    output(( link(1, 2), end(2), open(1), chr_atomically(( chr_remove(end(2)), chr_remove(link(1, 2)) )) ), Output).
test(body_removes_a_partner, Output == "3 1 ") :-
    run(":- chr_constraint n/1, go/0. go, n(X) ==> format('~w ', [X]), Y is X - 1, ignore(chr_remove(n(Y))).",
        ( n(1), n(2), n(3), go ), Output).
test(other_back_end, error(permission_error(remove, chr_constraint, n(1)))) :-
    run(":- chr_option(backend, action_rules). :- chr_constraint n/1. n(0) <=> true.", ( n(1), chr_remove(n(1)) ), _).
test(own_name_wins, [forall(own_name(Text)), Output == "own"]) :-
    in_folder(['main.pl'-Text, 'other.pl'-":- module(other, [chr_remove/1]). chr_remove(own)."],
              ['-g', 'chr_remove(X), write(X)', '-t', halt, 'main.pl'], "", Output).

:- end_tests(removal).

:- begin_tests(search_index).

test(kinds_of_key, [forall(( Big is 1 << 80, member(Key, [a, "a", 1.5, Big, 1r3, [], f(x)]) )), Found == [open, 2, 1]]) :-
    item(Key, 1), item(other, 0), item(Key, 2), item(_, open),
    crowd(item(Key, none)),
    crowd(item(absent, _)),
    findall(Value, find_chr_constraint(item(Key, Value)), Found).
test(unwatched_binding_and_its_undoing, Bound-Unbound == []-[1]) :-
    item(Key, 1),
    findall(Values, ( Key = a, crowd(item(b, _)), findall(V, find_chr_constraint(item(b, V)), Values) ), [Bound]),
    crowd(item(b, _)),
    findall(V, find_chr_constraint(item(b, V)), Unbound).
test(removed_and_restored, Gone-Back == []-[1]) :-
    item(a, 1),
    crowd(item(a, _)),
    findall(V, ( once(chr_remove(item(a, _))), find_chr_constraint(item(a, V)) ), Gone),
    findall(V, find_chr_constraint(item(a, V)), Back).
test(changed_in_place, Found == [1]) :-
    Key = f(a),
    item(Key, 1),
    crowd(item(f(b), _)),
    setarg(1, Key, b),
    findall(V, find_chr_constraint(item(f(b), V)), Found).
test(is_made_and_has_a_switch, [forall(member(Option-Expected, [""-true, ":- chr_option(disable, search_indexes)."-false])),
                                Grows == Expected]) :-
    format(string(Text), "~w :- chr_constraint item/2. look(N) :- once(current_chr_constraint(item(_, N))).", [Option]),
    load_text(Text, Module, []),
    numlist(1, 1000, Numbers),
    maplist(Module:item, Numbers, Numbers),
    chr_statistics(Before),
    maplist(Module:look, Numbers),
    chr_statistics(After),
    ( get_dict(store_bytes, After, Later), get_dict(store_bytes, Before, Earlier), Later > Earlier -> Grows = true ; Grows = false ).

:- end_tests(search_index).
