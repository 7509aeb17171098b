:- module(helper_programs,
          [ helper_case/3               % +Family, +Seed, -Case
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../../prolog/chr_agg/operators').
:- use_module('../../prolog/chr_agg/terms', [conjunction/2]).
:- use_module(choices).

/** <module> Seeded random programs whose work is done by Prolog helpers

A case is as in generator.pl. It has three levels, and each calls only deeper ones. Level 1 has

  | c1(A, B)       | A constraint, whose guards and bodies call helpers |
  | h1(A, B, Fuel) | A helper for bodies |
  | t1(A, B, Fuel) | One for guards too: it calls no constraint, and logs nothing |
  | g1(A, Fuel)//  | A grammar rule of the same kind |

Fuel bounds the recursion. Logging is a request to Prolog, so most goals leave their trace in the store instead,
as note/1. Any error ends a query. The families:

  - helpers
    Variables are plain, frozen or watched, and nothing is copied with its attributes.
  - helpers_beyond
    That is done too, lambdas have variables of their clause, and c1/2 may stay in the store. library(chr) differs
    there: it copies constraints, may compile the lambda, and wakes c1/2 before it fails a guard's binding.

A _scope_ is a dict: the `family`, the `level`, whether goals must be `pure`, the `depth` to which they may
nest, whether they may `cut`, and the `fuel` of the clause or `none`.
*/

levels(3).

helper_case(Family, Seed, case(Constraints, Clauses, Queries)) :-
    memberchk(Family, [helpers, helpers_beyond]),
    set_random(seed(Seed)),
    Scope = scope{family:Family, level:0, pure:false, depth:2, cut:true, fuel:none},
    levels(Last),
    numlist(1, Last, Levels),
    findall(Name/2, ( between(0, Last, Level), name_at(c, Level, Name) ), Own),
    Constraints = [note/1, watch/2|Own],
    random_member(Optimise, [true, false]),
    phrase(( [(:- set_prolog_flag(optimise, Optimise))], fixed_part, entry_rules(Scope), foldl(level(Scope), Levels) ), Clauses),
    numlist(1, 6, Numbers),
    maplist(query, Numbers, Queries).

name_at(Letter, Level, Name) :-
    atom_concat(Letter, Level, Name).

fixed_part -->
    [ (:- dynamic((fact/1, elsewhere/1))), (:- style_check(-var_branches)), (:- style_check(-discontiguous)),
      fact(0), fact(a), fact(f(_)),
      (elsewhere(Goal) :- call(Goal)),
      (as_list(Term, List) :- ( is_list(Term) -> List = Term ; compound(Term) -> Term =.. [_|List] ; List = [Term, 1] )),
      (as_number(Term, Number) :- ( integer(Term) -> Number is Term mod 4 ; Number = 2 )),
      (watch(0, X) <=> nonvar(X) | note(woken(X))),
      (watch(1, X) <=> nonvar(X) | X \== 1, note(allowed(X))),
      (watch(2, X) <=> nonvar(X) | member(Y, [first, second]), note(Y))
    ].

entry_rules(Scope) -->
    { numlist(1, 6, Numbers) },
    foldl(entry_rule(Scope), Numbers).

entry_rule(Scope, Number) -->
    { term_variables(A-B-C, Known0),
      goal_of(call, Scope, Call, Known0, Known),
      goals(1, 3, Scope, Body, Known, Shown)
    },
    [(c0(Number, v(A, B, C)) <=> Call, Body, note(Shown))].

level(Outer, Level) -->
    { Scope = Outer.put(level, Level), Pure = Scope.put(pure, true) },
    some(1, 3, rule(Scope)),
    helper(h, Scope),
    helper(t, Pure),
    some(1, 3, grammar_rule(Pure)).

some(Low, High, Goal) -->
    { several(Low, High, Goal, Items) },
    foldl(item, Items).

item(Item) -->
    [Item].

                /*******************************
                *        RULES AND CLAUSES     *
                *******************************/

rule(Scope, Rule) :-
    name_at(c, Scope.level, Name),
    Head =.. [Name, A, B],
    helper_call(t, Scope.level, [A, B], Test),
    term_variables(A-B-Test, Known0),
    goals(0, 1, Scope.put(_{pure:true, cut:false}), More, Known0, Known),
    goals(1, 2, Scope, Body, Known, _),
    pick([3-(Test, More), 1-(\+ Test), 1-true], Guard),
    (   Scope.family == helpers_beyond, maybe(0.3)
    ->  Rule = (Head ==> Guard | Body)
    ;   Rule = (Head <=> Guard | Body)
    ).

helper(Letter, Scope) -->
    { name_at(Letter, Scope.level, Name), pick([5-(:-), 1-(=>)], Neck) },
    some(1, 3, helper_clause(Name, Neck, Scope)),
    (   { maybe(0.85) }
    ->  { Head =.. [Name, _, _, _], Last =.. [Neck, Head, true] },
        [Last]
    ;   []
    ),
    (   { Letter == h, Scope.family == helpers }
    ->  { name_at(c, Scope.level, Constraint), Any =.. [Constraint, A, B] },
        [(Any <=> note(left(A, B)))]
    ;   []
    ).

helper_clause(Name, Neck, Outer, Clause) :-
    length(Pool, 5),
    several(2, 2, term(Pool), [A, B]),
    Head =.. [Name, A, B, Fuel],
    term_variables(A-B, Known0),
    Scope = Outer.put(fuel, Name-Fuel),
    goals(0, 1, Scope.put(cut, false), Guard, Known0, Known),
    goals(1, 3, Scope, Body, Known, _),
    (   Neck == (=>)
    ->  Clause = (Head, Guard => Body)
    ;   pick([2-(Guard, Body), 1-(Guard, !, Body)], Whole),
        Clause = (Head :- Whole)
    ).

grammar_rule(Scope, (Head --> Body)) :-
    name_at(g, Scope.level, Name),
    term([X, Y], A),
    Head =.. [Name, A, Fuel],
    Again =.. [Name, Y, Less],
    several(0, 3, grammar_part(Scope, [X, Y], ({Fuel > 0, Less is Fuel - 1}, Again)), Parts),
    conjunction([[]|Parts], Body).

grammar_part(Scope, Known, Again, Part) :-
    term(Known, Term),
    goal(Scope.put(depth, 0), Goal, Known, _),
    pick([5-[Term], 2-Again, 2-{Goal}, 1-(!), 1-(\+ [Term]), 1-([Term] -> [] ; [_]), 1-([] ; [Term])], Part).

%   SWI-Prolog 9.0.4 may pass two variables for the X of `( ..., X ... ; ... ), p(X, X)` in an optimised last call.

query(Number, Variables-catch(Query, error(Formal, _), log(Formal))) :-
    length(Variables, 3),
    maplist(attribute(Variables), Variables, Before),
    several(3, 3, term(Variables), [A, B, C]),
    several(0, 2, late_binding(Variables), After),
    append(Before, [c0(Number, v(A, B, C))|After], Goals),
    conjunction([set_prolog_flag(last_call_optimisation, false)|Goals], Query).

attribute(Variables, X, Goal) :-
    random_member(Y, Variables),
    random_between(0, 2, Kind),
    pick([6-true, 4-watch(Kind, X), 1-freeze(X, note(thawed(X))), 1-freeze(X, ( X \== 0 ; X \== a )), 1-ignore(dif(X, f(Y)))], Goal).

late_binding(Variables, ignore(X = Term)) :-
    random_member(X, Variables),
    term(Variables, Term).

                /*******************************
                *             TERMS            *
                *******************************/

constant(Constant) :-
    pick([8-0, 8-1, 4-2, 6-a, 4-[], 2-b, 1-1.0, 1-"s", 1-100000000000000000000], Constant).

term(Known, Term) :-
    pick([24-variable, 6-constant, 2-f(_), 2-(_-_), 1-[_|_], 2-[_, _], 1-[_, _, _]], Kind),
    (   Kind == variable, Known \== []
    ->  random_member(Term, Known)
    ;   compound(Kind)
    ->  Term = Kind,
        term_variables(Term, Holes),
        maplist(term(Known), Holes)
    ;   constant(Term)
    ).

                /*******************************
                *             GOALS            *
                *******************************/

%   The last two arguments are the variables that are known before and after.

goals(Low, High, Scope, Conjunction, Known0, Known) :-
    random_between(Low, High, Count),
    length(Goals, Count),
    foldl(goal(Scope), Goals, Known0, Known),
    conjunction(Goals, Conjunction).

goal(Scope, Goal, Known0, Known) :-
    findall(Weight-Kind, kind(Scope, Weight, Kind), Kinds),
    pick(Kinds, Chosen),
    goal_of(Chosen, Scope, Goal, Known0, Known).

goal_of(Kind, Scope, Goal, Known0, Known) :-
    once(new_goal(Kind, Scope, Known0, Goal)),
    outputs(Kind, Goal, New),
    term_variables(Known0-New, Known).

outputs(Kind, Goal, Variables) :-
    (   Kind == lambda
    ->  Goal = (_, Mapping),
        arg(3, Mapping, Variables)
    ;   Kind == recursion
    ->  Variables = []
    ;   Variables = Goal
    ).

kind(_, 8, unification).
kind(_, 4, test).
kind(_, 8, built_in).
kind(_, 6, library).
kind(_, 2, lambda).
kind(_, 1, in_prolog).
kind(Scope, 3, cut) :- Scope.cut == true.
kind(Scope, 4, recursion) :- Scope.fuel \== none.
kind(Scope, 12, control) :- Scope.depth > 0.
kind(Scope, 3, collection) :- Scope.depth > 0.
kind(Scope, 20, call) :- levels(Last), Scope.level < Last.
kind(Scope, 8, effect) :- Scope.pure == false.

new_goal(unification, _, Known, Goal) :-
    term(Known, A),
    term([_|Known], B),
    pick([4-(A = B), 2-(A = B -> true ; true), 1-(A = B ; true), 1-(A \= B)], Goal).
new_goal(test, _, Known, Goal) :-
    several(2, 2, term(Known), [A, B]),
    random_member(Goal, [ A \== B, \+ A == B, nonvar(A), \+ atom(A), \+ compound(A), \+ is_list(A), \+ callable(A),
                          \+ ground(A), var(A), ( ground(A-B) -> A @=< B ; true )
                        ]).
new_goal(built_in, Scope, Known, Goal) :-
    from_table(built_in(Scope), Known, Goal).
new_goal(library, _, Known, Goal) :-
    from_table(library, Known, Goal).
new_goal(lambda, Scope, Known, (as_list(A, List), Goal)) :-
    several(2, 2, term(Known), [A, B]),
    term_variables(B, Variables),
    (   Scope.family == helpers_beyond, maybe
    ->  Front = [X, Y]
    ;   conjunction([_|Variables], Free),
        Front = {Free}/[X, Y]
    ),
    goal(Scope.put(_{depth:0, fuel:none, cut:false}), Body, [X, Y|Variables], _),
    random_member(Goal, [maplist(Front>>Body, List, _), convlist(Front>>Body, List, _)]).
new_goal(in_prolog, _, Known, Goal) :-
    term([_|Known], A),
    pick([3-fact(A), 2-nb_current(no_such_key, A), 1-(A == 2 -> throw(ball(A)) ; true)], Plain),
    ( Plain = nb_current(_, _) -> Goal = (\+ Plain) ; Goal = Plain ).
new_goal(cut, _, _, !).
new_goal(recursion, Scope, Known, ( Fuel > 0 -> Less is Fuel - 1, Call ; true )) :-
    Name-Fuel = Scope.fuel,
    several(2, 2, term([_|Known]), [A, B]),
    Call =.. [Name, A, B, Less].
new_goal(control, Outer, Known, Goal) :-
    deeper(Outer, Scope),
    goals(1, 2, Scope.put(cut, false), If, Known, Tested),
    goals(1, 2, Scope, Then, Tested, _),
    goals(0, 1, Scope, Else, Known, _),
    goals(1, 3, Scope, Any, Known, _),
    pick([ 8-(If -> Then ; Else), 6-(Any ; Else), 1-(If *-> Then ; Else), 1-(If -> Then), 1-(\+ Any), 2-(\+ \+ Any),
           2-once(Any), 2-ignore(Any), 1-call(Any), 1-(Any, fail ; Else), 1-(Any -> Else ; true), 1-forall(If, Then),
           1-not(Any), 1-catch(Any, _, Else), 1-elsewhere(Any), 1-(Term = Any, Term)
         ],
         Goal).
new_goal(collection, Outer, Known, Goal) :-
    deeper(Outer, Scope),
    goals(1, 2, Scope, Search, Known, Found),
    term(Found, Template),
    (   may_copy(Scope)
    ->  Goal = findall(Template, Search, _)
    ;   Goal = findall(Copy, ( Search, copy_term_nat(Template, Copy) ), _)
    ).
new_goal(call, Scope, Known, Goal) :-
    levels(Last),
    First is Scope.level + 1,
    pick([3-First, 1-Last], Level),
    ( Scope.pure == true -> pick([4-t, 1-g], Letter) ; pick([5-h, 4-c, 1-t, 1-g], Letter) ),
    helper_call(Letter, Level, Known, Goal).
new_goal(effect, _, Known, Goal) :-
    term(Known, A),
    random_between(0, 2, Kind),
    pick([6-note(A), 2-watch(Kind, A), 1-log(A)], Goal).

deeper(Outer, Scope) :-
    Depth is Outer.depth - 1,
    Scope = Outer.put(depth, Depth).

may_copy(Scope) :-
    Scope.family == helpers_beyond.

helper_call(Letter, Level, Known, Goal) :-
    name_at(Letter, Level, Name),
    term(Known, A),
    ( maybe -> term(Known, B) ; true ),
    random_between(0, 2, Fuel),
    (   Letter == g
    ->  Rule =.. [Name, B, Fuel],
        pick([3-phrase(Rule, List, _), 1-phrase(Rule, List)], Parse),
        Goal = (as_list(A, List), Parse)
    ;   ( Letter == c -> Rest = [B] ; Rest = [B, Fuel] ),
        Direct =.. [Name, A|Rest],
        Front =.. [Name, A],
        Written =.. [call, Front|Rest],
        Unknown =.. [call, Closure|Rest],
        pick([8-Direct, 1-Written, 1-(Closure = Front, Unknown)], Goal)
    ).

%   In a row of a table, any(X) is any term, out(X) mostly a new variable, and
%   list(X) and number(X) are made from any term when the goal runs.

from_table(Table, Known, Goal) :-
    findall(Needs-Row, call(Table, Needs, Row), Rows),
    random_member(Needs-Row, Rows),
    foldl(provide(Known), Needs, Goals, [Row]),
    conjunction(Goals, Goal).

provide(Known, any(X)) --> { term(Known, X) }.
provide(Known, out(X)) --> { maybe(0.25) -> term(Known, X) ; true }.
provide(Known, list(X)) --> { term(Known, Term) }, [as_list(Term, X)].
provide(Known, number(X)) --> { term(Known, Term) }, [as_number(Term, X)].

built_in(_, [any(T), out(N), out(A)], ( nonvar(T) -> functor(T, N, A) ; functor(T, f, 2) )).
built_in(_, [number(A), out(T)], functor(T, f, A)).
built_in(_, [any(T), out(I), out(A)], ( compound(T) -> arg(I, T, A) ; true )).
built_in(_, [number(I), any(X), any(Y), out(A)], arg(I, f(X, Y, 0), A)).
built_in(_, [any(T), out(L)], ( nonvar(T) -> T =.. L ; true )).
built_in(_, [list(L), out(T)], T =.. [f|L]).
built_in(_, [any(A), any(B)], ( ground(A-B) -> compare(_, A, B) ; true )).
built_in(_, [any(T), out(C)], copy_term_nat(T, C)).
built_in(Scope, [any(T), out(C)], copy_term(T, C)) :- may_copy(Scope).
built_in(_, [any(A), any(B)], term_variables(A-B, _)).
built_in(_, [list(L), out(N)], length(L, N)).
built_in(_, [number(N), out(L)], length(L, N)).
built_in(_, [any(X), list(L)], memberchk(X, L)).
built_in(_, [any(X), any(L)], ( acyclic_term(L) -> memberchk(X, L) ; true )).
built_in(_, [list(L), out(S)], ( ground(L) -> msort(L, S) ; true )).
built_in(_, [list(L), out(S)], ( ground(L) -> sort(L, S) ; true )).
built_in(_, [number(I), number(J), any(X), any(Y), out(S)], sort(1, @>=, [I-X, J-Y, 1-a], S)).
built_in(_, [number(I), number(J), any(X), any(Y), out(S)], keysort([I-X, J-Y, 1-a], S)).
built_in(_, [number(N), out(X)], between(1, N, X)).
built_in(_, [number(N), out(X)], succ(N, X)).
built_in(_, [number(N), out(X)], succ(X, N)).
built_in(_, [number(A), number(B), out(X)], plus(A, B, X)).
built_in(_, [number(A), number(B), out(X)], X is A * B - 1).
built_in(_, [number(A), number(B), out(X)], X is 6 / (A + B)).
built_in(_, [number(A), number(B)], A =< B).
built_in(_, [any(T)], ( nonvar(T) -> must_be(atomic, T) ; true )).
built_in(_, [any(A), any(B)], ( copy_term_nat(A-B, C-D), C \=@= D )).
built_in(_, [any(A), any(B)], ( ?=(A, B) -> true ; A = B )).
built_in(_, [number(N), out(X)], atom_length(N, X)).
built_in(_, [number(N), out(X)], ( atom_string(N, S), string_chars(S, X) )).
built_in(_, [any(T), out(X)], ( atom(T) -> upcase_atom(T, X) ; true )).
built_in(_, [number(N), out(X)], atom_concat(a, N, X)).
built_in(_, [out(X), out(Y)], atom_concat(X, Y, ab)).
built_in(_, [number(N), out(X)], atom_codes(N, X)).
built_in(_, [number(N), out(X)], atomic_list_concat([a, N], -, X)).
built_in(_, [number(N), out(X)], string_concat(N, s, X)).

library([out(X), list(L)], member(X, L)).
library([any(X), any(A), any(B)], member(X, [A, B, 0])).
library([list(L), any(B), out(C)], append(L, B, C)).
library([out(A), out(B), list(L)], append(A, B, L)).
library([out(X), list(L), out(R)], select(X, L, R)).
library([list(L), out(S)], ( ground(L) -> predsort(compare, L, S) ; true )).
library([list(L), out(R)], reverse(L, R)).
library([list(L), out(X)], nth1(_, L, X)).
library([number(I), list(L), out(X)], nth0(I, L, X)).
library([list(L), out(X)], last(L, X)).
library([list(A), list(B), out(C)], subtract(A, B, C)).
library([list(L), any(X), out(R)], exclude(==(X), L, R)).
library([list(L), any(X)], maplist(=(X), L)).
library([list(L), out(A), out(B)], partition(var, L, A, B)).
library([list(L), out(P)], pairs_keys_values(P, L, L)).
library([number(N), out(S)], ( numlist(0, N, L), sum_list(L, S) )).
library([number(I), number(J), any(X), out(Y)],
        ( list_to_assoc([1-a, 2-b], Old), put_assoc(I, Old, X, New), get_assoc(J, New, Y) )).
library([number(I), number(J), out(S)], ( list_to_ord_set([I, J], Set), ord_union(Set, [1, 2], S) )).
