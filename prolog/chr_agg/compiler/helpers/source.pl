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
    (   Rule = (Front => _)
    ->  Matching = match,
        ( Front = (_, _) -> Body = Stored ; Body = (!, Stored) )
    ;   ( Rule = ?=>(_, _) -> Matching = match ; Matching = unify ),
        Body = Stored
    ).

name_argument(Head, Place = Variable) :-
    Position is Place + 1,
    (   compound(Head),
        arg(Position, Head, Argument)
    ->  Variable = Argument
    ;   true
    ).

%!  static_code_is_protected is semidet.

static_code_is_protected :-
    (   current_prolog_flag(protect_static_code, true)
    ->  true
    ;   current_prolog_flag(iso, true)
    ).
