% A bad program gets a message with its line and rule, and defines nothing.
:- use_module(support).

%   The fault is on line 2, behind a good declaration on line 1.

bad("b(X) <=> a(X).",                       ["rule number 1", "b/1 is not a declared constraint"]).
bad("r @ a(_, _) <=> true.",                ["rule r", "a/2 is not a declared constraint, but a/1 is"]).
bad("a(_) <=> true pragma quickly.",        ["unknown pragma quickly"]).
bad("a(_) # Id <=> write(Id).",             ["Id names a head"]).
bad("a(_) # _A <=> true pragma passive(_B).", ["refers to _B"]).
bad("a(_) # lazy <=> true.",                ["# lazy does not apply to a(_)"]).
bad("a(_) # m <=> true.",                   ["# maintain does not apply to a(_)"]).
bad("a(_) # I <=> true pragma history(h, [I]).", ["only for rules that remove nothing"]).
bad("a(_) # I ==> true pragma history(h, [I]). a(_) ==> true pragma history(h, []).", ["another number of heads"]).
bad("a(_) \\ a(_) ==> true.",               ["is not a rule"]).
bad("name @ a(_).",                         ["rule name", "a(_) is not a rule"]).
bad("_ <=> true.",                          ["_ cannot be a head"]).
bad("a(_), 3 <=> true.",                    ["3 cannot be a head"]).
bad("a(_) <=> true, 42.",                   ["42 is not a goal"]).
bad(":- chr_option(speed, max).",           ["unknown option speed"]).
bad(":- chr_option(debug, maybe).",         ["maybe is not a value of the option debug", "[on,off]"]).
bad(":- chr_option(_, on).",                ["unknown option _"]).
bad(":- chr_constraint a/1.",               ["a/1 is declared twice"]).
bad(":- chr_constraint b(int).",            ["b(int) is not a constraint"]).
bad(":- chr_constraint b/(-1).",            ["is not a constraint"]).
bad(":- chr_constraint _.",                 ["_ is not a constraint"]).
bad(":- chr_constraint atom/1.",            ["atom/1 is a built-in"]).
bad("count(a(_), N) ==> write(N).",         ["no ordinary, positive constraint"]).
bad("a(_), sum(X, a(X), _) ==> write(X).",  ["X is local to sum(X,a(X),_)"]).
bad("a(_), count(a(_, _), _) ==> true.",    ["a/2 is not a declared constraint"]).
bad("a(_), count(b(_), _) ==> true.",       ["b/1, in the goal of an aggregate, is neither", "Declare it"]).
bad("a(_), count((a(X), ?(odd(X))), _) ==> true.", ["odd/1, in the goal"]).
bad("a(_), count((a(1) ; a(2)), _) ==> true.", ["a(1) is inside a guard"]).
bad("a(_), count(takemin(X, a(X)), _) ==> true.", ["takemin(X,a(X)) removes constraints", "Use argmin"]).
bad("a(_), argmin(N, (a(_), count(a(Y), N))) ==> write(Y).", ["Y is local"]).
bad("a(_), a(Y) # removal ==> Y > 0 | true.", ["Y is local"]).
bad("a(_) # active ==> true.",              ["no ordinary, positive constraint"]).
bad("a(_), count(a(_), _) # m # on_demand ==> true.", ["cannot be both"]).
bad("a(_), count(a(_), 3) # early_fail?(true) ==> true.", ["result is a new variable"]).
bad("a(_), aggregate(=(0), more, plus, =, 1, a(_), _) ==> true.", ["callback more", "3 more argument"]).
bad(":- chr_expansion r(X) ---> a(X), r(X).", ["cycle", "r/1 ---> r/1"]).
bad(":- chr_expansion p(X) ---> count(p(X), _).  a(X), p(X) ==> true.", ["cycle"]).
bad(":- chr_expansion p.",                  ["is not an expansion"]).
bad(":- chr_meta((p(X) <=> p(X))). p(_) <=> true.", ["do not stop"]).
bad(":- chr_meta((p(X) <=> a(X), (p(X) <=> true))). p(_) <=> true.", ["do not stop"]).
bad(":- chr_meta((p(X) <=> X > 0 | true)). p(_) <=> true.", ["guard of a meta rule", "instantiated"]).
bad("true \\\\ a(_) ==> true.",             ["no ordinary, positive constraint"]).
bad("a(_) \\\\ true ==> true.",             ["negated head is empty"]).
bad("a(_) \\\\ b(_) ==> true.",             ["b/1 is not a declared constraint"]).
bad("a(_) \\\\ no(a(_)) ==> true.",         ["inside a negated head"]).
bad("a(X) \\\\ a(Y) <=> Y < X | true.",     ["Y occurs only in a negated head", "Move the test"]).
bad("a(_) ==> true pragma passive(a/1).",   ["in no negated head"]).
bad("a(_) <=> true pragma refire.",         ["only for rules that remove nothing"]).

:- begin_tests(errors).

test(reported, [forall(bad(Text, Phrases)), Missing == []]) :-
    string_concat(":- chr_constraint a/1.\n", Text, Program0),
    string_concat(Program0, "\n\n", Program),
    load_text(Program, Module, Messages),
    assertion(Messages = [message(error, 2, _)]),
    assertion(\+ current_predicate(Module:a/1)),
    Messages = [message(_, _, Message)],
    exclude({Message}/[Phrase]>>sub_string(Message, _, _, _, Phrase), Phrases, Missing).
test(all_in_one_load, Lines == [2, 3, 4]) :-
    load_text(":- chr_constraint a/1.\nb <=> true.\na(_) <=> true pragma x.\n:- chr_option(x, y).", _, Messages),
    findall(Line, member(message(error, Line, _), Messages), Found),
    sort(Found, Lines).
test(wrong_arity_in_a_body, true(sub_string(Text, _, _, _, "calls a/2"))) :-
    load_text(":- chr_constraint a/1.\na(X) <=> a(X, X).", _, [message(warning, 2, Text)]).
test(negated_variable_in_a_body, true(sub_string(Text, _, _, _, "X occurs only in a negated head"))) :-
    load_text(":- chr_constraint a/0, b/1, c/1.\na \\\\ b(X) ==> c(X).", Module, [message(warning, 2, Text)]),
    Module:a,
    store([a, c('$VAR'(0))]).
test(file_and_status, Status == exit(1)) :-
    with_file(":- use_module(library(chr_agg)).\nb <=> true.\nother.\n", File,
              swipl(['--on-error=status', '-g', other, '-t', halt, File], "", Output, Status)),
    format(string(Place), "~w:2:", [File]),
    assertion(sub_string(Output, _, _, _, Place)).

:- end_tests(errors).
