% The declarations, options and pragmas of library(chr), old and new.
:- use_module(support).
:- use_module(library(clp/clp_events), [notify/2]).

typed(Options, Program) :-
    format(string(Program),
           "~w
            :- chr_type list(T) ---> [] ; [T|list(T)].
            :- chr_type colour ---> red ; mix(colour, float).
            :- chr_type colours == list(colour).
            :- chr_constraint paint(?colours), size(+natural), pass(?any), pick(?chr_enum([x, y])).
            pass(X) <=> size(X).",
           [Options]).

type_error_of(Options, Goal, Error) :-
    typed(Options, Program),
    run(Program, catch(( Goal, Error = none ), error(type_error(Type, Culprit), _), Error = Type-Culprit), _).

accepted(":- chr_constraint a/1, b(+, ?, -), c(?int), d, e(+) # stored, f(+) # default(fail).").
accepted(":- chr_constraint a(+chr_identifier), b(+chr_identifier(k)), c(+chr_constants(k)), d(+chr_constants(k, h)).").
accepted(":- chr_constraint a(+dense_int, +chr_enum([x], h), ?number). a(N, _, N) <=> true.").
accepted("chr_type t ---> x. :- chr_type u(int) == t. :- chr_type u(float) == any. :- chr_constraint a(?u(int), ?t). a(X, X) <=> true.").
accepted(":- chr_constraint a(?int). a(X) <=> D = _{k:X}, a(D.k).").
accepted("a(_) <=> true. :- chr_constraint a/1. :- chr_declaration a(X) ---> X > 0. :- chr_declaration b.").
accepted(":- chr_constraint a/1. r(1) @ a(1) <=> true. r(1) @ a(2) # I <=> true pragma already_in_head(I), already_in_heads.").
accepted(":- chr_constraint a/1. a(_) <=> true pragma source_location(f:1).").
accepted(":- chr_constraint a/1. :- chr_option(store, a/1-multi_hash([[1]])). :- chr_option(stored, a/1).").
accepted(":- chr_constraint a/1. :- chr_option(observation, ai). :- chr_option(dump, on). :- chr_option(sss, on).").

:- begin_tests(declarations).

test(accepted, [forall(accepted(Text)), Messages == []]) :-
    load_text(Text, _, Messages).
test(old_forms, Store == [b(2)]) :-
    load_text("handler h. constraints a/1. :- constraints b/1. option(mode, a(+)). rules r. r @ a(X) <=> Y is X + 1, b(Y).",
              Module, _),
    Module:a(1),
    store(Store).
test(old_types, Error == t-y) :-
    run(":- chr_option(debug, on). :- chr_constraint a/1.
         :- chr_option(type_definition, type(t, [x])). :- chr_option(type_declaration, a(t)).",
        catch(( a(x), a(y) ), error(type_error(Type, Culprit), _), Error = Type-Culprit), _).
test(own_facts_stay, Output == "red") :-
    run(":- chr_constraint a/0. option(colour, red).", ( option(colour, C), write(C) ), Output).
test(plain_clauses_come_first, Output == "clause rule ") :-
    run(":- discontiguous a/0. a :- write('clause '). :- chr_constraint a/0. other. a <=> write('rule ').", forall(a, true), Output).
test(default, [forall(member(Value-Expected, [on-"none", off-""])), Output == Expected]) :-
    format(string(Program), ":- chr_option(declare_stored_constraints, ~w).
                             :- chr_constraint a(+) # default(write(none)). a(1) <=> true.", [Value]),
    run(Program, ( a(1), a(2) ), Output).
test(store_counter, Counts == 4-2) :-
    run(":- chr_option(store_counter, on). :- chr_constraint a/1. a(X), a(X) <=> a(x).",
        ( a(1), a(1), \+ \+ a(2), counter_stats(Added, Removed) ), _),
    Counts = Added-Removed.
test(solver_events, Output == "before fired") :-
    run(":- chr_option(solver_events, solver). :- chr_constraint a/1. a(X) <=> get_attr(X, mark, set) | write(fired).",
        ( a(X), put_attr(X, mark, set), user:notify(X, other), write('before '), user:notify(X, solver) ), Output).

:- end_tests(declarations).

:- begin_tests(run_time_types).

test(checked, [forall(member(Goal-Expected,
                             [ paint([red, mix(red, 0.5)])-none, paint([red, blue])-(colour-blue),
                               paint([mix(red, 1)])-(float-1), paint(red)-(list(colour)-red), size(-1)-(natural-(-1)),
                               pass(a)-(natural-a), pick(x)-none, pick(z)-(chr_enum([x, y])-z),
                               ( paint([red|T]), T = [C], C = green )-(colour-green)
                             ])),
               Error == Expected]) :-
    type_error_of(":- chr_option(debug, on).", Goal, Error).
test(only_when_asked_for,
     [ forall(member(Options, ["", ":- chr_option(debug, off).", ":- chr_option(debug, on). :- chr_option(optimize, full)."])),
       Error == none
     ]) :-
    type_error_of(Options, size(a), Error).
test(names_the_constraint, Context == context(size/1, 'CHR Runtime Type Error')) :-
    typed(":- chr_option(debug, on).", Program),
    run(Program, catch(size(a), error(_, Context), true), _).
test(cycle, Error == none) :-
    type_error_of(":- chr_option(debug, on).", \+ \+ ( List = [red|List], paint(List) ), Error).

:- end_tests(run_time_types).

:- begin_tests(preprocessors).

test(rewrites_rules_and_adds_clauses, Output == "b added") :-
    run("swap(Terms0, [added|Terms]) :- mapsubterms([write(a), write('b ')]>>true, Terms0, Terms).
         :- chr_preprocessor swap. :- chr_constraint go/0. go <=> write(a).",
        ( go, added, write(added) ), Output).
test(gets_places, Line == 3) :-
    run("see(Terms, Terms) :- memberchk((r @ _ pragma source_location(_:Line)), Terms), nb_setval(line, Line).
         :- chr_preprocessor see. :- chr_constraint go/0.
         r @ go <=> true.",
        nb_getval(line, Line), _).
test(errors_keep_their_place_and_names, true(sub_string(Text, _, _, _, "refers to Id"))) :-
    load_text(":- chr_preprocessor (=). :- chr_constraint a/0.\n\na <=> write(Id) pragma passive(Id).", _, [message(error, 3, Text)]).
test(global_hook, Output == "hooked") :-
    in_folder(['p.pl'-":- use_module(library(chr_agg)).
                       chr:preprocess(Terms, [(go <=> write(hooked))|Terms]).
                       :- chr_constraint go/0."],
              ['-g', go, '-t', halt, 'p.pl'], "", Output).

:- end_tests(preprocessors).
