:- module(chr_agg_expand_goals,
          [ expand_goals/2,             % +Program0, -Program
            expand_goal_after/4         % +Origin, @Before, +Goal0, -Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../../terms').
:- use_module('../report/problems').
:- use_module('../../runtime/redefined', [is_redefined/2]).
:- use_module(declarations, [declared/3]).
:- use_module(rules, [control/2]).

/** <module> Apply goal expansion to guards and bodies

Later passes run some goals in the engine, so macros must be expanded before
those passes look.

They know a built-in or a constraint by its name. Where that name means something
else, the goal is written as Module:Goal, which they all leave to Prolog. That is so
for a program's own memberchk/2, and for a constraint that has plain clauses too.
*/

%!  expand_goals(+Program0:dict, -Program:dict) is det.

expand_goals(Program0, Program) :-
    _{module:Module, symbols:Symbols} :< Program0,
    findall(Symbol-Info, ( member(Symbol-Info, Symbols), is_more_than_rules(Module, Symbol) ), Mixed),
    convlist(expand_rule(Module, Symbols, Mixed), Program0.rules, Rules),
    Program = Program0.put(rules, Rules).

%   Its calls must go through its predicate. One of an earlier file is about to be replaced.

is_more_than_rules(Module, Name/Arity) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)),
    (   member(Property, [dynamic, multifile, tabled]),
        predicate_property(Module:Head, Property)
    ->  true
    ;   prolog_load_context(source, File),
        once(( nth_clause(Module:Head, _, Clause), clause_property(Clause, source(File)) ))
    ).

expand_rule(Module, Symbols, Mixed, Rule0, Rule) :-
    _{origin:Origin, heads:Heads, results:Results, negated:Negated0, guard:Guard0, body:Body0} :< Rule0,
    expand_guard(Module, Symbols, Origin, Heads-Results, Guard0, Guard),
    maplist(expand_negated(Module, Symbols, Origin, Heads-Results-Guard), Negated0, Negated),
    expand_macros(Origin, Heads-Results-Guard, Body0, Body1),
    qualify(is_prologs_in_body(Module, Symbols, Mixed), Module, Body1, Body),
    Rule = Rule0.put(_{negated:Negated, guard:Guard, body:Body}).

expand_negated(Module, Symbols, Origin, Before, negated(Heads, Guard0), negated(Heads, Guard)) :-
    expand_guard(Module, Symbols, Origin, Before-Heads, Guard0, Guard).

expand_guard(Module, Symbols, Origin, Before, Guard0, Guard) :-
    expand_goal_after(Origin, Before, Guard0, Guard1),
    qualify(hides_builtin(Symbols), Module, Guard1, Guard).

hides_builtin(Symbols, Goal) :-
    declared(Symbols, Goal, Symbol),
    current_predicate(system:Symbol).

is_prologs_in_body(Module, Symbols, Mixed, Goal) :-
    (   declared(Symbols, Goal, _)
    ->  declared(Mixed, Goal, _)
    ;   is_redefined(Module, Goal)
    ).

%!  expand_goal_after(+Origin, @Before, +Goal0, -Goal) is semidet.
%
%   Goal is Goal0 as later passes are to see it. Before is what comes before it in its rule.

expand_goal_after(Origin, Before, Goal0, Goal) :-
    expand_macros(Origin, Before, Goal0, Goal1),
    prolog_load_context(module, Module),
    qualify(is_redefined(Module), Module, Goal1, Goal).

%   Some macros take a variable that they have not met for a fresh one, so the
%   goal is expanded behind a stand-in for what comes before it.

expand_macros(Origin, Before, Goal0, Goal) :-
    term_variables(Before, Variables),
    Error = error(_, _),
    catch(expand_goal((chr_agg_seen(Variables), Goal0), Expanded), Error,
          demand(fail, Origin, expansion_error(Error))),
    (   Expanded = (chr_agg_seen(_), Rest)
    ->  Goal = Rest
    ;   Goal = true
    ).

:- meta_predicate qualify(1, +, ?, -).

qualify(Test, Module, Goal0, Goal) :-
    (   ( \+ callable(Goal0) ; Goal0 = _:_ )
    ->  Goal = Goal0
    ;   control(Goal0, Parts0)
    ->  maplist(qualify(Test, Module), Parts0, Parts),
        compound_name_arity(Goal0, Name, _),
        compound_name_arguments(Goal, Name, Parts)
    ;   call(Test, Goal0)
    ->  Goal = Module:Goal0
    ;   Goal = Goal0
    ).
