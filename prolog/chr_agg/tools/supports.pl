:- module(chr_agg_supports,
          [ present_support/3           % +Program, +Constraint, -Firing
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module('../terms').
:- use_module('../compiler/levels/model', [node_term/3]).
:- use_module('../runtime/driver', [state/1]).
:- use_module('../runtime/foreign', [engine_list_constraints/5]).
:- use_module(evaluate, [aside/1, call_guard/3]).
:- use_module(matches, [applicable_match/3, calculating/2]).
:- use_module(written, [written_node/4, written_rule/3]).

/** <module> Why a derived constraint holds now

Nothing is recorded for this: its definitions are matched against the store. But with

    reach(X, Y), edge(Y, Z) ==> reach(X, Z).

and edges from b to c and back, reach(a, b) and reach(a, c) would explain each other. The ranks of compiler/levels/model.pl
tell which came first, so only heads of a lower rank are admitted.
*/

%!  present_support(+Program:atom, +Constraint:callable, -Firing) is semidet.
%
%   Firing is a match that derives Constraint, in the form that fired_rule/3 takes. Fails if the store has changed since
%   the last level 2 and left none.

present_support(Program, Constraint, Firing) :-
    rank(Program, Constraint, Stratum, Rank),
    aside(support(Program, Constraint, Stratum-Rank, Firing)).

support(Program, Constraint, Limit, firing(match(Program, Position, Pairs), Chosen, Values)) :-
    written_rule(Program, Position, Rule),
    _{conclusions:Conclusions, constraints:Heads, chosen:Chosen, values:Values} :< Rule,
    member(Conclusion, Conclusions),
    narrow(Heads, Conclusion, Constraint),
    maplist(arg(1), Heads, Pairs),
    applicable_match(Rule, forall(member(_-Term, Pairs), is_earlier(Program, Limit, Term)), Fixed),
    calculating(Rule, Calculation),
    get_dict(test, Calculation, Goal),
    catch(once(call_guard(Calculation, Fixed, Goal)), error(_, _), fail),
    ground(Conclusions),
    Conclusion == Constraint.

%   Only the variables of the heads: a guard must give its first solution, and not check one.

narrow(Heads, Conclusion, Constraint) :-
    term_variables(Heads, Variables),
    copy_sharing(Variables, Conclusion, Constraint).

is_earlier(Program, Stratum-Limit, Term) :-
    ( integer(Limit), rank(Program, Term, Stratum, Rank) -> integer(Rank), Rank < Limit ; true ).

rank(Program, Constraint, Stratum, Rank) :-
    symbol_of(Constraint, Symbol),
    written_node(Program, Symbol, Stratum, Table),
    arguments_of(Constraint, Arguments),
    findall(Position-Argument, nth1(Position, Arguments, Argument), Keys),
    state(State),
    engine_list_constraints(State, Program, Table, Keys, Nodes),
    once(( member(_-(_:Node), Nodes), node_term(Constraint, state(_, Rank, _), Node) )).
