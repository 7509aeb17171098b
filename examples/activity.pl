% What Debian's package manager has been doing: its rate in a sliding window, the packages that it touched
% most, and how long a package takes to be installed.
%
%     scripts/run examples/activity.pl [LOG_FILE]
%
% The log is read as a stream, and the rate is reported as it first reaches 10, 100 and so on.

:- use_module(library(chr_agg)).
:- use_module(dpkg_log).

:- chr_constraint
    entry/3,                            % Time, Event, Package
    action/2, package/1,
    started/2, took/1,                  % From unpacking to the status `installed`, in seconds
    measure/1, record/2,                % The most actions within a minute, and its end
    report/0.

finished @ entry(End, status(installed), P), started(Start, P) <=> Seconds is End - Start, took(Seconds).
status   @ entry(_, status(_), _) <=> true.
starting @ entry(T, Action, P) ==> memberchk(Action, [install, upgrade]) | started(T, P).
restart  @ started(_, P) \ started(_, P) # passive <=> true.
action   @ entry(T, _, P) <=> action(T, P), package(P), measure(T).
once     @ package(P) \ package(P) <=> true.

% However many minutes are measured, the actions are sorted only once.
faster   @ measure(Now), count((action(T, _), T > Now - 60, T =< Now), Rate), record(Best, _)
           <=> Rate > Best | record(Rate, Now), announce(Best, Rate, Now).
slower   @ measure(_) <=> true.

totals   @ report, record(Rate, End), count(action(_, _), Actions), count_distinct(P, action(_, P), Packages)
           ==> print_totals(Actions, Packages, Rate, End).
top      @ report, top(5, term(N-P), (package(P), count(action(_, P), N)), Top)
           ==> forall(member(Count-Name, Top), format("~t~D~8|  ~w~n", [Count, Name])).
times    @ report, median(S, took(S), Median), quantile(0.95, T, took(T), Slow)
           ==> format("Seconds from unpacking to installed: median ~w, 95% within ~w.~n", [Median, Slow]).
reported @ report <=> true.

main :-
    current_prolog_flag(argv, Arguments),
    ( Arguments = [File|_] -> true ; File = '/var/log/dpkg.log' ),
    record(0, none),
    read_log(File, entry),
    report.

%   Only when the record passes a power of ten.

announce(Before, Rate, Time) :-
    (   Before > 0,
        floor(log10(Rate)) > floor(log10(Before))
    ->  format("~@  ~D actions in the last minute~n", [print_time(Time), Rate])
    ;   true
    ).

print_totals(0, _, _, _) :-
    !,
    format("The log has no actions.~n").
print_totals(Actions, Packages, Rate, End) :-
    format("~D actions on ~D packages.~n", [Actions, Packages]),
    format("The busiest minute ended at ~@, with ~D actions.~n", [print_time(End), Rate]),
    format("The packages with the most actions:~n").

print_time(Time) :-
    stamp_date_time(Time, Date, 0),
    format_time(current_output, '%F %T', Date).
