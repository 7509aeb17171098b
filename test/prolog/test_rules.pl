% Plain CHR: rule kinds, pragmas, modules, and looking at the store.
:- use_module(library(chr_agg)).
:- use_module(support).

:- begin_tests(rules).

test(three_kinds, Store == [b(1), c(1), c(2), d(1)]) :-
    run(":- chr_constraint a/1, b/1, c/1, d/1.
         a(X) ==> c(X).  b(X) \\ a(X) <=> d(X).  a(_) <=> true.", (b(1), a(1), a(2)), _),
    store(Store).
test(twelve_heads, Output == "78") :-
    run(":- chr_constraint n/2.
         n(1,A), n(2,B), n(3,C), n(4,D), n(5,E), n(6,F), n(7,G), n(8,H), n(9,I), n(10,J), n(11,K), n(12,L)
         ==> S is A+B+C+D+E+F+G+H+I+J+K+L, write(S).", foreach(between(1, 12, N), n(N, N)), Output).
test(compound_patterns, Output == "1-2;") :-
    run(":- chr_constraint p/1, q/1.
         p(f(X, [Y|_], g())), q(h(X, X)) ==> write(X-Y), write(;).",
        (q(h(1, 1)), q(h(1, 2)), p(f(1, [2], g())), p(f(1, [], g())), p(f(1, [3], g))), Output).
test(declaration_forms, Store == [d, a(1), c(1, []), b(1, 2, 3)]) :-
    run(":- chr_type list(T) ---> [] ; [T|list(T)].
         :- chr_constraint a/1, b(+, ?, -), c(+int, ?list(int)), d.", (a(1), b(1, 2, 3), c(1, []), d), _),
    store(Store).
test(passive, [forall(member(Head-Pragma, ["a # passive"-"", "a # Id"-"pragma passive(Id)"])), Output == "2"]) :-
    format(string(Text), ":- chr_constraint a/0, b/1. ~w, b(X) ==> write(X) ~w.", [Head, Pragma]),
    run(Text, (b(1), a, b(2)), Output).
test(history_survives_wake_ups, Output == "x") :-
    run(":- chr_constraint a/1. a(X) ==> X \\== 0 | write(x).", (a(V), V = f(W), W = 1), Output).
test(no_history, Output == "xxx") :-
    run(":- chr_constraint a/1. a(X) ==> X \\== 0 | write(x) pragma no_history.", (a(V), V = f(W), W = 1), Output).
test(shared_history, Output == "first(1)second(2)") :-
    run(":- chr_constraint a/1, b/0, c/0.
         a(X) # A, b # B ==> X == 1 | write(first(X)) pragma history(h, [A, B]).
         a(X) # A, b # B, c ==> write(second(X)) pragma history(h, [A, B]).", (b, a(1), a(2), c, c), Output).
test(history_of_no_heads, Output == "1|3") :-
    run(":- chr_constraint a/1, b/1.
         a(X) ==> write(X) pragma history(h, []).  b(X) ==> write(X) pragma history(h, []).",
        (\+ \+ (a(1), b(2)), write('|'), b(3), a(4)), Output).
test(history_tells_orders_apart, Output == "2-1 1-2 ") :-
    run(":- chr_constraint a/2. a(X, V), a(Y, _) ==> V \\== 0 | write(X-Y), write(' ').",
        (a(1, V), a(2, V), V = 1), Output).
test(active_is_stored_in_a_guard, Output == "[a(1)]") :-
    run(":- chr_constraint a/1. a(_) <=> findall(C, find_chr_constraint(C), Cs) | print(Cs).", a(1), Output).
test(guard_is_tried_once, Outputs == [1]) :-
    load_text(":- chr_constraint a/1. a(R) <=> member(X, [1, 2]) | R = X.", Module, []),
    findall(R, Module:a(R), Outputs).
test(guard_that_removes_a_head, Output == "") :-
    run(":- chr_constraint a/0, b/0, drop/0. drop, b <=> true. a, b <=> drop | write(fired).", (b, a), Output).
test(guard_bindings, [forall(member(Value-Expected, [on-unbound, off-1, error-raised])), Result == Expected]) :-
    format(string(Text), ":- chr_option(check_guard_bindings, ~w). :- chr_constraint a/1. a(X) <=> X = 1 | true.", [Value]),
    load_text(Text, Module, []),
    catch(Module:a(V), error(instantation_error(_), _), V = raised),
    ( var(V) -> Result = unbound ; Result = V ).
test(guard_cannot_bind_through_a_predicate, Output == "no") :-
    run(":- chr_constraint a/2. a(X, Y) <=> alias(X, Y) | write(yes). a(_, _) <=> write(no). alias(f(X), X).",
        a(f(_), _), Output).
test(variable_of_a_negation_is_local, Output == "2") :-
    run(":- chr_constraint a/1. a(X) <=> \\+ X = f(Y) | Y = 2, write(Y).", a(1), Output).
test(body_that_is_a_variable, Output == "called") :-
    run(":- chr_constraint a/1. a(G) <=> G.", a(write(called)), Output).
test(free_join_order, Store == [a(1), a(2), hit(2), b(k, 2)]) :-
    run(":- chr_option(optimize, full). :- chr_constraint go/1, a/1, b/2, hit/1.
         a(X), b(K, X) \\ go(K) <=> hit(X).", (a(1), a(2), b(k, 2), go(k)), _),
    store(Store).

:- end_tests(rules).

:- begin_tests(store).

test(order, Found == [b(2), b(1), a(2), a(1)]) :-
    run(":- chr_constraint b/1, a/1.", (a(1), b(1), a(2), b(2)), _),
    findall(C, find_chr_constraint(C), Found).
test(modules, [Own, All] == [[a(1)], [First:a(1), Second:a(2)]]) :-
    load_text(":- chr_constraint a/1. a(_), a(_) <=> fail.", First, []),
    load_text(":- chr_constraint a/1. a(_), a(_) <=> fail.", Second, []),
    First:a(1),
    Second:a(2),
    findall(C, current_chr_constraint(First:C), Own),
    findall(M:C, current_chr_constraint(M:C), All).
test(finding_binds_and_wakes, Output == "woken") :-
    run(":- chr_constraint a/1. a(1) <=> write(woken).", (a(_), find_chr_constraint(a(1))), Output).
test(enumeration_ignores_later_changes, Found == [2, 1]) :-
    load_text(":- chr_constraint a/1, clear/0. clear \\ a(_) <=> true.", Module, []),
    Module:(a(1), a(2)),
    findall(X, ( find_chr_constraint(a(X)), Module:(a(3), clear) ), Found).
test(show_store, Output == "a('B')\na(1)\n") :-
    load_text(":- chr_constraint a/1.", Module, []),
    Module:(a(1), a('B')),
    with_output_to(string(Output), chr_show_store(Module)).
test(hidden_program, Found-Output == []-"a\n") :-
    load_text(":- chr_option(toplevel_show_store, off). :- chr_constraint a/0.", Module, []),
    Module:a,
    findall(C, find_chr_constraint(C), Found),
    with_output_to(string(Output), chr_show_store(Module)).
test(top_level, Lines == ["below(A, C),", "below(B, C),", "below(A, B).", "true."]) :-
    with_file(":- use_module(library(chr_agg)). :- chr_constraint below/2. below(A, B), below(B, C) ==> below(A, C).",
              File, swipl([File], "below(A, B), below(B, C).\ntrue.\n", Output, _)),
    split_string(Output, "\n", "", All),
    exclude(==(""), All, Lines).
test(library_chr_is_not_loaded, Output == "") :-
    project_file('examples/bank.pl', Bank),
    swipl(['-g', 'with_output_to(string(_), main), forall((member(M, [chr, chr_runtime]), module_property(M, file(_))), print(M))',
           '-t', halt, Bank], "", Output, exit(0)).
test(compiled_file, Output == "3") :-
    with_file(":- use_module(library(chr_agg)). :- chr_constraint n/1. n(A), n(B) <=> C is A + B, write(C).", File,
              ( format(atom(Compile), "qcompile(~q)", [File]),
                swipl(['-g', Compile, '-t', halt], "", "", exit(0))
              )),
    file_name_extension(Base, _, File),
    file_name_extension(Base, qlf, Compiled),
    format(atom(Run), "load_files(~q), n(1), n(2)", [Compiled]),
    call_cleanup(swipl(['-g', Run, '-t', halt], "", Output, exit(0)), delete_file(Compiled)).
test(compiled_by_another_version, error(chr_agg_format(file, 0, _))) :-
    chr_agg_programs:check_format(0, file).

test(a_guard_that_removes_the_active_constraint_ends_its_turn, Output == "") :-
    run(":- chr_constraint a/0, b/0, kill/0.  kill, a <=> true.
         b \\ a <=> kill | write(first).  a <=> write(second).", (b, a), Output).

:- end_tests(store).
