% Living beside library(chr), unrelated modules, the top level and library(sandbox).
:- use_module(support).
:- use_module(library(chr_agg)).
:- use_module(library(sandbox)).

files([ 'ours.pl'-":- module(ours, [a/1]). :- use_module(library(chr_agg)). :- chr_constraint a/1, total/1.
                   a(0), sum(X, a(X), S) <=> total(S).
                   all(Cs) :- findall(C, find_chr_constraint(C), Cs).",
        'stock.pl'-":- module(stock, [b/1]). :- use_module(library(chr)). :- chr_constraint b/1.
                    b(X) \\ b(X) <=> true.
                    all(Cs) :- findall(C, find_chr_constraint(C), Cs)."
      ]).

order('use_module(ours), use_module(stock)').
order('use_module(stock), use_module(ours)').
order('use_module(library(chr_agg)), use_module(stock), use_module(ours)').
order('use_module(library(chr)), use_module(ours), use_module(stock)').
order('use_module(library(chr_agg)), \\+ chr:find_chr_constraint(_), use_module(ours), use_module(stock)').

%   The answers of the top level, with runs of white space as one space.

answers(Files, Arguments, Queries, Answers) :-
    in_folder(Files, Arguments, Queries, Output),
    normalize_space(string(Answers), Output).

order_program(":- use_module(library(chr_agg)). :- chr_constraint leq/2, seen/1.
               leq(X, Y), leq(Y, Z) ==> leq(X, Z).
               leq(X, X) <=> writeln(fired).
               seen(X), seen(X) <=> writeln(fired).").

verdict(Goal, Verdict) :-
    catch(( safe_goal(Goal), Verdict = safe ), error(_, _), Verdict = refused).

program("a(X) <=> X > 0, atom_length(X, N), N > 1 | helper(N, M), b(M). b(X) ==> \\+ find_chr_constraint(a(X)).
         helper(N, N) :- a(N).", safe).
program("a(X), aggregate(=(0), plus, plus, =, Y, b(Y), N) <=> chr_atomically(b(N-X)).", safe).
program(":- chr_option(debug, on). :- chr_constraint c(+int). a(X) <=> c(X).", safe).
program("a(X) <=> chr_remove(b(X)).", safe).
program("a(X) <=> chr_remove(b(X)). b(_) <=> shell(true).", refused).
program("a(X) <=> chr_remove(X).", refused).
program("a(_) <=> shell(true).", refused).
program("a(_) <=> shell(true) | true.", refused).
program("a(X) <=> b(X). b(_) <=> helper. helper :- shell(true).", refused).
program("a(G) <=> true | G.", refused).
program("a(_) <=> chr_atomically(shell(true)).", refused).
program("a(_) \\\\ b(X) | shell(X) ==> true.", refused).
program("a(_), count((b(X), shell(X)), 1) ==> true.", refused).
program("a(_), aggregate(shell, plus, plus, =, Y, b(Y), _) ==> true.", refused).
program(":- discontiguous a/1. a(_) :- shell(true).", refused).

%   As library(pengines) loads a program: in a temporary module, with each clause and directive checked.

confined(Text, Goal, Outcome) :-
    string_concat(":- use_module(library(chr_agg)). ", Text, Source),
    in_temporary_module(Module, true, load_and_call(Module, Source, Goal, Outcome)).

load_and_call(Module, Source, Goal, Outcome) :-
    setup_call_cleanup(open_string(Source, Stream),
                       messages_of(load_files(Module:Module, [stream(Stream), sandboxed(true)]), Messages),
                       close(Stream)),
    (   Messages \== []
    ->  Outcome = not_loaded
    ;   verdict(Module:Goal, safe)
    ->  once(Module:Goal),
        Outcome = ran
    ;   Outcome = refused
    ).

:- begin_tests(both_libraries).

test(each_compiles_its_modules, [forall(order(Load)), Output == "[a(2),b(1),total(2)]-[a(2),b(1),total(2)]"]) :-
    files(Files),
    Goal = 'a(2), a(0), b(1), b(1), ours:all(X), stock:all(Y), msort(X, A), msort(Y, B), print(A-B)',
    in_folder(Files, ['-g', Load, '-g', Goal, '-t', halt], "", Output).
test(top_level_prints_each_once, [forall(order(Load)), Sorted == ["a(2)", "b(1)"]]) :-
    files(Files),
    answers(Files, ['-g', Load], "a(2), b(1).\n", Answers),
    split_string(Answers, ",", " .", Goals),
    msort(Goals, Sorted).
test(stock_names, [forall(member(Goal, ['chr:find_chr_constraint(C)', 'ours:\'$enumerate_constraints\'(C)'])), Output == "a(2)"]) :-
    files(Files),
    format(atom(Query), "use_module(ours), a(2), forall(~w, print(C))", [Goal]),
    in_folder(Files, ['-g', Query, '-t', halt], "", Output).
test(other_terms_are_left, Output == "a-b-c-d-e") :-
    Files = [ 'main.pl'-":- use_module(library(chr_agg)). :- use_module(other). :- [facts].
                         main :- other:(A <=> B), other:handler(C), option(debug, D), rules(E), write(A-B-C-D-E).",
              'other.pl'-":- module(other, []). a <=> b. handler(c).",
              'facts.pl'-"option(debug, d). rules(e)."
            ],
    in_folder(Files, ['-g', main, '-t', halt, 'main.pl'], "", Output).
test(reached_indirectly, [forall(member(Import, ["", ":- use_module(wrapper)."])), Output == "ok"]) :-
    format(string(Program), ":- module(m, [go/0]). ~w :- chr_constraint go/0. go <=> write(ok).", [Import]),
    Files = [ 'main.pl'-":- use_module(library(chr_agg)). :- use_module(m).",
              'wrapper.pl'-":- module(wrapper, []). :- reexport(library(chr_agg)).",
              'm.pl'-Program
            ],
    in_folder(Files, ['-g', go, '-t', halt, 'main.pl'], "", Output).
test(reexported_rules_first, Output == "ok") :-
    in_folder(['wrapper.pl'-":- module(wrapper, []). :- reexport(library(chr_agg)).",
               'm.pl'-":- module(m, [go/0]). :- use_module(wrapper). go <=> write(ok). :- chr_constraint go/0."],
              ['-g', go, '-t', halt, 'm.pl'], "", Output).

:- end_tests(both_libraries).

:- begin_tests(top_level).

test(names_and_no_firing, Answers == "leq(A, C), leq(B, C), leq(A, B), seen(A). true.") :-
    order_program(Text),
    answers(['p.pl'-Text], ['p.pl'], "leq(A, B), leq(B, C), seen(A).\ntrue.\n", Answers).
test(recursive_mode, Answers == "seen(1). fired true. 1 seen(A). 1 seen(B), seen(_).") :-
    order_program(Text),
    Queries = "seen(1).
               seen(1).
               seen(A), copy_term(A, _, _Goals), length(_Goals, _N), writeln(_N).
               seen(B), copy_term(B, _, _Goals), length(_Goals, _N), writeln(_N).
              ",
    answers(['p.pl'-Text], ['-g', 'set_prolog_flag(toplevel_mode, recursive), set_prolog_flag(toplevel_print_anon, false)', 'p.pl'],
            Queries, Answers).

:- end_tests(top_level).

:- begin_tests(sandbox).

test(verdict, [forall(program(Rules, Expected)), Verdict == Expected]) :-
    string_concat(":- chr_constraint a/1, b/1. ", Rules, Text),
    load_text(Text, Module, []),
    Module:export(a/1),
    verdict(Module:a(_), Verdict).
test(engine_is_out_of_reach, [forall(member(Goal, [chr_agg_driver:serve(_), chr_agg_foreign:engine_call(_, _, _, _, _)])),
                              Verdict == refused]) :-
    verdict(Goal, Verdict).
test(sandboxed_load, Outcome-R == ran-3) :-
    confined(":- chr_constraint a/2. a(X, R) <=> helper(X, R). helper(X, R) :- atom_length(X, R).", a(abc, R), Outcome).
test(sandboxed_load_of_an_unsafe_body, Outcome == refused) :-
    confined(":- chr_constraint a/0. a <=> shell(true).", a, Outcome).
test(sandboxed_compiler_calls, [forall(member(Text, [ ":- chr_constraint a/0. :- chr_preprocessor [X, X]>>shell(true).",
                                                      ":- chr_constraint a/0. :- chr_meta((b <=> shell(true) | a)). b <=> true."
                                                    ])),
                                Outcome == not_loaded]) :-
    confined(Text, true, Outcome).
test(destroyed_modules_are_forgotten, true(Left =< 1)) :-
    forall(between(1, 5, _), confined(":- chr_constraint a/0.", a, ran)),
    aggregate_all(count, ( chr_agg_programs:program(_, Module, _, _), \+ current_module(Module) ), Left).

:- end_tests(sandbox).
