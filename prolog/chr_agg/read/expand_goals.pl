:- module(chr_agg_expand_goals,
          [ expand_goals/2              % +Program0, -Program
          ]).
:- use_module(library(apply), [convlist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../terms').
:- use_module('../report/problems').

/** <module> Apply goal expansion to guards and bodies

Later passes run some goals in the engine, so macros must be expanded before
those passes look. This is also the last pass that needs the file to be
loading: the program that it gives is kept for chr_listing/1.
*/

%!  expand_goals(+Program0:dict, -Program:dict) is det.

expand_goals(Program0, Program) :-
    convlist(expand_rule(Program0), Program0.rules, Rules),
    Program = Program0.put(rules, Rules).

expand_rule(Program, Rule0, Rule) :-
    _{origin:Origin, heads:Heads, guard:Guard0, body:Body0} :< Rule0,
    Error = error(_, _),
    catch(( expand_after(Heads, Guard0, Guard),
            expand_after(Heads-Guard, Body0, Body)
          ),
          Error,
          demand(fail, Origin, expansion_error(Error))),
    warn_of_arities(Program, Origin, Body),
    Rule = Rule0.put(_{guard:Guard, body:Body}).

%   Some macros take a variable that they have not met for a fresh one, so
%   the goal is expanded behind a stand-in for what comes before it.

expand_after(Before, Goal0, Goal) :-
    term_variables(Before, Variables),
    expand_goal((chr_agg_seen(Variables), Goal0), Expanded),
    (   Expanded = (chr_agg_seen(_), Rest)
    ->  Goal = Rest
    ;   Goal = true
    ).

%   Such a goal may yet be defined in another file, so it is no error.

warn_of_arities(Program, Origin, Body) :-
    _{module:Module, symbols:Symbols} :< Program,
    conjuncts(Body, Goals),
    forall(( member(Goal, Goals),
             symbol_of(Goal, Name/Arity),
             memberchk(Name/Declared-_, Symbols),
             \+ memberchk(Name/Arity-_, Symbols),
             \+ predicate_property(Module:Goal, visible)
           ),
           warn(Origin, body_arity(Name/Arity, Name/Declared))).
