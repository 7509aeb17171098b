:- module(chr_agg_translation,
          [ translate_aggregates/2      % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../../operators').
:- use_module('../meta/rewrite').
:- use_module(predefined, [aggregate_form/6]).
:- use_module(query, [read_aggregate/5]).

/** <module> The meta rules that translate aggregates

Each aggregate leaves the head, left to right, and becomes a condition of the
rule. Unless it is passive, each constraint in its goal becomes an `active`
and a `removal` head (sections 4.2 and 4.3 of "Aggregates in CHR").

Each rule gets these keys:

  - conditions
    What is tested after the heads and before the guard: see query.pl.
  - results
    The variables that the conditions bind.
  - reads
    Patterns of all constraints that the conditions depend on.
  - locals
    Variable-Aggregate pairs.

A `takemin` or `takemax` leaves '$taken'(Heads) in its place.
*/

%   `# '$changes'` marks a part of a goal whose changes must retry the rule.

meta_rule(( passive_part @ _ # '$changes' # passive <=> true )).
meta_rule(( conjunction  @ (A, B) # '$changes' <=> A # '$changes', B # '$changes' )).
meta_rule(( nested_goal  @ '$goal'(Goal) # '$changes' <=> Goal # '$changes' )).
meta_rule(( constraint   @ C # '$changes' <=> declared(C) | C # active, C # removal )).
meta_rule(( empty_goal   @ _ # '$changes' <=> true )).

meta_rule(( guard        @ ?(Goal) <=> ?(Goal) )).

meta_rule(( aggregate    @ Term # annotations(Notes) <=>
                '$context'(Program, Rule),
                is_aggregate(Program, Term),
                translation(Program, Rule, Term, Notes, Changes, Goal, Taken)
              | '$update'(Changes), Taken, Goal # '$changes' # Notes )).

%!  translate_aggregates(+Program0:dict, -Program:dict) is det.

translate_aggregates(Program0, Program) :-
    maplist(without_conditions, Program0.'rules', Rules),
    findall(MetaRule,
            ( meta_rule(Term), read_meta_rule(chr_agg_translation, Term, origin(meta_rule, none:0, []), MetaRule) ),
            MetaRules),
    rewrite(MetaRules, Program0.put(rules, Rules), Program).

without_conditions(Rule0, Rule) :-
    Rule = Rule0.put(_{conditions:[], results:[], reads:[], locals:[]}).

:- public is_aggregate/2, translation/7.

is_aggregate(Program, Term) :-
    aggregate_form(Program.symbols, Term, _, _, _, _).

%   After an error, all of its variables count as results, so that none is
%   blamed again.

translation(Program, Rule, Term, Notes, Changes, Goal, Taken) :-
    (   read_aggregate(Program, Rule, Term, Notes, Aggregate)
    ->  maplist(joined(Rule, Aggregate), [conditions, results, reads, locals], Pairs),
        dict_pairs(Changes, _, Pairs),
        _{goal:Goal, taken:Heads} :< Aggregate,
        include(==(no_remove_trigger), Notes, Silent),
        (   Heads == []
        ->  Taken = true
        ;   Taken = '$taken'(Heads) # Silent
        )
    ;   term_variables(Rule.results-Term, Results),
        Changes-Goal-Taken = _{results:Results}-true-true
    ).

joined(Rule, Aggregate, Key, Key-List) :-
    append(Rule.Key, Aggregate.Key, List).
