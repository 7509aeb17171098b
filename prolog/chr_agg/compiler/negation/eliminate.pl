:- module(chr_agg_eliminate,
          [ eliminate_negation/2        % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, nth1/3, nth1/4]).
:- use_module('../../terms').
:- use_module('../core/builtins', [is_monotone/1]).
:- use_module('../core/rules').
:- use_module('../read/declarations', [hidden_symbol/3]).
:- use_module('../read/heads', [has_note/2, is_removed/1]).

/** <module> T_n: eliminate negated heads (section 5.3 of the negation report)

A negated head becomes a join that must fail, which stops at its first
witness. Each of its constraints retries the rule on the event `removal`,
and on `woken` if a binding could falsify the negated guard.

A retry is for the matches that agree with the constraint. Where only the
other constraints of a negated conjunction say which those are, they may be
gone by then. So a rule on the event `leaving` finds the matches beforehand,
and notes each in a hidden constraint:

    '$blocked_N'(LeavingId, Id1, ..., IdK)
*/

%!  eliminate_negation(+Program0:dict, -Program:dict) is det.

eliminate_negation(Program0, Program) :-
    foldl(eliminate(Program0.options.negation_triggers), Program0.rules, Parts, []),
    partition(is_dict, Parts, Rules, Hidden),
    append(Program0.symbols, Hidden, Symbols),
    Program = Program0.put(_{rules:Rules, symbols:Symbols}).

%   Gives rules and hidden symbols.

eliminate(Setting, Rule0) -->
    { _{conditions:Conditions0, absences:Absences0} :< Rule0,
      % A rule whose event head gives variables has no other trigger.
      ( Rule0.given == [] -> Heads = Rule0.heads ; Heads = [] ),
      findall(Place-Index, ( Heads \== [], active_conjunct(Rule0, Place, Index) ), Conjuncts),
      partition(is_indirect(Setting, Rule0), Conjuncts, Indirect, Direct),
      foldl(removal_trigger(Setting, Rule0), Direct, Triggers, Triggers1),
      foldl(binding_trigger(Setting, Rule0), Conjuncts, Triggers1, Triggers2),
      foldl(passive_head_trigger(Rule0), Heads, Triggers2, Triggers3),
      foldl(indirect_trigger(Rule0), Indirect, Triggers3, []),
      add_triggers(Triggers, Rule0, Rule1),
      maplist(absence_test, Conditions0, Conditions),
      maplist(absence_test, Absences0, Absences),
      Rule = Rule1.put(_{conditions:Conditions, absences:Absences})
    },
    [Rule],
    (   { Indirect == [] }
    ->  []
    ;   blocked_symbol(Rule0),
        foldl(indirect_rules(Rule0), Indirect)
    ).

absence_test(Condition0, Condition) :-
    (   Condition0 = negated(Heads, Guard, Apart)
    ->  Condition = if([join(Heads, Apart, [free]), test(Guard)], [fail], [])
    ;   Condition0 = if(Test0, Then, Else)
    ->  maplist(absence_test, Test0, Test),
        Condition = if(Test, Then, Else)
    ;   Condition = Condition0
    ).

conjunct(Rule, Place-Index, Head, Others, Guard) :-
    nth1(Place, Rule.absences, negated(Heads, Guard, _)),
    nth1(Index, Heads, Head, Others).

active_conjunct(Rule, Place, Index) :-
    conjunct(Rule, Place-Index, Head, _, _),
    \+ has_note(passive, Head),
    arg(2, Head, Term),
    symbol_of(Term, Symbol),
    \+ memberchk(passive(Symbol), Rule.flags).

is_indirect(matching, Rule, Conjunct) :-
    conjunct(Rule, Conjunct, Head, Others, _),
    term_variables(Rule.heads, Known),
    split_variables(Known, Others, Shared, _),
    term_variables(Head, Own),
    \+ all_known(Own, Shared).

%   Under `rule`, any constraint of the symbol retries all matches.

pattern(matching, Rule, head(_, Term, _, _), Guard0, head(_, Pattern, kept, []), Guard) :-
    shared_variables(Rule, Shared),
    copy_sharing(Shared, Term-Guard0, Pattern-Guard).
pattern(rule, _, head(_, Term, _, _), _, head(_, Pattern, kept, []), true) :-
    functor(Term, Name, Arity),
    functor(Pattern, Name, Arity).

%   A constraint for which the negated guard is false has blocked nothing.

removal_trigger(Setting, Rule, Conjunct) -->
    { conjunct(Rule, Conjunct, Head, _, Guard0),
      pattern(Setting, Rule, Head, Guard0, Pattern, Guard),
      term_variables(Rule.heads-Pattern, Known)
    },
    (   { Guard \== true, all_known(Known, Guard) }
    ->  [trigger(removal, Pattern, [maybe(Guard)])]
    ;   [trigger(removal, Pattern, [])]
    ).

binding_trigger(Setting, Rule, Conjunct) -->
    { conjunct(Rule, Conjunct, Head, _, Guard) },
    (   { Setting == matching, is_monotone(Guard) }
    ->  []
    ;   { pattern(Setting, Rule, Head, true, Pattern, _) },
        [trigger(woken, Pattern, [])]
    ).

%   Other positive heads are woken for their own variables.

passive_head_trigger(Rule, Head) -->
    (   { has_note(passive, Head),
          term_variables(Head, Variables),
          active_conjunct(Rule, Place, Index),
          conjunct(Rule, Place-Index, _, _, Guard),
          \+ is_monotone(Guard),
          split_variables(Variables, Guard, [_|_], _)
        }
    ->  { arg(2, Head, Term) },
        [trigger(woken, head(_, Term, kept, []), [])]
    ;   []
    ).

                /*******************************
                *     NEGATED CONJUNCTIONS     *
                *******************************/

%   The heads are in the order of their join, by which the entries are sorted.

blocked(Rule, Leaving, Blocked, Heads) :-
    partition(is_removed, Rule.heads, Removed, Kept),
    append(Removed, Kept, Heads),
    maplist(arg(1), Heads, Ids),
    atom_concat('$blocked_', Rule.number, Name),
    Blocked =.. [Name, Leaving|Ids].

blocked_symbol(Rule) -->
    { blocked(Rule, _, Blocked, Heads),
      maplist(arg(2), Heads, Terms),
      maplist(symbol_of, Terms, Owners),
      hidden_symbol(Blocked, [none|Owners], Symbol)
    },
    [Symbol].

any_of_symbol(Rule, Conjunct, Pattern) :-
    conjunct(Rule, Conjunct, Head, _, _),
    pattern(rule, Rule, Head, _, Pattern, _).

indirect_trigger(Rule, Conjunct) -->
    { any_of_symbol(Rule, Conjunct, Pattern),
      arg(1, Pattern, Leaving),
      blocked(Rule, Leaving, Blocked, _)
    },
    [trigger(removal, Pattern, [sorted(head(_, Blocked, kept, []))])].

indirect_rules(Rule, Conjunct) -->
    { conjunct(Rule, Conjunct, head(Leaving, Term, _, _), Others, _),
      blocked(Rule, Leaving, Blocked, Heads),
      append(Others, Heads, Partners0),
      maplist(as_partner, Partners0, Partners),
      upkeep_rule(Rule, _{event:leaving, heads:[head(Leaving, Term, kept, [])|Partners], results:[],
                          effects:[insert(_, Blocked)]},
                  Finder),
      any_of_symbol(Rule, Conjunct, Pattern),
      arg(1, Pattern, Leaving),
      upkeep_rule(Rule, _{event:removal, heads:[head(_, Blocked, removed, [passive])], results:[],
                          triggers:[trigger(removal, Pattern, [])]},
                  Cleaner)
    },
    [Finder, Cleaner].

as_partner(head(Id, Term, _, _), head(Id, Term, kept, [passive])).
