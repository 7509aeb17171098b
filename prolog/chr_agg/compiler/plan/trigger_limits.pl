:- module(chr_agg_trigger_limits,
          [ limit_triggers/2            % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../../terms').
:- use_module('../core/rules', [is_propagation/1, shared_variables/2, upkeep_rule/3]).
:- use_module('../core/steps', [is_repeatable/1]).
:- use_module('../read/declarations', [hidden_symbol/3]).
:- use_module('../read/heads', [has_note/2]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(limits, [limits/5, plain_tests/2]).

/** <module> Retry only the matches whose windows have changed

    payment(C, T), count((payment(C, U), U > T - 60, U =< T), N) ==> N > 5 | alarm(C, T).

A new payment retries the rule for all payments of its customer, though it changes the count of just those in
the next minute. To skip the others is wrong if one of them could fire. That is only so while the rule is
_unsettled_: some other change is under way, and has yet to try the rule. So each such change leaves a hidden
constraint until it has done that:

    '$unsettled_N_payment_2'(Id)    the payment Id was stored or bound
    '$unsettled_N'                  a constraint of a goal was removed

The trigger gets the step needless_unless(Checks, Tests): if Checks find no other change, a match for which
Tests fail need not be tried. ranges.pl makes a range and a filter of that.
*/

%!  limit_triggers(+Program0:dict, -Program:dict) is det.

limit_triggers(Program0, Program) :-
    (   optimizes(Program0, indexes),
        optimizes(Program0, ordered_indexes)
    ->  foldl(rule(Program0), Program0.rules, Parts, []),
        partition(is_dict, Parts, Rules, Hidden),
        append(Program0.symbols, Hidden, Symbols),
        Program = Program0.put(_{rules:Rules, symbols:Symbols})
    ;   Program = Program0
    ).

%   Gives rules and hidden symbols.

rule(Program, Rule0) -->
    (   { _{triggers:Triggers0} :< Rule0,
          once(( member(Trigger, Triggers0), window_tests(Program, Rule0, Trigger, _) )),
          may_wait(Rule0),
          fires_as_soon_as_it_can(Program, Rule0)
        }
    ->  { symbols(Rule0, Read, All),
          maplist(limit_trigger(Program, Rule0, All), Triggers0, Triggers),
          Rule = Rule0.put(triggers, Triggers)
        },
        [Rule],
        foldl(follow_arrivals(Rule), All),
        mark(Rule, removal, []),
        foldl(follow_removals(Rule), Read)
    ;   [Rule0]
    ).

symbols(Rule, Read, All) :-
    findall(Symbol, ( member(Pattern, Rule.reads), symbol_of(Pattern, Symbol) ), Symbols),
    findall(Symbol, ( member(head(_, Term, _, _), Rule.heads), symbol_of(Term, Symbol) ), Others, Symbols),
    maplist(sort, [Symbols, Others], [Read, All]).

                /*******************************
                *        WHICH RULES           *
                *******************************/

%   A rule that only answers a question has no heads in the store to retry.

may_wait(Rule) :-
    (   ( is_propagation(Rule) ; Rule.guard \== [] )
    ->  true
    ;   member(Condition, Rule.conditions),
        \+ ( Condition = query(_, _, _, Results), maplist(var, Results) )
    ->  true
    ).

%   Whether it applies depends on the store alone, and each change that bears on it tries it.

fires_as_soon_as_it_can(Program, Rule) :-
    _{negated:[], given:[], heads:Heads, removals:Removals, guard:Guard, conditions:Conditions, reads:Reads} :< Rule,
    once(( Removals \== [] ; Rule.history == own ; memberchk(refire, Rule.flags) )),
    \+ ( member(Head, Heads), has_note(passive, Head) ),
    \+ ( member(Head, Removals), has_note(taken, Head) ),
    is_repeatable([if(Conditions, Guard, [])]),
    forall(queried(Program, Rule, View), get_dict(pure, View, true)),
    shared_variables(Rule, Shared),
    forall(( member(Read, Reads), member(Event, [wake, removal]) ),
           ( member(trigger(Event, head(_, Pattern, _, _), []), Rule.triggers), Shared-Pattern =@= Shared-Read )),
    \+ ( member(Other, Program.rules), member(Head, Other.removals), has_note(no_remove_trigger, Head) ).

%   View is a copy that has the rule's variables as its keys.

queried(Program, Rule, View) :-
    member(query(Number, _, Arguments, _), Rule.conditions),
    nth1(Number, Program.queries, query(_, ViewNumber, _, _)),
    nth1(ViewNumber, Program.views, Original),
    copy_term(Original, View),
    append(View.keys, _, Arguments).

                /*******************************
                *        WHICH TRIGGERS        *
                *******************************/

%   Each goal with a constraint of the trigger's symbol starts with these Tests on it. They are on numbers, so
%   a binding cannot take the constraint out of a window.

window_tests(Program, Rule, trigger(Event, head(_, Pattern, _, _), []), Tests) :-
    symbol_of(Pattern, Symbol),
    include(is_trigger(Event, Symbol), Rule.triggers, [_]),
    term_variables(Rule.heads-Pattern, Known),
    findall(Known-Own, goal_tests(Program, Rule, Pattern, Known, Own), Found),
    maplist(first_is(Known), Found),
    sort(Found, [_-Tests]),
    term_variables(Pattern, OfTrigger),
    once(( member(Test, Tests), limits(Test, OfTrigger, _, _, _) )).

is_trigger(Event, Symbol, trigger(Event, head(_, Pattern, _, _), _)) :-
    symbol_of(Pattern, Symbol).

first_is(First, First-_).

goal_tests(Program, Rule, Pattern, Known, Tests) :-
    symbol_of(Pattern, Symbol),
    shared_variables(Rule, Shared),
    queried(Program, Rule, View),
    (   member(Nested, View.inner),
        symbol_of(Nested, Symbol),
        Tests = []
    ;   member(head(_, Term, _, _), View.heads),
        symbol_of(Term, Symbol),
        (   Shared-Term =@= Shared-Pattern
        ->  Term = Pattern,
            comparisons(View.conditions, Known, Tests)
        ;   Tests = []
        )
    ).

comparisons(Conditions, Known, Tests) :-
    (   Conditions = [Condition|Rest],
        plain_tests(Condition, [Test]),
        Test = compare(_, _, _),
        all_known(Known, Test)
    ->  Tests = [Test|Others],
        comparisons(Rest, Known, Others)
    ;   Tests = []
    ).

limit_trigger(Program, Rule, Symbols, Trigger0, Trigger) :-
    (   window_tests(Program, Rule, Trigger0, Tests)
    ->  Trigger0 = trigger(Event, Head, []),
        maplist(no_other_change(Rule, Event, Head), [removal|Symbols], Checks),
        Trigger = trigger(Event, Head, [needless_unless(Checks, Tests)])
    ;   Trigger = Trigger0
    ).

%   The trigger's own change has one mark.

no_other_change(Rule, Event, head(_, Pattern, _, _), Cause, if([join(Marks, [], [free])], [fail], [])) :-
    (   ( Event == removal -> Cause == removal ; symbol_of(Pattern, Cause) )
    ->  Marks = [_, _]
    ;   Marks = [_]
    ),
    maplist(mark_head(Rule, Cause), Marks).

                /*******************************
                *           THE MARKS          *
                *******************************/

%   Cause is a symbol or `removal`.

mark_head(Rule, Cause, head(_, Mark, kept, [])) :-
    (   Cause = Name/Arity
    ->  atomic_list_concat(['$unsettled', Rule.number, Name, Arity], '_', Functor),
        Mark =.. [Functor, _]
    ;   atom_concat('$unsettled_', Rule.number, Mark)
    ).

mark(Rule, Cause, Owners) -->
    { mark_head(Rule, Cause, head(_, Mark, _, _)),
      hidden_symbol(Mark, Owners, Symbol-Info),
      findall(none, member(_, Owners), Inspections)
    },
    [Symbol-Info.put(_{inspections:Inspections, wakes_on_either_side:false})].

follow_arrivals(Rule, Symbol) -->
    { mark_head(Rule, Symbol, Head),
      Head = head(MarkId, Mark, _, _),
      arg(1, Mark, Id)
    },
    mark(Rule, Symbol, [Symbol]),
    on(refresh, Rule, Symbol, Id, if([join([Head], [], [])], [], [insert(_, Mark)])),
    on(wake, Rule, Symbol, Id, if([join([Head], [], [])], [remove(MarkId)], [])).

follow_removals(Rule, Symbol) -->
    { mark_head(Rule, removal, Head),
      Head = head(MarkId, Mark, _, _)
    },
    on(removed, Rule, Symbol, _, insert(_, Mark)),
    on(removal, Rule, Symbol, _, if([join([Head], [], [])], [remove(MarkId)], [])).

on(Event, Rule, Name/Arity, Id, Effect) -->
    { functor(Pattern, Name, Arity),
      upkeep_rule(Rule, _{event:Event, heads:[head(Id, Pattern, kept, [])], guard:[], body:[], results:[], effects:[Effect]},
                  Follower)
    },
    [Follower].
