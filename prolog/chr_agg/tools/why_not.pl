:- module(chr_agg_why_not,
          [ explain_rule/2              % +Spec, +Focus
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../terms', [symbol_of/2]).
:- use_module('../compiler/report/problems', [near_miss/3]).
:- use_module('../runtime/programs', [observable_program/2]).
:- use_module(additions, [may_add/2]).
:- use_module(evaluate, [candidates/4, is_instance/3]).
:- use_module(obstacles, [near_matches/4]).
:- use_module(words).
:- use_module(written, [written_rule/3, written_symbol/3]).

/** <module> Put the findings of obstacles.pl into words */

most_of_a_kind(3).

%!  explain_rule(+Spec, +Focus) is det.

explain_rule(Spec, Focus) :-
    must_be(nonvar, Spec),
    (   Focus = with(Constraint)
    ->  must_be(callable, Constraint)
    ;   true
    ),
    findall(Rule, ( ground(Spec), named_rule(Spec, Rule) ), Rules),
    (   Rules \== []
    ->  forall(member(Rule, Rules), explain(Rule, Focus))
    ;   ( Spec = Module:Term -> true ; Term = Spec ),
        is_constraint(Module, Term, _)
    ->  explain_absence(Spec, Focus)
    ;   must_be(ground, Spec),
        no_such_rule(Spec)
    ).

is_constraint(Module, Term, Program) :-
    symbol_of(Term, Symbol),
    observable_program(Program, Module),
    written_symbol(Program, Symbol, _).

%   Each rule is explained as far as it would add that constraint: for premium(ann), with C = ann.

explain_absence(Spec, Focus) :-
    ( Spec = Module:Term -> true ; Term = Spec ),
    term_attvars(Term, Own),
    (   is_constraint(Module, Term, Program),
        candidates(Program, Own, Term, Pairs),
        member(_-Stored, Pairs),
        is_instance(Own, Term, Stored)
    ->  name_store_variables(Stored, Named),
        say(0, "~w is in the store. chr_why/1 tells how it came.", [term(Named)])
    ;   copy_term_nat(Module:Term, Wanted),
        findall(Rule, distinct(Rule, ( any_rule(Rule, _, _), may_add(Rule, Wanted) )), Rules),
        (   Rules == []
        ->  name_store_variables(Term, Named),
            say(0, "No rule adds ~w.", [term(Named)])
        ;   forall(member(Rule, Rules), explain(Rule, Focus))
        )
    ).

any_rule(Rule, Name, Location) :-
    observable_program(Program, _),
    written_rule(Program, _, Rule),
    rule_name(Rule.origin, Name, Location).

%   A line stands for the last rule that starts on it or before it.

named_rule(Spec, Rule) :-
    (   Spec = File:Line,
        integer(Line)
    ->  aggregate_all(max(Start), ( any_rule(_, _, Path:Start), is_file(File, Path), Start =< Line ), Last),
        any_rule(Rule, _, Path:Last),
        is_file(File, Path)
    ;   any_rule(Rule, Name, _),
        subsumes_term(Name, Spec)
    ).

is_file(File, Path) :-
    format(atom(Given), "~w", [File]),
    file_name_extension(Bare, _, Path),
    member(Whole, [Path, Bare]),
    (   Whole == Given
    ;   atom_concat(/, Given, Tail),
        sub_atom(Whole, _, _, 0, Tail)
    ;   absolute_file_name(Given, Whole)
    ),
    !.

no_such_rule(Spec) :-
    findall(Name, any_rule(_, Name, _), Names),
    (   near_miss(Spec, Names, Meant)
    ->  format(string(Hint), "did you mean ~q?", [Meant])
    ;   Hint = "give the name of a rule that runs on the engine, File:Line, or a constraint"
    ),
    throw(error(existence_error(chr_rule, Spec), context(_, Hint))).

explain(Rule, Focus) :-
    rule_title(Rule, Title),
    near_matches(Rule, Focus, Findings, IsWhole),
    format("Rule ~w:~n", [Title]),
    (   Findings == [],
        Focus = with(Constraint)
    ->  name_store_variables(Constraint, Named),
        say(1, "No stored ~w matches any of its heads.", [term(Named)])
    ;   list_to_set(Findings, Distinct),
        map_list_to_pairs(kind, Distinct, Pairs),
        sort(1, @>=, Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        pairs_values(Groups, Kinds),
        maplist(print_kind, Kinds)
    ),
    (   IsWhole == true
    ->  true
    ;   say(1, "The search was cut short. chr_why_not/2 narrows it to one constraint.", [])
    ).

kind(finding(Rank, _, Obstacle), Rank-Name-Symbols) :-
    functor(Obstacle, Name, _),
    findall(Symbol, ( Obstacle = missing(Patterns), member(Pattern-_, Patterns), functor(Pattern, Symbol, _) ), Symbols).

print_kind(Findings) :-
    most_of_a_kind(Most),
    length(Shown, Most),
    (   append(Shown, [First|Others], Findings)
    ->  maplist(print_finding, Shown),
        length([First|Others], Count),
        say(1, "... and ~D more like these.", [as_is(Count)])
    ;   maplist(print_finding, Findings)
    ).

print_finding(finding(_, Matched, Obstacle)) :-
    (   Matched == []
    ->  Indent = 1
    ;   say(1, "With ~w:", [terms(Matched)]),
        Indent = 2
    ),
    forall(sentence(Obstacle, Format, Parts), say(Indent, Format, Parts)).

sentence(missing(Patterns), Format, Parts) :-
    member(Pattern-Hint, Patterns),
    missing(Hint, Pattern, Format, Parts).
sentence(aggregate(Term, undefined(Why), _), Format, [term(Term)|Parts]) :-
    undefined(Why, Format, Parts).
sentence(aggregate(Term, value(Results), Matches), Format, [term(Term)|Parts]) :-
    (   Matches == []
    ->  Format-Parts = "~w does not hold: nothing matches its goal."-[]
    ;   written_form(Term, value)
    ->  Format-Parts = "~w does not hold: its value is ~w."-[terms(Results)]
    ;   Matches = [First|_],
        Format-Parts = "~w does not hold, because of ~w."-[terms(First)]
    ).
sentence(guard(Goal, []), "The guard ~w fails.", [term(Goal)]).
sentence(guard(Goal, [First|Others]), "The guard ~w fails, with ~w.", [term(Goal), bindings([First|Others])]).
sentence(raised(Goal, Error), "~w raises an error: ~w.", [term(Goal), error(Error)]).
sentence(blocked(Negated, Terms), "The negated head ~w is blocked by ~w.", [term(Negated), terms(Terms)]).
sentence(no_event(Head), "It waits for the event ~w, which gives it variables.", [term(Head)]).
sentence(fired, "It has fired for these already, and its history keeps it from firing again.", []).
sentence(calculation(Goal, []), "In the body, ~w fails.", [term(Goal)]).
sentence(calculation(Goal, [First|Others]), "In the body, ~w fails, with ~w.", [term(Goal), bindings([First|Others])]).
sentence(unready(Goal), "It waits for a binding that ~w needs.", [term(Goal)]).
sentence(not_ground(Term), "It waits until ~w is ground.", [term(Term)]).
sentence(derives(Terms, now), "Nothing stops it: it derives ~w.", [terms(Terms)]).
sentence(derives(Terms, later), "It will derive ~w at the end of the outermost step.", [terms(Terms)]).
sentence(waits(Priority, itself), "It applies with priority ~w, and is next when ordinary rules and definitions are done.",
         [term(Priority)]).
sentence(waits(Priority, first(Least, _, Title, Terms)), "It applies with priority ~w, but rule ~w goes first, with priority ~w for ~w.",
         [term(Priority), as_is(Title), term(Least), terms(Terms)]).
sentence(untried([]), "It applies now. It keeps no history, or a guard gave another answer when it was last tried.", []).
sentence(untried(Causes), Format, Parts) :-
    member(Cause, Causes),
    untried(Cause, Format, Parts).

missing(none, Pattern, "There is no ~w.", [term(Pattern)]).
missing(derived, Pattern, "There is no ~w. It is derived: ask chr_why_not/1 about it.", [term(Pattern)]).
missing(taken(_), Pattern, "There is no other ~w, and one constraint cannot match two heads.", [term(Pattern)]).
missing(unbound(Term), Pattern, "There is no ~w. ~w unifies with it, but a head binds no variable of the store.",
        [term(Pattern), term(Term)]).

undefined(empty, "~w is undefined: nothing matches its goal.", []).
undefined(unbound(match(Pairs, _, _, _)), "~w is undefined: the element of ~w is unbound.", [terms(Terms)]) :-
    pairs_values(Pairs, Terms).
undefined(parameter, "~w is undefined: its first argument is unbound.", []).
undefined(callback, "~w is undefined: one of its callbacks fails.", []).

untried(atomic, "It applies, but an atomic scope is open.", []).
untried(newest(Term), "It applies, but ~w came last, and its head is passive.", [term(Term)]).
untried(passive(Term), "It applies, but ~w is passive: a change there does not retry the rule.", [term(Term)]).

say(Indent, Format, Parts) :-
    maplist(text, Parts, Texts),
    tab(2 * Indent),
    format(Format, Texts),
    nl.

text(as_is(Text), Text).
text(term(Term), Text) :-
    term_text(Term, Text).
text(terms(Terms), Text) :-
    terms_text(Terms, Text).
text(bindings(Bindings), Text) :-
    maplist(binding_text, Bindings, Texts),
    atomic_list_concat(Texts, ', ', Text).
text(error(error(Formal, _)), Text) :-
    term_text(Formal, Text).

binding_text(Name = Value, Text) :-
    term_text(Value, Shown),
    format(string(Text), "~w = ~w", [Name, Shown]).
