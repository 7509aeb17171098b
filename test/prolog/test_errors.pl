% A bad program gets a message with its line and rule, and defines nothing.
:- use_module(support).

%   The fault is on line 2, behind a good declaration on line 1.

bad("b(X) <=> a(X).",                       ["rule number 1", "b/1 is not a declared constraint"]).
bad("r @ a(_, _) <=> true.",                ["rule r", "a/2 is not a declared constraint, but a/1 is"]).
bad("a(_) <=> true pragma quickly.",        ["unknown pragma quickly"]).
bad(":- chr_constraint b/1. a(_) \\\\ b(_) ==> true pragma passive(b).", ["Did you mean passive(b/1)?"]).
bad("a(X) ==> write(X) pragma passive(a).", ["To make a/1 passive there, write a(X) # passive"]).
bad("a(_) ==> true pragma passive(c).",     ["has the wrong arguments", "passive(Name/Arity)"]).
bad("a(_) ==> true pragma history(h).",     ["Write history(Name, [Id, ...])"]).
bad(":- chr_meta((m <=> (a(_) ==> true) - first)). a(_), m ==> true.", ["first((Rule))"]).
bad(":- chr_meta((m <=> last((a(_) ==> true)))). a(_), m ==> true.", ["first((Rule))"]).
bad("a(_) # _A <=> true pragma passive(_B).", ["refers to _B"]).
bad("a(_) # lazy(1) <=> true.",             ["# lazy(1) does not apply to a(_)"]).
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
bad("a(_), count((a(1) ; true), _) ==> true.", ["a(1) is inside a guard"]).
bad("a(_), count(takemin(X, a(X)), _) ==> true.", ["takemin(X,a(X)) removes constraints", "Use argmin"]).
bad("a(_), argmin(N, (a(_), count(a(Y), N))) ==> write(Y).", ["Y is local"]).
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

bad(":- chr_constraint item/1. itme(_) <=> true.", ["Did you mean item/1?"]).
bad(":- chr_constraint item/1. a(_) \\\\ items(_) ==> true.", ["Did you mean item/1?"]).
bad(":- chr_constraint item/1. a(_), no(iten(_)) ==> true.", ["Did you mean item/1?"]).
bad("a(_), coutn(a(_), _) ==> true.",       ["Did you mean count/2?"]).
bad("a(_), count(a(_), _) # on_demnad ==> true.", ["Did you mean on_demand?"]).
bad("a(_) ==> true pragma no_histroy.",     ["Did you mean no_history?"]).
bad(":- chr_option(optimise, full).",       ["Did you mean optimize?"]).
bad(":- chr_option(optimize, ful).",        ["Did you mean full?"]).
bad(":- chr_constraint b(+integer).",       ["type integer is not defined"]).
bad(":- chr_constraint b(+flaot).",         ["Did you mean float?"]).
bad(":- chr_constraint b(+_).",             ["has a variable in it"]).
bad(":- chr_constraint b(?int). b(x) <=> true.", ["x, in b(x), is not of the type int"]).
bad(":- chr_constraint b(?natural). a(_) <=> b(-1).", ["-1, in b(-1), is not of the type natural"]).
bad(":- chr_constraint b(?chr_enum([x, y])). b(z) <=> true.", ["is not of the type chr_enum([x,y])"]).
bad(":- chr_type l(T) ---> [] ; [T|l(T)]. :- chr_type c ---> red ; blue. :- chr_constraint b(?l(c)). b([bleu|_]) <=> true.",
    ["bleu, in b([bleu|_]), is not of the type c", "Did you mean blue?"]).
bad(":- chr_constraint b(?int, ?float). b(N, N) <=> true.", ["N has the type int in b(N,N), but float in b(N,N)"]).
bad(":- chr_type s ---> x. :- chr_type t ---> x. :- chr_constraint b(?s), c(?t). b(V) <=> c(V).", ["V has the type s"]).
bad(":- chr_type t ---> x. :- chr_type t ---> y.", ["t/0 is defined twice"]).
bad(":- chr_type t(int) == int. :- chr_type t(_) == any.", ["t/1 is defined twice"]).
bad(":- chr_type t == t.",                  ["leads back to itself"]).
bad(":- chr_type t == _.",                  ["does not define a type"]).
bad(":- chr_option(mode, a(in)).",          ["a(in) is not a constraint"]).
bad(":- chr_preprocessor [_, _]>>fail.",    ["failed, or gave no list"]).
bad(":- chr_preprocessor no_such_predicate.", ["raised an error", "no_such_predicate/2"]).
bad("a(X) <=> X = \"text\"@en.",             ["operator @", "RDF"]).

%   The program loads, with a warning for line 2.

doubtful("a(1) # Id, a(2) # Id <=> true.",  "Id names two heads").
doubtful("a(_) # pass <=> true.",           "Did you mean passive?").
doubtful("a(_) # m <=> true.",              "# maintain does not apply to a(_)").
doubtful(":- chr_type t.",                  "has no constructors").
doubtful(":- chr_type t ---> f(u).",        "type u is not defined").
doubtful("constraints b/1.",                "Write :- chr_constraint b/1").
doubtful("option(debug, off).",             "Write :- chr_option(debug,off)").
doubtful("handler h.",                      "has no effect").
doubtful("rules r.",                        "has no effect").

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
test(all_in_one_rule, Count == 8) :-
    load_text(":- chr_constraint a(?int).
               b, c(_), a(x), count(d(_), _), sum(Y, a(Y), _), max(Z, e(Z), _) \\\\ f ==> write(Y) pragma g.", _, Messages),
    aggregate_all(count, member(message(error, 2, _), Messages), Count).
test(a_bad_declaration_is_blamed_once, Lines == [1]) :-
    load_text(":- chr_constraint a(int).\na(_) <=> true.", _, Messages),
    findall(Line, member(message(_, Line, _), Messages), Lines).
test(warned, [forall(doubtful(Text, Phrase)), true(sub_string(Message, _, _, _, Phrase))]) :-
    string_concat(":- chr_constraint a/1.\n", Text, Program),
    load_text(Program, Module, [message(warning, 2, Message)]),
    current_predicate(Module:a/1).
test(inside_an_included_file, true(sub_string(Text, 0, _, _, Place))) :-
    with_file("\n\nb(Name) <=> Name = 1.\n", File,
              ( format(string(Program), ":- chr_constraint a/1. :- include(~q).", [File]),
                load_text(Program, _, [message(error, _, Text)])
              )),
    format(string(Place), "~w:3:", [File]).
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
