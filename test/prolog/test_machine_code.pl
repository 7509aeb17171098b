% Machine code gives what the interpreter gives, and comes and goes as it should.
:- use_module(library(chr_agg)).
:- use_module(library(time)).
:- use_module(eager).
:- use_module(support).

statistic(Key, Value) :-
    chr_statistics(Statistics),
    get_dict(Key, Statistics, Value).

in_new_store(Template, Goal) :-
    first_solution(Template, [Goal], []).

has_back_end :-
    in_new_store(Runs, statistic(runs, Runs)),
    Runs == machine_code.

countdown(":- chr_constraint down/1. down(0) <=> true. down(N) <=> M is N - 1, down(M).").

after_countdown(Options, From, Runs-Bytes) :-
    countdown(Rules),
    string_concat(Rules, Options, Text),
    load_text(Text, Module, []),
    in_new_store(Runs-Bytes, translating_at(1000, ( Module:down(From), statistic(runs, Runs), statistic(machine_code_bytes, Bytes) ))).

mapping(Permissions) :-
    read_file_to_string('/proc/self/maps', Text, []),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    split_string(Line, " ", "", [_, Permissions|_]).

:- begin_tests(life_of_code, [condition(has_back_end)]).

test(cold_rules_have_none, Found == machine_code-0) :-
    after_countdown("", 10, Found).
test(hot_rules_have_some, true(Bytes > 0)) :-
    after_countdown("", 100000, machine_code-Bytes).
test(switched_off, Found == interpreter-0) :-
    after_countdown(" :- chr_option(disable, machine_code).", 100000, Found).
test(never_writable_and_executable, Both == []) :-
    countdown(Text),
    translating_at(0, ( run(Text, down(5), _), findall(P, ( mapping(P), sub_string(P, _, _, _, "wx") ), Both) )).
test(freed_with_its_program, true(( Before > 0, After == 0 ))) :-
    countdown(Text),
    string_concat(":- use_module(library(chr_agg)). ", Text, Source),
    Module = unloaded,
    in_new_store(Before-After,
                 with_file(Source, File,
                           ( load_files(Module:File, []), Module:down(5000), statistic(machine_code_bytes, Before),
                             unload_file(File), statistic(machine_code_bytes, After)
                           ))).
test(floats_are_translated_anew_only_once, true(Bytes < 3 * Once)) :-
    countdown(Text),
    load_text(":- chr_constraint down/1. down(N) <=> N < 1 | true. down(N) <=> M is N - 1, down(M).", Module, []),
    in_new_store(Once, ( run(Text, down(100000), _), statistic(machine_code_bytes, Once) )),
    in_new_store(Bytes, ( Module:down(50000.5), Module:down(50000), statistic(machine_code_bytes, Bytes) )).

:- end_tests(life_of_code).

edge(Number) :-
    member(Size, [0, 1, 2, 3, 7, 61, 62, 63, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 53 + 1, 2 ** 61, 2 ** 62 - 1, 2 ** 62, 2 ** 64,
                  0.0, 0.5, 3.0, 1.0e70, 1.0e-70, 1.0e300]),
    member(Sign, [1, -1]),
    Number is Sign * Size.

expression(X, Y, Expression) :-
    member(Expression, [ X + Y, X - Y, X * Y, X / Y, X // Y, X div Y, X mod Y, X rem Y, min(X, Y), max(X, Y), X /\ Y, X \/ Y,
                         X xor Y, X << (Y mod 70), X >> (Y mod 70), -X, abs(X), X, X + 1, X - 2147483647, 3 - X, X * 2 + Y
                       ]).

operation(X, Y, R, R is Expression) :-
    expression(X, Y, Expression).
operation(X, Y, R, ( Test -> R = yes ; R = no )) :-
    member(Test, [X < Y, X =< Y, X > Y, X >= Y, X =:= Y, X =\= Y, X < 3, X >= -1, X == Y, X @< Y]).

outcome(Goal, Result, Outcome) :-
    catch(( Goal, Outcome = Result ), error(Outcome, _), true).

%   The small pairs come first. The code that counts on those is withdrawn at one of the others.

disagreements(Operation, Pairs, Wrong) :-
    Operation = X-Y-R-Goal,
    format(string(Text), ":- style_check(-singleton). :- chr_option(disable, direct_rules). :- chr_constraint f/3. ~k.",
           ['<=>'(f(X, Y, R), (Goal, true))]),
    load_text(Text, Module, []),
    translating_at(0, findall(X-Y, ( member(X-Y, [6-4|Pairs]), differs(Module:f(X, Y, Found), Found, Goal, R) ), Wrong)).

differs(Rule, Found, Goal, Result) :-
    outcome(Rule, Found, Ours),
    outcome(Goal, Result, Expected),
    Ours \== Expected.

:- begin_tests(arithmetic_in_line).

test(as_prolog, [forall(( operation(X, Y, R, Goal), member(Kind, [integer, number]) )), Wrong == []]) :-
    set_random(seed(1)),
    findall(A-B, ( edge(A), call(Kind, A), edge(B), call(Kind, B) ), All),
    partition([C-D]>>( integer(C), integer(D), abs(C) < 64, abs(D) < 64, D =\= 0 ), All, Small, Others),
    random_permutation(Others, Shuffled),
    append(Small, Shuffled, Pairs),
    disagreements(X-Y-R-Goal, Pairs, Wrong).
test(suspended_run_meets_a_float, Output == "2 3 1.5 2.5 ") :-
    translating_at(0, run(":- chr_constraint go/2. :- dynamic hook/1. hook(G) :- G.
                           go(X, G) <=> X > 0 | hook(G), Y is X + 1, write(Y), write(' ').",
                          ( go(1, true), go(2, true), go(1.5, go(0.5, true)) ), Output)).

test(function_that_is_not_in_line, Output == "1.5") :-
    translating_at(0, run(":- chr_constraint go/1. go(X) <=> half(X, H), write(H).
                           half(X, H) :- H0 is X / 2, integer(H0), !, H = whole.  half(X, H) :- H is X / 2.", go(3), Output)).

:- end_tests(arithmetic_in_line).

spinning(":- chr_constraint spin/1, a/1, pairs/0.
          spin(N) <=> M is (N + 1) mod 7, spin(M).
          pairs, a(X), a(Y), a(Z) ==> X + Y + Z < 0 | true.
          cubes :- numlist(1, 5000, Numbers), maplist(a, Numbers), pairs.
          spins :- spin(0).").

:- begin_tests(leaving_machine_code).

test(error_names_the_rule, true(sub_atom(Where, _, _, _, 'rule last '))) :-
    load_text(":- chr_constraint down/1. last @ down(N) <=> M is N - 1 + 0 // N, down(M).", Module, []),
    catch(Module:down(100000), error(evaluation_error(zero_divisor), context(_, Where)), true).
test(time_limit, [forall(member(Goal, [spins, cubes])), throws(time_limit_exceeded)]) :-
    spinning(Text),
    load_text(Text, Module, []),
    call_with_time_limit(0.3, Module:Goal).
test(end_of_the_thread, Status == exited(stopped)) :-
    spinning(Text),
    load_text(Text, Module, []),
    thread_self(Me),
    thread_create(( thread_send_message(Me, started), Module:spins ), Thread),
    thread_get_message(started),
    sleep(0.2),
    thread_signal(Thread, thread_exit(stopped)),
    thread_join(Thread, Status).
test(collection_in_each_round, Output == "321") :-
    translating_at(0, collecting_eagerly(run(":- chr_constraint a/1, go/0. go, a(X) ==> write(X).", ( a(1), a(2), a(3), go ), Output))).
test(profile_counts_each_firing, true(sub_string(Output, _, _, _, "5,000"))) :-
    countdown(Text),
    run(Text, ( down(100000), chr_profile(down(5000)) ), Output).

:- end_tests(leaving_machine_code).
