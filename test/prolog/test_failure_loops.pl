% A round of a failure-driven loop does not pay again for what backtracking has undone.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint note/1.

%   What the third round of a loop adds to Prolog's heap.

bytes_of_round(Bytes) :-
    findall(Used, ( between(1, 3, I), statistics(globalused, Before), note(I), statistics(globalused, After),
                    Used is After - Before
                  ),
            [_, _, Bytes]).

:- begin_tests(failure_loops).

test(wherever_the_log_of_checkpoints_stands, true(Most < 1000)) :-
    aggregate_all(max(Bytes), ( between(1, 600, Count), numlist(1, Count, Notes), maplist(note, Notes), bytes_of_round(Bytes) ),
                  Most).

:- end_tests(failure_loops).
