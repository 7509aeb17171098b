:- module(chr_agg_evaluate,
          [ matched_rule/2,             % +Match, -Rule
            fired_rule/3,               % +Firing, -Rule, -Elements
            evaluate_aggregate/5,       % +Rule, +Aggregate, +Fixed0, -Fixed, -Outcome
            candidates/4,               % +Program, +Fixed, +Pattern, -Pairs
            match_term/4,               % +Fixed0, ?Pattern, +Term, -Fixed
            is_instance/3,              % +Fixed, @Pattern, @Term
            call_guard/3,               % +Rule, +Fixed, +Goal
            aside/1,                    % :Goal
            is_evaluating/0
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, reverse/2, same_length/2]).
:- use_module('../terms').
:- use_module('../compiler/aggregates/predefined', [is_selection/1]).
:- use_module('../runtime/locks', [lock/4, unlock/1]).
:- use_module(snapshots, [stored_pairs/4]).
:- use_module(values, [aggregate_value/4]).
:- use_module(words, [with_names/4]).
:- use_module(written).

/** <module> Match written rules against the store, in Prolog

The engine keeps only the value of an aggregate. To tell what is behind it, its
goal is matched again here.

_Fixed_ is a list of the store's variables that a match has met so far. Matching
never binds those.
*/

:- meta_predicate aside(0).

%!  aside(:Goal) is semidet.
%
%   As once(Goal), for a goal that runs the user's guards. What they print or
%   assert is dropped, and the rules that they run are not observed.

aside(Goal) :-
    (   is_evaluating
    ->  once(Goal)
    ;   b_setval('$chr_agg_evaluating', true),
        with_output_to(string(_), snapshot(Goal)),
        b_setval('$chr_agg_evaluating', false)
    ).

%!  is_evaluating is semidet.

is_evaluating :-
    nb_current('$chr_agg_evaluating', true).

%!  matched_rule(+Match, -Rule:dict) is det.
%!  fired_rule(+Firing, -Rule:dict, -Elements:list(list)) is det.
%
%   Rule is the written rule of an event, with all variables bound that are at
%   that point. Elements has for each of its aggregates a list of element(Value,
%   Parts): of a selection, just the one that it chose. Parts are the pairs that
%   matched, and then aggregate(Kind(Goal), Elements) for each nested aggregate.

matched_rule(match(Program, Position, Pairs), Rule) :-
    once(written_rule(Program, Position, Rule)),
    maplist(arg(1), Rule.constraints, Pairs),
    bind_heads(Rule.constraints).

fired_rule(firing(Match, Chosen, Values), Rule, Elements) :-
    matched_rule(Match, Rule),
    _{chosen:Chosen, values:Values, aggregates:Aggregates} :< Rule,
    (   Aggregates == []
    ->  Elements = []
    ;   aside(maplist(outer_elements(Rule), Aggregates, Elements))
    ).

outer_elements(Rule, aggregate(_, Query, Afterwards, Exactness), Elements) :-
    query_matches(Rule, Query, View, Matches),
    Query = query(_, _, Arguments, Results),
    term_variables(Arguments, Fixed),
    ignore(( Exactness == bound,
             aggregate_value(View, Rule.module, Matches, value(Results)),
             conditions(Afterwards, Rule, Fixed, _)
           )),
    maplist(element(Rule), Matches, Elements).

%   For a query that has been answered.

query_matches(Rule, query(Number, _, Arguments, Results), View, Matches) :-
    view(Rule, Number, Arguments, View),
    _{kind:Kind, heads:Heads, element:Element, payload:Payload, conditions:Conditions} :< View,
    (   is_selection(Kind)
    ->  Payload = Results,
        maplist(arg(1), Heads, Pairs),
        Matches = [match(Pairs, Element, Payload, Conditions)]
    ;   term_variables(Arguments, Fixed),
        view_matches(Rule, View, Fixed, Matches)
    ).

element(Rule, match(Pairs, Value, _, Conditions), element(Value, Parts)) :-
    convlist(nested(Rule), Conditions, Nested),
    append(Pairs, Nested, Parts).

nested(Rule, Query, aggregate(Named, Elements)) :-
    Query = query(_, _, Arguments, _),
    query_matches(Rule, Query, View, Matches),
    maplist(arg(2), View.heads, Terms),
    conjunction(Terms, Goal),
    functor(View.kind, Kind, _),
    Term =.. [Kind, Goal],
    with_names(View, Arguments-Matches, Term, Named),
    maplist(element(Rule), Matches, Elements).

%!  evaluate_aggregate(+Rule:dict, +Aggregate, +Fixed0:list, -Fixed:list, -Outcome) is det.
%
%   Aggregate is one of the rule's. Outcome is outcome(Verdict, Value, Matches):
%   Verdict is `holds`, and then its results are bound, or `fails`. Value is as
%   aggregate_value/4 gives it. Each match is match(Pairs, Element, Payload,
%   Conditions), the oldest first.

evaluate_aggregate(Rule, aggregate(_, Query, Afterwards, _), Fixed0, Fixed, outcome(Verdict, Value, Matches)) :-
    Query = query(Number, _, Arguments, Results),
    view(Rule, Number, Arguments, View),
    view_matches(Rule, View, Fixed0, Matches),
    aggregate_value(View, Rule.module, Matches, Value),
    (   Value = value(Found),
        match_term(Fixed0, Results, Found, Fixed1),
        conditions(Afterwards, Rule, Fixed1, Fixed2)
    ->  Verdict-Fixed = holds-Fixed2
    ;   Verdict-Fixed = fails-Fixed0
    ).

view(Rule, Number, Arguments, View) :-
    once(written_query(Rule.program, Number, _, View)),
    same_length(View.keys, Keys),
    append(Keys, _, Arguments),
    Keys = View.keys.

%   Without findall/3, which would cut the elements off from the store's variables.

view_matches(Rule, View, Fixed, Matches) :-
    _{heads:Heads, conditions:Conditions, element:Element, payload:Payload} :< View,
    phrase(matches(Heads, Conditions-Element-Payload, Rule, Fixed, []), Matches).

matches([], Conditions-Element-Payload, Rule, Fixed, Used) -->
    (   { conditions(Conditions, Rule, Fixed, _) }
    ->  { reverse(Used, Pairs) },
        [match(Pairs, Element, Payload, Conditions)]
    ;   []
    ).
matches([Head|Heads], Rest, Rule, Fixed, Used) -->
    { arg(2, Head, Pattern),
      candidates(Rule.program, Fixed, Pattern, Newest),
      reverse(Newest, Oldest)
    },
    foldl(matches_with([Head|Heads]-Rest, Rule, Fixed, Used), Oldest).

matches_with(Template, Rule, Fixed0, Used, Id-Term) -->
    (   { \+ memberchk(Id-_, Used),
          copy_term_nat(Fixed0-Template, Fixed0-([head(Id-Term, Pattern, _, _)|Heads]-Rest)),
          match_term(Fixed0, Pattern, Term, Fixed)
        }
    ->  matches(Heads, Rest, Rule, Fixed, [Id-Term|Used])
    ;   []
    ).

conditions(Conditions, Rule, Fixed0, Fixed) :-
    foldl(condition(Rule), Conditions, Fixed0, Fixed).

condition(Rule, soft(Goal, _), Fixed, Fixed) :-
    catch(once(call_guard(Rule, Fixed, Goal)), error(instantiation_error, _), fail).
condition(Rule, query(Number, Owner, Arguments, Results), Fixed0, Fixed) :-
    evaluate_aggregate(Rule, aggregate(_, query(Number, Owner, Arguments, Results), [], _), Fixed0, Fixed, Outcome),
    arg(1, Outcome, holds).
condition(_, compare(>, Count, Limit), Fixed, Fixed) :-
    Count > Limit.
condition(_, match(Pattern, Term), Fixed0, Fixed) :-
    match_term(Fixed0, Pattern, Term, Fixed).
condition(Rule, if(Test, Then, Else), Fixed0, Fixed) :-
    (   conditions(Test, Rule, Fixed0, Fixed1)
    ->  conditions(Then, Rule, Fixed1, Fixed)
    ;   conditions(Else, Rule, Fixed0, Fixed)
    ).

%!  call_guard(+Rule:dict, +Fixed:list, +Goal) is nondet.

call_guard(Rule, Fixed, Goal) :-
    _{module:Module, locking:Reaction} :< Rule,
    (   ( Reaction == off ; Fixed == [] )
    ->  call(Module:Goal)
    ;   lock([], Fixed-[], Reaction, Lock),
        call(Module:Goal),
        ( Lock == none -> true ; unlock(Lock) )
    ).

%!  candidates(+Program:atom, +Fixed:list, +Pattern, -Pairs:list(pair)) is det.
%
%   Pairs are Identifier-Constraint, newest first. They include all that match
%   Pattern.

candidates(Program, Fixed, Pattern, Pairs) :-
    symbol_of(Pattern, Symbol),
    arguments_of(Pattern, Arguments),
    foldl(key(Fixed), Arguments, 1-Keys, _-[]),
    stored_pairs(Program, Symbol, Keys, Pairs).

key(Fixed, Argument, Position-Keys0, Next-Keys) :-
    (   all_known(Fixed, Argument)
    ->  Keys0 = [Position-Argument|Keys]
    ;   Keys0 = Keys
    ),
    Next is Position + 1.

%!  match_term(+Fixed0:list, ?Pattern, +Term, -Fixed:list) is semidet.

match_term(Fixed0, Pattern, Term, Fixed) :-
    is_instance(Fixed0, Pattern, Term),
    add_variables(Fixed0, Term, Fixed),
    Pattern = Term.

%!  is_instance(+Fixed:list, @Pattern, @Term) is semidet.
%
%   On the terms themselves, subsumes_term/2 would wake constraints.

is_instance(Fixed0, Pattern0, Term0) :-
    copy_term_nat(Fixed0-Pattern0-Term0, Fixed-Pattern-Term),
    subsumes_term(Fixed-Pattern, Fixed-Term).
