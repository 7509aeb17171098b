% chr_why and chr_why_not.
:- use_module(library(chr_agg)).
:- use_module(support).

declared(Rules, Text) :-
    string_concat(":- chr_constraint a/1, b/1, c/1, p/2, go/0, out/1.\n", Rules, Text).

recorded(Rules, Goal, Output) :-
    declared(Rules, Text),
    setup_call_cleanup(set_prolog_flag(chr_provenance, true), run(Text, Goal, Output), set_prolog_flag(chr_provenance, false)).

%   The lines that chr_why/1 prints after Goal, without the places of the rules.

tree(Rules, Goal, Constraint, Lines) :-
    recorded(Rules, ( Goal, chr_why(Constraint) ), Output),
    split_string(Output, "\n", "", Parts),
    once(append(Whole, [""], Parts)),
    maplist(without_place, Whole, Lines).

without_place(Line, Front) :-
    (   sub_string(Line, Before, _, _, " at program_")
    ->  sub_string(Line, 0, Before, _, Front)
    ;   Front = Line
    ).

why("r @ a(X) \\ b(X) <=> out(X).", ( a(1), b(1) ),
    ["out(1), by rule r", "  a(1), called from Prolog", "  b(1) (removed), called from Prolog"]).
why("go <=> helper. helper :- out(1).", go, ["out(1), by rule 1", "  go (removed), called from Prolog"]).
why("r @ go <=> a(1), out(2). s @ a(_) <=> b(1).", go, ["out(2), by rule r", "  go (removed), called from Prolog"]).
why("r @ go <=> out(1) pragma atomic.", go, ["out(1), by rule r", "  go (removed), called from Prolog"]).
why("r @ go, a(X) ==> ( X > 1, out(first) ; out(second) ).", ( a(1), go ),
    ["out(second), by rule r", "  go, called from Prolog", "  a(1), called from Prolog"]).
why("r @ a(X) \\\\ b(Y) | Y > X ==> out(X).", ( b(0), a(1) ),
    ["out(1), by rule r", "  a(1), called from Prolog", "  no b(Y) | Y>1"]).
why("r @ go, count(a(_), N) ==> N > 1 | out(x).", ( a(1), a(2), a(3), a(4), go ),
    ["out(x), by rule r", "  go, called from Prolog", "  count(a(_), 4)", "    a(1), called from Prolog",
     "    a(2), called from Prolog", "    a(3), called from Prolog", "    a(4), called from Prolog"]).
why("r @ go, no(a(_)) ==> out(x).", go, ["out(x), by rule r", "  go, called from Prolog", "  no(a(_)), with no match"]).
why("r @ go, takemin(X, a(X)) <=> out(X).", ( a(2), a(1), go ),
    ["out(1), by rule r", "  go (removed), called from Prolog", "  takemin(1, a(1))", "    a(1) (removed), called from Prolog"]).
why("r @ go, argmax(N, (a(X), count(p(X, _), N))) ==> out(X).", ( a(1), a(2), p(2, x), go ),
    ["out(2), by rule r", "  go, called from Prolog", "  argmax(1, (a(2), count(p(2, _), 1)))", "    a match of",
     "      a(2), called from Prolog", "      count(p(2, _))", "        p(2, x), called from Prolog"]).
why("r @ a(X) ==> b(X), c(X). s @ b(X), c(X) ==> out(X). t @ go ==> a(_).", go,
    ["out(_A), by rule s", "  b(_A), by rule r", "    a(_A), by rule t", "      go, called from Prolog",
     "  c(_A), by rule r", "    a(_A), as above"]).
why("r @ a(X) ==> out(X).", ( ( a(1), fail ; true ), out(1) ), ["out(1), called from Prolog"]).

%   Each program has a rule r. The module is put in its name, to tell it from the others.

obstacles(Rules, Goal, Output) :-
    gensym(r, Name),
    format(string(Named), "~w @ ~w", [Name, Rules]),
    declared(Named, Text),
    run(Text, ( Goal, chr_why_not(Name) ), Output).

why_not("a(X), b(X) <=> true.", true, ["There is no a(X).", "There is no b(X)."]).
why_not("a(X), b(X) <=> true.", b(1), ["With b(1):\n    There is no a(1)."]).
why_not("a(X), b(X), c(X) <=> true.", ( a(1), a(2), c(2) ), ["With a(2), c(2):\n    There is no b(2)."]).
why_not("a(X), a(X) <=> true.", a(1), ["no other a(1)"]).
why_not("go, a(1) <=> true.", ( go, a(_) ), ["a(_A) unifies with it"]).
why_not("go, p(X, X) <=> true. p(1, _) <=> throw(woken).", ( go, p(_, 1) ), ["There is no p(X, X)"]).
why_not("p(X, Y) <=> X > 0, Z is X + Y, Z > 9 | true.", p(1, 2), ["The guard Z>9 fails, with Z = 3."]).
why_not("a(X) <=> member(Y, [1, 2]), Y > X | true.", a(2), ["The guard Y>X fails, with Y = 1, X = 2."]).
why_not("a(X) <=> X = 1 | true.", a(_), ["The guard X=1 fails, with X = _A."]).
why_not("a(D) <=> D.k > 1 | true.", a(t{k:1}), ["The guard", "fails"]).
why_not("a(X) # passive <=> X > 1 | true.", a(_), ["X>1 raises an error: instantiation_error"]).
why_not("go, min(X, a(X), _) <=> true.", go, ["min(X, a(X), _) is undefined: nothing matches its goal."]).
why_not("go, sum(X, a(X), _) <=> true.", ( a(_), go ), ["the element of a(_A) is unbound"]).
why_not("go, count(a(_), 2) <=> true.", ( a(1), go ), ["count(a(_), 2) does not hold: its value is 1."]).
why_not("go, exists(a(_)) <=> true.", go, ["exists(a(_)) does not hold: nothing matches"]).
why_not("go, forall(a(X), b(X)) <=> true.", ( a(1), b(1), a(2), go ), ["does not hold, because of a(2)."]).
why_not("go, sum(X, a(X), S) # early_fail?(S > 2) <=> true.", ( a(2), a(3), go ), ["its value is 5"]).
why_not("a(X) \\\\ p(X, Y) | Y > X <=> true.", ( p(1, 0), p(1, 5), a(1) ), ["p(1, Y) | Y>1 is blocked by p(1, 5)."]).
why_not("a(X), b(X) ==> true.", ( a(1), b(1) ), ["has fired for these already"]).
why_not("a(X) # passive, b(X) ==> true.", ( a(1), b(1) ), ["has fired for these already"]).
why_not("a(X) # passive, b(X) ==> true.", ( b(1), a(1) ), ["a(1) came last, and its head is passive"]).
why_not("a(X) \\\\ b(X) ==> true.", a(1), ["has fired for these already"]).
why_not("a(_) ==> true pragma history(once, []).", ( a(1), a(2) ), ["With a(2):\n    It has fired"]).
why_not("go, count(a(_), 1) # passive ==> true.", ( go, a(1) ), ["count(a(_), 1) is passive"]).
why_not("a(X) \\\\ b(X) # passive ==> true. go, b(_) <=> true.", ( b(1), a(1), go ), ["b(1) is passive"]).
why_not("a(_) ==> true pragma no_history.", a(1), ["keeps no history"]).
why_not("a(X), b(Y), c(Z) <=> X + Y + Z < 0 | true.", ( numlist(1, 30, L), maplist(a, L), maplist(b, L), maplist(c, L) ),
        ["997 more like these", "cut short"]).

%   The value that chr_why_not/1 names is the engine's.

compared(Kind, Elements) :-
    member(Kind, [sum, prod, avg, var, stddev, min, max, collect]),
    member(Elements, [[3, 1, 2], [0.1, 0.2, 0.3], [1.0e16, 1, -1.0e16], [1, 1.0], [1 rdiv 3, 2], [2 + 3, 7]]).

:- begin_tests(why).

test(tree, [forall(why(Rules, Goal, Expected)), Lines == Expected]) :-
    tree(Rules, Goal, out(_), Lines).
test(term, Derivation = why(_, out(3), stored, rule(r, _:2, [why(_, go, removed, called), Aggregate]))) :-
    recorded("r @ go, sum(X, a(X), S) <=> out(S).", ( a(1), a(2), go, chr_why(out(_), Derivation) ), _),
    Aggregate = aggregate(sum('$VAR'('X'), a('$VAR'('X')), 3),
                          [element(1, [why(_, a(1), stored, called)]), element(2, [why(_, a(2), stored, called)])]).
test(stored_before_removed, Found == [b(2)-stored, b(1)-removed]) :-
    recorded("b(1) <=> b(2).", ( b(1), findall(C-S, chr_why(b(_), why(_, C, S, _)), Found) ), _).
test(switched_on_later, Lines == ["out(1), by rule r", "  a(1), not recorded", "  go, called from Prolog", Hint]) :-
    Hint = "Firings are recorded only after set_prolog_flag(chr_provenance, true).",
    tree("r @ a(X), go ==> out(X).", ( set_prolog_flag(chr_provenance, false), a(1), set_prolog_flag(chr_provenance, true), go ),
         out(_), Lines).
test(flag_set_before_loading, Output == "called") :-
    in_folder(['p.pl'-":- set_prolog_flag(chr_provenance, true). :- use_module(library(chr_agg)). :- chr_constraint a/0."],
              ['-g', 'a, chr_why(a, why(_, _, _, Cause)), write(Cause)', '-t', halt, 'p.pl'], "", Output).
test(large_trees_are_cut_short, [forall(member(Goal, [p(200, 0), ( numlist(1, 500, L), maplist(a, L), go )])), true(Count < 70)]) :-
    tree("p(0, _), p(0, _) <=> out(x). p(N, _), p(N, _) <=> M is N - 1, p(M, a), p(M, b). p(N, 0) ==> p(N, 1).
          go, sum(X, a(X), S) <=> out(S).",
         Goal, out(_), Lines),
    last(Lines, "The tree is cut short. chr_why/2 gives all of it."),
    length(Lines, Count).
test(binds_no_variable_of_the_store, Messages = [message(warning, _, _)]) :-
    recorded("a(1) <=> write(woken).", ( a(_), support:messages_of(\+ chr_why(a(1)), Messages) ), "").

:- end_tests(why).

:- begin_tests(why_not).

test(obstacle, [forall(why_not(Rules, Goal, Phrases)), Missing == []]) :-
    obstacles(Rules, Goal, Output),
    exclude({Output}/[Phrase]>>sub_string(Output, _, _, _, Phrase), Phrases, Absent),
    ( Absent == [] -> Missing = [] ; Missing = Output ).
test(value, [forall(compared(Kind, Elements)), true(sub_string(Output, _, _, _, Phrase))]) :-
    ( Kind == collect -> Wrong = [] ; Wrong = -7 ),
    format(string(Rules), "go, ~w(X, a(X), ~w) <=> true. out(R), ~w(X, a(X), V) <=> R = V.", [Kind, Wrong, Kind]),
    obstacles(Rules, ( maplist(a, Elements), go, out(Value) ), Output),
    format(string(Phrase), "its value is ~W.", [Value, [spacing(next_argument)]]).
test(changes_nothing, Store-Facts-Printed == [a(1)]-[]-false) :-
    obstacles("a(X) # passive <=> write(noise), assertz(user:side_effect), b(X), X > 1 | true.", a(1), Output),
    store(Store),
    findall(true, ( Goal = side_effect, catch(Goal, _, fail) ), Facts),
    ( sub_string(Output, _, _, _, noise) -> Printed = true ; Printed = false ).
test(by_line, true(sub_string(Output, _, _, _, "no b(_)"))) :-
    declared("a(_) <=> true.\nb(_) <=>\n    true.\nc(_) <=> true.", Text),
    load_text(Text, Module, []),
    with_output_to(string(Output), chr_why_not(Module:4)).
test(narrowed, Lines == ["  With a(2):", "    There is no b(2).", ""]) :-
    declared("narrowed @ a(X), b(X) <=> true.", Text),
    run(Text, ( a(1), a(2), b(3), chr_why_not(narrowed, a(2)) ), Output),
    split_string(Output, "\n", "", [_|Lines]).
test(no_such_rule, throws(error(existence_error(chr_rule, unusaul), context(_, "did you mean unusual?")))) :-
    declared("unusual @ a(_) <=> true.", Text),
    run(Text, chr_why_not(unusaul), _).

:- end_tests(why_not).
