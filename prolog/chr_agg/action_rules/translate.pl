:- module(chr_agg_action_translate,
          [ translate_rules/3           % +Items, +Owner, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, partition/4]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module('../terms').
:- use_module('../compiler/report/problems').
:- use_module('../compiler/code/matching').
:- use_module(syntax, [read_action_rule/2]).

/** <module> Turn action rules into Prolog clauses

Each rule of a predicate becomes a clause that tries it, and otherwise goes on with
the next. An action rule also gets clauses for on_event/3 and on_ins/2, which try it
again, and otherwise end the agent and go on in the same way.
*/

%!  translate_rules(+Items:list, +Owner:atom, -Clauses:list) is det.
%
%   Items are rules, and directives agent_order/1. Owner keeps their agents apart from
%   those of other predicates with the same names.

translate_rules(Items, Owner, Clauses) :-
    partition(subsumes_term(item((:- _), _, _)), Items, Directives, RuleItems),
    findall(Symbol, ( member(Directive, Directives), ordered(Directive, Symbol) ), Order),
    convlist(read_action_rule, RuleItems, Rules),
    map_list_to_pairs(rule_symbol, Rules, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Predicates),
    findall(Clause, ( member(Predicate, Predicates), predicate_clause(Owner, Order, Predicate, Clause) ), Clauses).

ordered(item((:- agent_order(Symbols)), Location, Names), Symbol) :-
    demand(( is_list(Symbols), maplist(subsumes_term(_/_), Symbols), ground(Symbols) ),
           origin(action_rule, Location, Names), bad_order(Symbols)),
    member(Symbol, Symbols).

rule_symbol(rule(Head, _, _, _, _), Symbol) :-
    symbol_of(Head, Symbol).

predicate_clause(Owner, Order, Symbol-Rules, '$source_location'(File, Line):Clause) :-
    ( nth1(Rank, Order, Symbol) -> true ; Rank = 0 ),
    length(Rules, Count),
    nth1(Number, Rules, rule(Head, Guard, Events, Action, File:Line)),
    phrase(( skeleton(Head, Skeleton, [], Known), guard(Guard, Known) ), Tests),
    conjunction(Tests, Test),
    from_rule(Skeleton, Number, Own),
    Following is Number + 1,
    ( Number < Count -> from_rule(Skeleton, Following, Otherwise) ; Otherwise = fail ),
    (   Events == []
    ->  Clause = (Own :- Test -> Action ; Otherwise)
    ;   arguments_of(Skeleton, Arguments),
        format(atom(Name), "~q rule ~d", [Owner:Symbol, Number]),
        compound_name_arguments(Closure, Name, Arguments),
        (   action_clause(Own, agent(Closure, Rank), Test, Events, Action, Otherwise, Clause)
        ;   nth1(Following, Rules, Next),
            does_nothing(Next),
            spent_clause(Closure, Tests, Clause)
        )
    ).

does_nothing(rule(Head, [], [], Action, _)) :-
    Action == true,
    phrase(skeleton(Head, _, [], _), []).

%   A guard that starts with var/1 on an argument is false for good once that is
%   bound. The agent can then be freed without waiting for an event.

spent_clause(Closure, Tests, (chr_agg_agents:is_spent(Closure) :- \+ Test)) :-
    leading_vars(Tests, Closure, Leading),
    Leading \== [],
    conjunction(Leading, Test).

leading_vars(Tests, Closure, Leading) :-
    (   Tests = [Test|Rest],
        subsumes_term(var(_), Test),
        term_variables(Closure, Known),
        all_known(Known, Test)
    ->  Leading = [Test|More],
        leading_vars(Rest, Closure, More)
    ;   Leading = []
    ).

%   Goal tries the rules from this one on.

from_rule(Skeleton, Number, Goal) :-
    (   Number =:= 1
    ->  Goal = Skeleton
    ;   symbol_of(Skeleton, Symbol),
        format(atom(Name), "~q from rule ~d", [Symbol, Number]),
        arguments_of(Skeleton, Arguments),
        Goal =.. [Name|Arguments]
    ).

%   A unification in a guard is a match too.

guard([], _) -->
    [].
guard([Goal|Goals], Known0) -->
    (   { nonvar(Goal),
          ( Goal = (Term = Pattern) ; Goal = (Pattern = Term) ),
          all_known(Known0, Term)
        }
    ->  match_goals(Pattern, Term, Known0, Known)
    ;   [Goal],
        { add_variables(Known0, Goal, Known) }
    ),
    guard(Goals, Known).

action_clause(Own, agent(Closure, Rank), Test, Events, Action, Otherwise, (Own :- Test -> Start ; Otherwise)) :-
    phrase(( [chr_agg_agents:new_agent(Closure, Rank, Agent)],
             foldl(subscription(Agent), Events),
             ( { memberchk(generated, Events) } -> [Action] ; [] )
           ),
           Goals),
    conjunction(Goals, Start).
action_clause(_, agent(Closure, _), Test, Events, Action, Otherwise,
              (chr_agg_agents:Head => Test -> Reaction ; chr_agg_agents:end_agent(Agent), Otherwise)) :-
    (   once(( memberchk(event(_, Object), Events) ; memberchk(event(_), Events) )),
        Head-Reaction = on_event(Closure, Agent, Object)-Action
    ;   memberchk(ins(_), Events),
        Head = on_ins(Closure, Agent),
        ( memberchk(event(_, _), Events) -> Reaction = true ; Reaction = Action )
    ).

subscription(_, generated) -->
    [].
subscription(Agent, ins(Term)) -->
    [chr_agg_watchers:watch(Term, Agent)].
subscription(Agent, event(Channel)) -->
    [chr_agg_channels:listen(Channel, Agent)].
subscription(Agent, event(Channel, _)) -->
    [chr_agg_channels:listen(Channel, Agent)].
