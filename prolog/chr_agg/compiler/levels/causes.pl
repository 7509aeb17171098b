:- module(chr_agg_causes,
          [ find_causes/2,              % +Program0, -Program
            cause_keys/3,               % +Heads, +Cause, -Keys
            joined_conditions/2,        % +Cause, -Conditions
            leading_comparisons/3       % +Goals, +Given, -Comparisons
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module('../../terms').
:- use_module('../core/builtins', [is_impure_function/1, is_monotone/1, simple_test/2]).
:- use_module('../plan/joins', [best_order/3]).
:- use_module('../report/problems').
:- use_module(library(occurs), [sub_term/2]).
:- use_module(check, [is_derived/2]).

/** <module> Find what else, besides its heads, can change whether a rule applies

An ordinary rule is retried by triggers, at once. A definition or a rule with a priority has to wait, so it
loses its triggers, and gets `causes` in their place. For

    client(C), sum(B, (owns(C, A), balance(A, B), B > 0), T) \\ frozen(C) ==> ...

they are

    cause(either,      owns(C, A),    [],           true)
    cause(either,      balance(A, B), [owns(C, A)], true)
    cause(arrival_bars, frozen(C),    [],           true)

In cause(Kind, Pattern, Others, Filter), a constraint that matches Pattern comes, goes or is bound. Others
must be joined with it to tell which heads are concerned. Filter has comparisons that those heads must pass. Kind
is `arrival_bars` if a constraint that comes or is bound can only stop a match, and one that goes only allow it.

A definition also gets `conclusions`, the derived constraints of its body, and `calculations`, the rest.
*/

%!  find_causes(+Program0:dict, -Program:dict) is det.

find_causes(Program0, Program) :-
    maplist(rule(Program0.symbols), Program0.'rules', Rules),
    Program = Program0.put(rules, Rules).

rule(Symbols, Rule0, Rule) :-
    (   get_dict(defines, Rule0, _)
    ->  ignore(demand(Rule0.given == [], Rule0.origin, event_in_definition)),
        conjuncts(Rule0.body, Qualified),
        maplist(unqualified(Symbols), Qualified, Goals),
        partition(is_derived(Symbols), Goals, Conclusions, Others),
        conjunction(Others, Calculations),
        with_causes(Rule0.put(_{conclusions:Conclusions, calculations:Calculations, history:none}), Rule)
    ;   get_dict(priority, Rule0, Expression)
    ->  % A variable of a dict in a head gets its value in the guard.
        term_variables(Rule0.heads, Known),
        split_variables(Known, Expression, _, Unknown),
        forall(member(Variable, Unknown), complain(Rule0.origin, priority_variable(Variable))),
        with_causes(Rule0, Rule)
    ;   Rule = Rule0
    ).

unqualified(Symbols, Goal0, Goal) :-
    ( subsumes_term(_:_, Goal0), arg(2, Goal0, Plain), is_derived(Symbols, Plain) -> Goal = Plain ; Goal = Goal0 ).

%   With its negated constraints passive, the rule gets no triggers for them either.

with_causes(Rule0, Rule) :-
    maplist(arg(2), Rule0.heads, Terms),
    term_variables(Terms, Known),
    findall(Known-Cause, cause(Rule0, Known, Cause), Pairs),
    foldl(add_new, Pairs, [], Distinct),
    maplist(rejoin(Known), Distinct, Causes),
    findall(passive(Symbol),
            ( member(negated(Heads, _), Rule0.negated), member(head(_, Term, _, _), Heads), symbol_of(Term, Symbol) ),
            Passive),
    append(Rule0.flags, Passive, Flags),
    Rule = Rule0.put(_{causes:Causes, triggers:[], flags:Flags}).

add_new(Item, Items0, Items) :-
    ( member(Other, Items0), Other =@= Item -> Items = Items0 ; append(Items0, [Item], Items) ).

rejoin(Known, Known-Cause, Cause).

cause(Rule, Known, cause(Kind, Pattern, Others, Filter)) :-
    (   aggregated(Rule.conditions, [], Pattern, Neighbours, Guard),
        Kind = either
    ;   member(negated(Heads, Guard), Rule.negated),
        maplist(arg(2), Heads, Terms),
        select(Pattern, Terms, Neighbours),
        ( is_monotone(Guard) -> Kind = arrival_bars ; Kind = either )
    ;   % The user's own event heads.
        member(trigger(_, head(_, Pattern, _, _), _), Rule.triggers),
        \+ ( member(Read, Rule.reads), Known-Read =@= Known-Pattern ),
        Kind-Neighbours-Guard = either-[]-true
    ),
    needed(Known, Pattern, Neighbours, Others),
    filter(Known, Pattern-Others, Guard, Filter).

%   Pattern is a constraint of some goal. Neighbours are the others of that goal, and of those around it.

aggregated(Conditions, Outer, Pattern, Neighbours, Guard) :-
    member(aggregate(Original, _, _, _, Arguments, _), Conditions),
    copy_term(Original, View),
    _{keys:Keys, heads:Heads, conditions:Inside} :< View,
    append(Keys, _, Arguments),
    maplist(arg(2), Heads, Terms),
    (   select(Pattern, Terms, Siblings),
        append(Siblings, Outer, Neighbours),
        ( Inside = [soft(First, _)|_] -> Guard = First ; Guard = true )
    ;   append(Terms, Outer, Around),
        aggregated(Inside, Around, Pattern, Neighbours, Guard)
    ).

%   Those that local variables lead to, if they name a variable of the heads that Pattern does not.

needed(Known, Pattern, Neighbours, Others) :-
    connected(Known, Pattern, Neighbours, Connected),
    split_variables(Known, Connected, Named, _),
    term_variables(Pattern, Own),
    ( all_known(Own, Named) -> Others = [] ; Others = Connected ).

connected(Known, Reached, Terms, Connected) :-
    split_variables(Known, Reached, _, Locals),
    partition(has_one_of(Locals), Terms, Next, Rest),
    (   Next == []
    ->  Connected = []
    ;   append(Next, Further, Connected),
        connected(Known, Next, Rest, Further)
    ).

has_one_of(Variables, Term) :-
    split_variables(Variables, Term, [_|_], _).

%   A comparison of numbers that is false was not true before a binding. Only one that tells heads apart is of use.

filter(Known, Matched, Guard, Filter) :-
    conjuncts(Guard, Goals),
    add_variables(Known, Matched, Given),
    leading_comparisons(Goals, Given, Comparisons),
    term_variables(Matched, Own),
    exclude(all_known(Own), Comparisons, Useful),
    include(has_one_of(Own), Useful, Kept),
    conjunction(Kept, Filter).

%!  leading_comparisons(+Goals:list, +Given:list, -Comparisons:list) is det.
%
%   The first of Goals, as far as they compare numbers that need only the variables Given.

leading_comparisons(Goals, Given, Comparisons) :-
    (   Goals = [Goal|Rest],
        nonvar(Goal),
        simple_test(Goal, compare(_, _, _)),
        all_known(Given, Goal),
        \+ ( sub_term(Part, Goal), is_impure_function(Part) )
    ->  Comparisons = [Goal|Others],
        leading_comparisons(Rest, Given, Others)
    ;   Comparisons = []
    ).

%!  cause_keys(+Heads:list, +Cause, -Keys:list) is det.
%
%   Keys are what must be remembered of a change, to find the matches of Heads that it concerns.

cause_keys(Heads, cause(_, Pattern, Others, Filter), Keys) :-
    term_variables(Heads-Filter, Wanted),
    split_variables(Wanted, Pattern-Others, Keys, _).

%!  joined_conditions(+Cause, -Conditions:list) is det.
%
%   They find the Others of Cause, which need not be different constraints.

joined_conditions(cause(_, Pattern, Others, _), Conditions) :-
    term_variables(Pattern, Known),
    maplist(as_head, Others, Heads),
    best_order(Known, Heads, Ordered),
    maplist(joined_alone, Ordered, Conditions).

as_head(Term, head(_, Term, kept, [])).

joined_alone(Head, join([Head], [], [])).
