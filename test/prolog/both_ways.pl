:- module(both_ways,
          [ in_engine/1,                % :Goal
            outcome/2,                  % :Goal, -Outcome
            difference/3,               % ?Way, :Goal, -Difference
            crossings/2                 % :Goal, -Count
          ]).
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/runtime/driver), [state/1]).
:- use_module(library(chr_agg/runtime/foreign), [engine_goal_counts/3, engine_note_load/0]).
:- use_module(library(chr_agg/runtime/programs), [program/4]).

/** <module> Run a goal in the engine and in Prolog

Nothing that these tests load may call setarg/3, or all goals would stay in Prolog.
*/

:- meta_predicate in_engine(0), outcome(0, -), difference(?, 0, -), crossings(0, -).

:- chr_constraint body/1, body_on_copy/2, guard_on_copy/2.

%   A copy is made of the engine's own terms and variables.

body(Goal) <=> call(Goal).
body_on_copy(Goal, Result) <=> copy_term(Goal, Copy), call(Copy), Result = Copy.
guard_on_copy(Goal, Result) <=> copy_term(Goal, Copy), call(Copy) | Result = Copy.
guard_on_copy(_, _) <=> fail.

in_engine(Goal) :-
    body(Goal).

%   The first answers, and then the exception if there is one.

outcome(Goal, Outcome) :-
    outcome(Goal, Goal, Outcome).

outcome(Goal, Template, Outcome) :-
    findall(Event, limit(12, event(Goal, Template, Event)), Outcome).

event(Goal, Template, Event) :-
    catch(( Goal, Found = Template ), Ball, thrown(Ball, Found)),
    copy_term(Found, Plain, Attributes),
    Event = Plain-Attributes.

%   These errors name the clause that was running, which Prolog does not know for a helper.

thrown(Ball, thrown(Shown)) :-
    (   Ball = error(Formal, context(Where, _)),
        (   memberchk(Formal, [type_error(callable, _), existence_error(procedure, _), occurs_check(_, _)])
        ;   Formal == instantiation_error,
            \+ ( Where = system:Name/_, \+ memberchk(Name, [call, '<meta-call>', once, \+]) )
        )
    ->  Shown = Formal
    ;   Ball = error(Formal, context(Where, Comment))
    ->  own_comment(Comment, Own),
        Shown = error(Formal, context(Where, Own))
    ;   Ball = error(Formal, Unknown),
        var(Unknown)
    ->  Shown = error(Formal, context(_, _))
    ;   Shown = Ball
    ).

own_comment(Comment, Own) :-
    (   atom(Comment),
        sub_atom(Comment, Before, _, _, 'in CHR rule ')
    ->  ( Before == 0 -> true ; Length is Before - 2, sub_atom(Comment, 0, Length, _, Own) )
    ;   Own = Comment
    ).

%!  difference(?Way, :Goal, -Difference) is nondet.
%
%   Goal does something else in the engine than in Prolog, or the engine has not run it.

difference(Way, Goal, difference(Way, Goal, Expected, Found)) :-
    way(Way, Goal, Template, InProlog, InEngine),
    outcome(InProlog, Template, Expected),
    % A goal that has often crossed would be left to Prolog.
    engine_note_load,
    counts(counts(Before, _)),
    outcome(InEngine, Template, Outcome),
    counts(counts(After, _)),
    ( After > Before -> Found = Outcome ; Found = not_run ),
    Expected \=@= Found.

way(body, Goal, Goal, Goal, body(Goal)).
way(body_on_copy, Goal, Copy, ( copy_term(Goal, Copy), Copy ), body_on_copy(Goal, Copy)).
way(guard_on_copy, Goal, Copy, ( copy_term(Goal, Copy), any_error(Copy) ), any_error(guard_on_copy(Goal, Copy))).

%   A guard's variables have attributes, and Prolog has another error for a list that ends in one of those.

any_error(Goal) :-
    catch(Goal, error(_, _), throw(error)),
    !.

%!  crossings(:Goal, -Count) is semidet.
%
%   How often the engine asks for Prolog, until the first answer.

crossings(Goal, Count) :-
    engine_note_load,
    counts(counts(_, Before)),
    once(body(Goal)),
    counts(counts(_, After)),
    Count is After - Before.

counts(Counts) :-
    state(State),
    once(program(Program, both_ways, _, _)),
    ( engine_goal_counts(State, Program, Goals) -> true ; Goals = [] ),
    aggregate_all(counts(sum(Runs), sum(Crossings)), member(goal(_, _, counts(Runs, Crossings, _)), Goals), Counts).
