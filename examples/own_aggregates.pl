% Aggregates that a user could have added, with nothing but meta rules. They follow the two schemes of
% the report "Aggregates in CHR", which are Figures 2 and 3 there.
%
%     scripts/run examples/own_aggregates.pl
%
% Both fold the Element of each match of Goal into a value, as aggregate/7 does:
%
%     recomputed(Init, Inc, Final, Element, Goal, Result)      starts afresh whenever its rule is tried
%     kept(Init, Inc, Dec, Final, Element, Goal, Result)       leaves the value in the store, and updates it
%
% Each becomes a guard that calls ask/3, and a few rules that answer. Unlike the built-in aggregates, kept/7 needs
% ground constraints, and no rule may remove two that match its goal at once.

:- use_module(library(chr_agg)).

%   Name tells the aggregates of the program apart. Key lists the variables that one shares with its rule.

:- chr_constraint
    ask/3,                              % Name, Key, Result
    matching/2,                         % Name, Key: each match of the goal is to be added
    value/3,                            % Name, Key, the value so far
    add/3,                              % Name, Key, Element
    take/3,                             % Name, Key, the value at the end
    computing/2.                        % Name, Key: the first pass over the matches has not ended

key(Goal, Others, Key) :-
    term_variables(Goal, Variables),
    include({Others}/[Variable]>>contains_var(Variable, Others), Variables, Key).

                /*******************************
                *    FIGURE 2: ON DEMAND       *
                *******************************/

:- chr_meta((
       recomputed(Init, Inc, Final, Element, Goal, Result) <=>
           unique_name(recomputed, Name),
           other_variables(Others), key(Goal, Others, Key)
       |   ?(ask(Name, Key, Result)),
           Goal # active,
           Goal # removal,
           (   ask(Name, Key, Answer) <=>
                   call(Init, Start), value(Name, Key, Start), matching(Name, Key),
                   take(Name, Key, End), call(Final, End, Answer)
           ),
           ( matching(Name, Key), Goal # passive ==> add(Name, Key, Element) ),
           ( add(Name, K, X), value(Name, K, Old) <=> call(Inc, Old, X, New), value(Name, K, New) ),
           ( take(Name, K, Taken), matching(Name, K), value(Name, K, Last) <=> Taken = Last )
   )).

                /*******************************
                *    FIGURE 3: MAINTAINED      *
                *******************************/

%   Two annotations cut the first pass short, by a test of Result. With early_fail_when(Test) the aggregate then
%   fails. With early_succ_when(Test) it holds, and leaves Result unbound.

test_in(Notes, Name, Test) :-
    Note =.. [Name, Test],
    ( memberchk(Note, Notes) -> true ; Test = fail ).

:- chr_meta((
       kept(Init, Inc, Dec, Final, Element, Goal, Result) # annotations(Notes) <=>
           unique_name(kept, Name),
           other_variables(Others), key(Goal, Others, Key),
           test_in(Notes, early_fail_when, IsTooMuch),
           test_in(Notes, early_succ_when, IsEnough)
       |   ?(ask(Name, Key, Result)),
           Goal # active,
           Goal # removal,
           ( value(Name, K, Known) \ ask(Name, K, Answer) <=> call(Final, Known, Answer) ),
           (   ask(Name, K, Answer) <=>
                   call(Init, Start), computing(Name, K), value(Name, K, Start), matching(Name, K),
                   take(Name, K, End), ( var(End) -> true ; call(Final, End, Answer) )
           ),
           ( value(Name, K, Last) \ take(Name, K, Taken), computing(Name, K) <=> Taken = Last ),
           ( take(Name, K, _), computing(Name, K) <=> true ),
           ( computing(Name, Key), value(Name, Key, Result) ==> IsTooMuch | fail ),
           ( computing(Name, Key) \ value(Name, Key, Result), matching(Name, Key) <=> IsEnough | true ),
           ( add(Name, K, X), value(Name, K, Old) <=> call(Inc, Old, X, New), value(Name, K, New) ),
           % These two come first, so that the value is up to date before any rule asks for it.
           first(( matching(Name, Key), Goal ==> add(Name, Key, Element) )),
           first((
               Goal # removal, value(Name, Key, Old) # passive <=>
                   ( call(Dec, Old, Element, New) -> value(Name, Key, New) ; forget(Name, Key) )
           ))
   )).

%   If a value cannot be decremented, the next to ask computes it anew.

:- chr_constraint forget/2.

forget(Name, Key), matching(Name, Key) <=> true.

                /*******************************
                *         IN A PROGRAM         *
                *******************************/

:- chr_constraint order/2, cancel/2, customer/1, summary/2, has_few/1, has_many/1.

cancel(Customer, Price), order(Customer, Price) <=> true.

summary(Customer, Summary),
    recomputed(=(0), plus, =, 1, order(Customer, _), Count),
    kept(=(0), plus, minus, =, Price, order(Customer, Price), Total),
    kept(=(0), larger, unless_largest, =, Each, order(Customer, Each), Largest) <=>
    Summary = orders(Count, Total, Largest).

customer(Customer), recomputed(=(0), plus, =, Price, order(Customer, Price), Total) ==>
    Total >= 100 | format("~w has ordered for ~d~n", [Customer, Total]).

has_few(Customer), kept(=(0), plus, minus, =, 1, order(Customer, _), Count) # early_fail_when(Count >= 3) <=>
    Count < 3 | true.
has_few(_) <=> fail.

has_many(Customer), kept(=(0), plus, minus, =, 1, order(Customer, _), Count) # early_succ_when(Count >= 3) <=>
    ( var(Count) -> true ; Count >= 3 ) | true.
has_many(_) <=> fail.

minus(Sum, Element, Rest) :- Rest is Sum - Element.
larger(A, B, Larger) :- Larger is max(A, B).
unless_largest(Largest, Element, Largest) :- Element < Largest.

main :-
    customer(ann),
    order(ann, 30), order(ann, 50), order(bob, 10),
    print_summary(ann),
    order(ann, 25),
    cancel(ann, 50),
    print_summary(ann).

print_summary(Customer) :-
    summary(Customer, orders(Count, Total, Largest)),
    format("~w: ~d orders for ~d, the largest for ~d~n", [Customer, Count, Total, Largest]).
