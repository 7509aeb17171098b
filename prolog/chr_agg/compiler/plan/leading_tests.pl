:- module(chr_agg_leading_tests,
          [ leading_tests/3             % +Program, +Steps, -Tests
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [nth1/3]).
:- use_module('../../terms').
:- use_module(limits, [plain_tests/2]).

/** <module> The tests that a match meets before anything can tell that it was tried

If one of those is sure to fail, and none before it can raise an error, the match need not be found at all.
*/

%!  leading_tests(+Program:dict, +Steps:list, -Tests:list) is det.
%
%   Steps follow a join or one of its loops. Tests are as plain_tests/2 gives them.

leading_tests(Program, Steps, Tests) :-
    phrase(tests(Steps, Program), Tests).

tests(Steps, Program) -->
    (   { Steps = [Step|Rest], is_unobservable(Program, Step) }
    ->  tests(Rest, Program)
    ;   { Steps = [Step|Rest], is_test(Step), plain_tests(Step, Tests) }
    ->  list(Tests),
        tests(Rest, Program)
    ;   []
    ).

is_test(Step) :-
    memberchk(Step, [ compare(_, _, _), order(_, _, _), same(_, _), differ(_, _), type(_, _), evaluate(_, _),
                      if(_, [_|_], _)
                    ]).

is_unobservable(_, Step) :-
    memberchk(Step, [ join(_, _, _), partner(_, _, _, _), load(_, _, _), scout(_, _, _), store, unfired(_, _),
                      needs_row(_, _), count_upkeep_step(_), count_visit(_), needless_unless(_, _)
                    ]).
is_unobservable(_, Step) :-
    memberchk(Step, [if([count_building_step(_)], [], [break]), if([has_any(_)], [fail], [])]).
is_unobservable(Program, query(Number, _, _, _)) :-
    nth1(Number, Program.queries, query(_, ViewNumber, _, stop(_, _, _, Stop))),
    nth1(ViewNumber, Program.views, View),
    _{kind:count, conditions:[], window:none} :< View,
    \+ memberchk(if(_, _, _), Stop).
