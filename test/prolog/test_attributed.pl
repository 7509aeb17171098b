% Attributed data: the choice of arguments, the rewriting steps, and that none of it shows.
:- use_module(library(chr_agg)).
:- use_module(support).

listing_of(Text, Stage, Output) :-
    load_text(Text, Module, []),
    with_output_to(string(Output), chr_listing(Module:Stage)).

occurrences(Phrase, Text, Count) :-
    aggregate_all(count, sub_string(Text, _, _, _, Phrase), Count).

chosen(Text, Count) :-
    listing_of(Text, attributed, Output),
    occurrences("is attributed", Output, Count).

:- begin_tests(selection).

figure_4(a, "f(N) \\ f(N) <=> true.").
figure_4(b, "f(N), f(N) <=> f(N).").

test(figure_4, [forall(member(Part-Expected, [a-(1-0), b-(many-1)])), Count-Chosen == Expected]) :-
    figure_4(Part, Rule),
    format(string(Text), ":- chr_constraint f(+int). ~w  f(0) <=> true.  f(N) ==> M is N - 1, f(M).", [Rule]),
    load_text(Text, Module, []),
    once(chr_agg_programs:( program(Id, Module, _, _), program_stages(Id, Kept) )),
    chr_agg_compiler:compile_to(plan, Kept, Program),
    chr_agg_look_ups:look_up_counts(Program, [(f/1-1)-Count]),
    chosen(Text, Chosen).
test(a_value_that_does_not_circulate, Count == 0) :-
    chosen(":- chr_constraint a(+any), b(+any), c(+any).  a(X), b(X) <=> true.  a(X), c(X) <=> true.", Count).
test(a_large_argument_is_not_interned, Count == 1) :-
    chosen(":- chr_constraint f(+any), box(+any).  f(N), f(N) <=> f(N).  box(N) ==> f(N).", Count).
test(switched_off, Count == 0) :-
    chosen(":- chr_option(disable, attributed_data). :- chr_constraint f(+int attr_data).  f(N), f(N) <=> f(N).", Count).

:- end_tests(selection).

:- begin_tests(rewriting).

% The conversion rule has two phi, and the rule two occurrences.
test(example_7, [ forall(member(Stage-Expected,
                                [ attributed-[4, 6, 2], unfolded-[8, 6, 0], cancelled-[4, 6, 0], matched-[2, 6, 0],
                                  cleaned-[2, 4, 0]
                                ])),
                  Counts == Expected
                ]) :-
    listing_of(":- chr_constraint arrow(+int attr_data, +int attr_data).
                arrow(X, A) \\ arrow(X, B) <=> A < B | arrow(A, B).", Stage, Output),
    findall(Count, ( member(Step, ["phi(", "psi(", "convert("]), occurrences(Step, Output, Count) ), Counts).
test(a_repeated_variable_needs_no_conversion, Psi-Same == 0-1) :-
    listing_of(":- chr_constraint link(+attr_data, +any attr_data, +any attr_data).  link(_, A, A) <=> true.", cleaned, Output),
    occurrences("psi(", Output, Psi),
    occurrences("same(", Output, Same).

:- end_tests(rewriting).

:- begin_tests(transparency).

graph(":- chr_constraint edge(+any attr_data, +any attr_data), at(+any attr_data), cut(+any attr_data, +any attr_data),
                        degree(+any attr_data, ?int).
       cut(A, B), edge(A, B) <=> true.
       edge(A, B) \\ at(A) <=> print(B), at(B).
       degree(A, D), count(edge(A, _), N) <=> D = N.").

test(any_ground_term, Output == "f(x)\"s\"2.5-1100000000000000000000[]") :-
    graph(Text),
    run(Text, (edge(a, f(x)), edge(f(x), "s"), edge("s", 2.5), edge(2.5, -1), edge(-1, 100000000000000000000),
               edge(100000000000000000000, []), at(a)), Output).
test(the_store_shows_terms, Store-Found == [edge(1, f(2)), edge(a, b)]-[f(2)]) :-
    graph(Text),
    run(Text, (edge(a, b), edge(1, f(2))), _),
    store(Store),
    findall(To, find_chr_constraint(edge(1, To)), Found).
test(two_arguments_as_one_key, Store == [edge(a, c), edge(b, a)]) :-
    graph(Text),
    run(Text, (edge(a, b), edge(a, c), edge(b, a), cut(a, b)), _),
    store(Store).
test(aggregates_and_backtracking, Output == "32") :-
    graph(Text),
    run(Text, (edge(a, b), edge(a, c), ( edge(a, d), degree(a, M), print(M), fail ; degree(a, N), print(N) )), Output).
test(a_false_mode_gives_the_untyped_behaviour, Output == "b|c") :-
    graph(Text),
    run(Text, (edge(X, b), at(X), write('|'), edge(g(Y), c), at(g(1)), Y = 1), Output).
test(atomic_scope, Output == "|bc") :-
    graph(Text),
    run(Text, chr_atomically((at(a), edge(a, b), edge(b, c), write('|'))), Output).
test(unused_entries_are_reclaimed, [forall(member(Key, ["N", "key(N)", "-N"])), true(Bytes < 4 << 20)]) :-
    format(string(Text),
           ":- chr_constraint put(+any attr_data), take(+any attr_data), loop(+int).
            take(K), put(K) <=> true.
            loop(0) <=> true.
            loop(N) <=> K = ~w, put(K), take(K), M is N - 1, loop(M).", [Key]),
    load_text(Text, Module, []),
    bytes_after(Module:loop(500000), Bytes).

:- end_tests(transparency).
