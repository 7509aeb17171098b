% examples/activity.pl against independent answers, on a made-up log and on the one of this system.
:- use_module(support).
:- use_module('../../examples/dpkg_log').

:- dynamic logged/3.

log_file(File) :-
    project_file('test/data/dpkg.log', File).
log_file('/var/log/dpkg.log') :-
    exists_file('/var/log/dpkg.log').

log(Time, Event, Package) :-
    assertz(logged(Time, Event, Package)).

%   The rate at each action counts those up to it in the log.

busiest(Times, Rate) :-
    aggregate_all(max(Count),
                  ( append(Before, [Now|_], Times),
                    aggregate_all(count, ( member(Time, [Now|Before]), Time > Now - 60, Time =< Now ), Count)
                  ),
                  Rate).

durations([], _, []).
durations([logged(Time, Event, Package)|Entries], Started0, Durations) :-
    (   memberchk(Event, [install, upgrade])
    ->  put_assoc(Package, Started0, Time, Started),
        Durations = Rest
    ;   Event == status(installed),
        del_assoc(Package, Started0, Start, Started)
    ->  Seconds is Time - Start,
        Durations = [Seconds|Rest]
    ;   Started-Durations = Started0-Rest
    ),
    durations(Entries, Started, Rest).

expected(Text) :-
    findall(Time, ( logged(Time, Event, _), atom(Event) ), Times),
    busiest(Times, Rate),
    format(string(Text), "with ~D actions.", [Rate]).
expected(Text) :-
    aggregate_all(bag(Count-Name), aggregate(count, Time^Event^( logged(Time, Event, Name), atom(Event) ), Count), Pairs),
    max_member(Most-Package, Pairs),
    format(string(Text), "actions:~n~t~D~8|  ~w~n", [Most, Package]).
expected(Text) :-
    findall(logged(Time, Event, Package), logged(Time, Event, Package), Entries),
    empty_assoc(None),
    durations(Entries, None, Durations),
    msort(Durations, Sorted),
    length(Sorted, Count),
    Low is (Count - 1) // 2, High is Count // 2,
    nth0(Low, Sorted, A), nth0(High, Sorted, B),
    Median is (A + B) / 2,
    format(string(Text), "median ~w,", [Median]).

has(Output, Part) :-
    once(sub_string(Output, _, _, _, Part)).

:- begin_tests(activity).

test(figures, [forall(log_file(File)), Missing-Status == []-exit(0)]) :-
    retractall(logged(_, _, _)),
    read_log(File, user:log),
    run_example(activity, [File], Output, Status),
    findall(Text, ( expected(Text), \+ has(Output, Text) ), Missing).
test(made_up_log_has_all_three, Count == 3) :-
    once(log_file(File)),
    retractall(logged(_, _, _)),
    read_log(File, user:log),
    aggregate_all(count, expected(_), Count).
test(empty_log, Output-Status == "The log has no actions.\n"-exit(0)) :-
    with_file("", File, run_example(activity, [File], Output, Status)).
test(missing_file, Status == exit(1)) :-
    run_example(activity, ['no-such.log'], Output, Status),
    assertion(has(Output, "no-such.log")).
test(malformed, [ forall(member(Line-Problem, [ "2025-02-30 10:00:00 install a:all <none> 1"-"expected a time",
                                                "install a:all <none> 1"-"expected a time",
                                                "2025-02-03 10:00:00 install a:all"-"found \"install a:all\"",
                                                "2025-02-03 10:00:00 startup a b\r2025"-"carriage return",
                                                "\0\\0\"-"NUL"
                                              ])),
                  Status == exit(1)
                ]) :-
    format(string(Text), "2025-02-03 09:00:00 startup archives unpack~n~w~n", [Line]),
    with_file(Text, File, run_example(activity, [File], Output, Status)),
    assertion(has(Output, Problem)),
    assertion(has(Output, ":2:")).

:- end_tests(activity).
