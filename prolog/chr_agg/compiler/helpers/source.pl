:- module(chr_agg_helper_source,
          [ stored_clause/3,            % ?Head, -Matching, -Body
            static_code_is_protected/0
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).

/** <module> Read back the clauses that Prolog has compiled

Prolog moves the first unifications of a body into the head. In SWI-Prolog 9.0.4, clause/2 and
rule/2 then lose track of the variable, unless the body passes it to a predicate:

    same(L, R) :- L = [_|_], R = L.      comes back as      same([_|_], R) :- R = _.

'$clause'/4 also says which variable has which place in the clause's frame. The first places
are those of the arguments.
*/

%!  stored_clause(?Head, -Matching, -Body) is nondet.
%
%   Head is qualified, and its arguments are unbound. Matching is `unify`, or `match` for single sided
%   unification. Body then has the guard and the cut.

stored_clause(Module:Head, Matching, Body) :-
    copy_term(Head, Any),
    rule(Module:Any, Rule, Reference),
    '$clause'(Module:Head, Stored, Reference, Places),
    maplist(name_argument(Head), Places),
    (   ( Rule = (_, _ => _) ; Rule = ?=>(_, _) )
    ->  Matching = match,
        move_to_head(Stored, Head, Body)
    ;   Rule = (_ => _)
    ->  Matching-Body = match-(!, Stored)
    ;   Matching-Body = unify-Stored
    ).

name_argument(Head, Place = Variable) :-
    Position is Place + 1,
    (   compound(Head),
        arg(Position, Head, Argument)
    ->  Variable = Argument
    ;   true
    ).

%   The rule `p(X), X = f(Y) => q(X, Y)` matches as `p(f(Y))` does, but comes back as it was written.

move_to_head(Body0, Head, Body) :-
    (   Body0 = (Variable = Pattern, Rest),
        var(Variable),
        nonvar(Pattern),
        compound(Head),
        arg(_, Head, Argument),
        Argument == Variable
    ->  ( unify_with_occurs_check(Variable, Pattern) -> true ; throw(stays_in_prolog(unusual_goal)) ),
        move_to_head(Rest, Head, Body)
    ;   Body = Body0
    ).

%!  static_code_is_protected is semidet.

static_code_is_protected :-
    (   current_prolog_flag(protect_static_code, true)
    ->  true
    ;   current_prolog_flag(iso, true)
    ).
