% CHR with chr_option(backend, action_rules) does what it does on the engine.
:- use_module(support).

lines(Family, Settings, Lines) :-
    project_file('test/random/run_cases.pl', Script),
    seeds(50, Last),
    swipl([Script, chr_agg, Family, 1, Last|Settings], "", Output, Status),
    assertion(Status == exit(0)),
    split_string(Output, "\n", "", All),
    exclude([Line]>>( Line == "" ; string_concat("counts(", _, Line) ), All, Lines),
    length(Lines, Count),
    assertion(Count =:= 6 * Last).

:- table expected/2.

expected(Family, Lines) :-
    lines(Family, [], Lines).

optimisations([ indexes, late_storage, early_guards, passive_heads, history_by_age,
                combined_agents, merged_rules, never_triggering, relays, silent_removal
              ]).

setting(Family, Settings) :-
    member(Family, [pairs, aliasing, confluent, logging]),
    optimisations(All),
    member(Settings, [[action_rules], [action_rules|All], [listed]]).
setting(confluent, [action_rules, Name]) :-
    member(Name, [indexes, early_guards, combined_agents, relays, silent_removal]).

on_agents(Text, Goal, Output) :-
    atom_concat(':- chr_option(backend, action_rules). ', Text, Program),
    run(Program, Goal, Output).

answer(Workload, Size, Option, Answer) :-
    format(atom(Relative), "bench/workloads/~w.pl", [Workload]),
    project_file(Relative, File),
    read_file_to_string(File, Text, []),
    atomic_list_concat([Text, Option], Program),
    run(Program, findall(Found, once(run(Size, Found)), [Answer]), _).

refused("a(X), count(b(X), N) ==> print(N).", "an aggregate").
refused("a(X) \\\\ b(X) ==> true.", "a negated head").
refused("a(X) <=> b(X) pragma atomic.", "pragma atomic").

:- begin_tests(agent_backend).

test(random_programs, [forall(setting(Family, Settings)), Differences == []]) :-
    expected(Family, Expected),
    lines(Family, Settings, Lines),
    subtract(Lines, Expected, Differences).

test(workloads, [ forall(member(Workload-Size, [ closure-30, gcd-5000, hosted-300, machine-300, memo-18, mergesort-256, order-12,
                                                 queens-6, sieve-300, unionfind-500, adder-4
                                               ])),
                  Answer == Expected
                ]) :-
    answer(Workload, Size, "", Expected),
    answer(Workload, Size, ":- chr_option(backend, action_rules).", Answer).

test(it_is_not_the_engine, Output == "a(1)\n") :-
    on_agents(":- chr_constraint a/1.",
              ( a(1), context_module(Module), chr_show_store(Module), chr_agg_programs:program(_, Module, _, []) ), Output).

%   The binding of Y completes the join of b and c, which a(X) must see in its own turn.

test(one_unification_keeps_the_order, Output == "long short ") :-
    on_agents(":- chr_constraint a/1, b/1, c/1, d/1.
               b(K), c(K), d(J), a(J) ==> write('long ').
               a(1) ==> write('short ').",
              ( a(X), b(Y), c(2), d(1), X-Y = 1-2 ), Output).

test(choice_points_in_long_rules, Stores == [[a(1), d(1)], [a(1), d(2)]]) :-
    on_agents(":- chr_constraint a/1, b/1, c/1, d/1.  a(X) \\ b(X), c(X) <=> ( d(1) ; d(2) ).",
              findall(Store, ( b(1), c(1), a(1), support:store(Store) ), Stores), _).

test(a_variable_from_one_branch) :-
    on_agents(":- chr_constraint a/1, b/2.  a(N) <=> ( N == 1 -> atom_length(x, X) ; true ), b(X, X).",
              ( a(0), find_chr_constraint(b(A, B)), A == B ), _).

test(last_calls_use_no_stack, true(Used < 100000)) :-
    on_agents(":- chr_constraint count(+int, -), step/0.
               count(0, Used) <=> statistics(localused, Used).
               step \\ count(N, Used) <=> M is N - 1, count(M, Used).",
              ( step, count(20000, Used) ), _).

test(top_level, Output == "a(X).\n\n\n") :-
    in_folder(['a.pl'-":- use_module(library(chr_agg)). :- chr_option(backend, action_rules). :- chr_constraint a/1. a(1) <=> true."],
              ['a.pl'], "a(X).\n", Output).

test(compiled_file, Output == "a(2)\n") :-
    with_folder(['a.pl'-":- use_module(library(chr_agg)). :- chr_option(backend, action_rules). :- chr_constraint a/1. a(X), a(X) <=> a(2)."],
                _,
                ( swipl(['-g', 'qcompile(a)', '-t', halt], "", "", exit(0)),
                  delete_file('a.pl'),
                  swipl(['-g', "load_files('a.qlf'), a(1), a(1), chr_show_store(user)", '-t', halt], "", Output, exit(0))
                )).

test(an_old_constraint_after_a_reload, Output == "no_rule") :-
    Start = ":- use_module(library(chr_agg)). :- chr_option(backend, action_rules). :- chr_constraint a/1. ",
    maplist(string_concat(Start), ["a(1) <=> true.", "a(2) <=> true."], [Old, New]),
    Goal = "a(X), rename_file('b.pl', 'a.pl'), consult(a), catch(X = 2, error(existence_error(matching_rule, _), _), write(no_rule))",
    in_folder(['a.pl'-Old, 'b.pl'-New], ['-g', Goal, '-t', halt, 'a.pl'], "", Output).

test(what_it_cannot_compile, [forall(refused(Rule, Words)), Line == 2]) :-
    format(string(Text), ":- chr_option(backend, action_rules). :- chr_constraint a/1, b/1.~n~w", [Rule]),
    load_text(Text, _, [message(error, Line, Message)]),
    assertion(sub_string(Message, _, _, _, Words)),
    assertion(sub_string(Message, _, _, _, "chr_option(backend, action_rules)")).

test(atomic_scope, error(permission_error(call, chr_constraint, atomically))) :-
    on_agents(":- chr_constraint a/1.", chr_atomically(a(1)), _).

:- end_tests(agent_backend).
