% Loops that never leave the engine, and how long each goes on after its time limit.
:- use_module(library(chr_agg)).
:- use_module(library(time)).

:- chr_constraint spin/0, search/0, n/1, scan/0, rank/2, flood/1.

spin <=> spin.
search <=> ( fail ; search ).
scan, n(X) ==> X * X < 0 | spin.
scan <=> scan.
rank(A, B) <=> A @>= B | rank(A, B).
flood(N) ==> M is N + 1, flood(M).

loop('last calls', true, spin).
loop(backtracking, true, search).
loop('scans of a million constraints', ( numlist(1, 1000000, Ns), maplist(n, Ns) ), scan).
loop('comparisons of two lists of a million', ( numlist(1, 1000000, A), numlist(1, 1000000, B) ), rank(A, B)).
loop('a store that keeps growing', true, flood(0)).

%   The worst of ten limits, in seconds.

delay(Name, Delay) :-
    loop(Name, Setup, Goal),
    call(Setup),
    aggregate_all(max(Over), ( between(1, 10, Tenths), Limit is Tenths / 20, overrun(Goal, Limit, Over) ), Delay).

overrun(Goal, Limit, Over) :-
    % The engine undoes the loop before only now.
    \+ \+ n(0),
    get_time(Start),
    catch(( call_with_time_limit(Limit, Goal), throw(ended(Goal)) ), time_limit_exceeded, true),
    get_time(End),
    Over is End - Start - Limit.
