:- module(chr_agg_expand_goals,
          [ expand_goals/2,             % +Program0, -Program
            expand_goal_after/4         % +Origin, @Before, +Goal0, -Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../../terms').
:- use_module('../report/problems').
:- use_module(rules, [plain_goal/2]).

/** <module> Apply goal expansion to guards and bodies

Later passes run some goals in the engine, so macros must be expanded before
those passes look.
*/

%!  expand_goals(+Program0:dict, -Program:dict) is det.

expand_goals(Program0, Program) :-
    convlist(expand_rule(Program0), Program0.rules, Rules),
    Program = Program0.put(rules, Rules).

expand_rule(Program, Rule0, Rule) :-
    _{origin:Origin, heads:Heads, results:Results, negated:Negated0, guard:Guard0, body:Body0} :< Rule0,
    expand_goal_after(Origin, Heads-Results, Guard0, Guard),
    maplist(expand_negated(Origin, Heads-Results-Guard), Negated0, Negated),
    expand_goal_after(Origin, Heads-Results-Guard, Body0, Body),
    warn_of_slips(Program, Origin, Body),
    Rule = Rule0.put(_{negated:Negated, guard:Guard, body:Body}).

expand_negated(Origin, Before, negated(Heads, Guard0), negated(Heads, Guard)) :-
    expand_goal_after(Origin, Before-Heads, Guard0, Guard).

%!  expand_goal_after(+Origin, @Before, +Goal0, -Goal) is semidet.
%
%   Some macros take a variable that they have not met for a fresh one, so the
%   goal is expanded behind a stand-in for what comes Before it.

expand_goal_after(Origin, Before, Goal0, Goal) :-
    term_variables(Before, Variables),
    Error = error(_, _),
    catch(expand_goal((chr_agg_seen(Variables), Goal0), Expanded), Error,
          demand(fail, Origin, expansion_error(Error))),
    (   Expanded = (chr_agg_seen(_), Rest)
    ->  Goal = Rest
    ;   Goal = true
    ).

%   Such a goal may yet be defined in another file, so it is no error.

warn_of_slips(Program, Origin, Body) :-
    _{module:Module, symbols:Symbols} :< Program,
    forall(( plain_goal(Body, Goal),
             symbol_of(Goal, Symbol),
             \+ memberchk(Symbol-_, Symbols),
             Goal \= _:_,
             \+ predicate_property(Module:Goal, visible),
             slip(Symbols, Symbol, Problem)
           ),
           warn(Origin, Problem)).

slip(Symbols, Name/Arity, Problem) :-
    (   memberchk(Name/Declared-_, Symbols)
    ->  Problem = body_arity(Name/Arity, Name/Declared)
    ;   pairs_keys(Symbols, Candidates),
        near_miss(Name/Arity, Candidates, Meant),
        Problem = meant(undefined_in_body(Name/Arity), Meant)
    ).
