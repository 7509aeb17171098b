:- module(chr_agg_parts,
          [ definition_parts//2         % +Symbols, +Rule
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, select/3]).
:- use_module('../../terms').
:- use_module(model, [head_in_model/3, in_model/3, node_term/3]).
:- use_module(tasks, [hidden_term/3]).

/** <module> Split a definition into parts that conclude one node each

A _part_ is a dict:

  - rule, name
    The definition, and words that name the part's hidden constraints.
  - heads, causes
    Those of the definition, with nodes for derived constraints.
  - tests, owner
    Conditions that hold if a match derives something. An error in them is raised if `owner` is
    bound to `[]`. If it is bound to a constraint that is gone, they fail.
  - conclusion
    The pattern of its node, whose arguments the tests bind.

A head with arguments that nobody reads is matched once for each _key_, the values of its other variables. So

    sale(_, Shop, _), sum(V, sale(_, Shop, V), T) ==> turnover(Shop, T).

has two parts, and a new sale costs the same however many its shop has:

    sale(_, Shop, _) ==> key(Shop).
    key(Shop), sum(V, sale(_, Shop, V), T) ==> turnover(Shop, T).

The node of such a _projection_ is never published, and need not be ground. When one of its variables is bound,
so is one in each of its supports, which then go and come anew.
*/

%!  definition_parts(+Symbols:list(pair), +Rule:dict)// is det.

definition_parts(Symbols, Rule) -->
    { maplist(head_in_model(Symbols), Rule.heads, Whole),
      maplist(cause_in_model(Symbols), Rule.causes, Causes),
      maplist(absence_heads(Symbols), Rule.absences, Negated),
      Read = t(Rule.conditions, Rule.guard, Negated, Rule.calculations, Rule.conclusions, Causes)
    },
    projections(Rule.heads, Whole, 1, Rule, Negated-Read, Heads),
    { tests(Rule, Heads, Negated, Owner, Tests),
      Part = part{rule:Rule, heads:Heads, causes:Causes, tests:Tests, owner:Owner}
    },
    conclusions(Rule.conclusions, 1, Part).

cause_in_model(Symbols, cause(Kind, Pattern0, Others0, Filter), cause(Kind, Pattern, Others, Filter)) :-
    maplist(in_model(Symbols), [Pattern0|Others0], [Pattern|Others]).

absence_heads(Symbols, if([join(Heads0, _, _), test(Guard)], _, _), Heads-Guard) :-
    maplist(head_in_model(Symbols), Heads0, Heads).

conclusions([], _, _) -->
    [].
conclusions([Constraint|Constraints], Number, Part) -->
    { Constraint =.. [Name|Terms],
      foldl(named, Terms, Arguments, Matches, []),
      Named =.. [Name|Arguments],
      node_term(Named, _, Node),
      append(Part.tests, Matches, Tests),
      Next is Number + 1
    },
    [Part.put(_{name:[Part.rule.number, Number], tests:Tests, conclusion:Node})],
    conclusions(Constraints, Next, Part).

%   So all parts look a node up by the same index. And an argument that a step mentions is watched.

named(Term, Variable) -->
    [match(Variable, Term)].

                /*******************************
                *          PROJECTIONS         *
                *******************************/

projections([], [], _, _, _, []) -->
    [].
projections([Written|Others], [Head0|Heads0], Position, Rule, Context, [Head|Heads]) -->
    (   { key(Rule, Context, Written, Keys) }
    ->  { Name = [Rule.number, key, Position],
          append(Keys, [_, _, _], Own),
          hidden_term(Name, Own, Pattern),
          Head = head(_, Pattern, kept, []),
          foldl(named, Keys, Arguments, Tests, []),
          append(Arguments, [_, _, _], All),
          hidden_term(Name, All, Node)
        },
        [part{rule:Rule, name:Name, heads:[Head0], causes:[], tests:Tests, owner:_, conclusion:Node}]
    ;   { Head = Head0 }
    ),
    { Next is Position + 1 },
    projections(Others, Heads0, Next, Rule, Context, Heads).

%   It must not matter which constraint matches, so no other head, or negated one, may be able to.

key(Rule, Negated-Read, Head, Keys) :-
    once(( select(Same, Rule.heads, Others), Same == Head )),
    \+ ( Others == [], Rule.causes == [] ),
    arg(2, Head, Term),
    term_variables(Others-Read, Wanted),
    split_variables(Wanted, Term, Keys, [_|_]),
    \+ ( rival(Others, Negated, Rival), may_be_same(Term, Rival) ).

rival(Others, Negated, Term) :-
    (   member(head(_, Term, _, _), Others)
    ;   member(Heads-_, Negated),
        member(head(_, Pattern, _, _), Heads),
        ( node_term(Constraint, _, Pattern) -> Term = Constraint ; Term = Pattern )
    ).

may_be_same(Term, Other) :-
    \+ \+ Term = Other.

                /*******************************
                *             TESTS            *
                *******************************/

tests(Rule, Heads, Negated, Owner, Tests) :-
    maplist(owned_by(Owner), Rule.conditions, Conditions),
    maplist(absence(Heads, Owner), Negated, Absences),
    term_variables(Rule.conclusions, Variables),
    maplist(is_ground, Variables, Checks),
    append([Conditions, [soft(Rule.guard, Owner)], Absences, [soft(Rule.calculations, Owner)], Checks], Tests).

is_ground(Variable, type(ground, Variable)).

owned_by(Owner, Condition0, Condition) :-
    (   Condition0 = query(Number, _, Arguments, Results)
    ->  Condition = query(Number, Owner, Arguments, Results)
    ;   Condition0 = soft(Goal, _)
    ->  Condition = soft(Goal, Owner)
    ;   Condition0 = if(_, _, _)
    ->  Condition0 =.. [if|Lists0],
        maplist(maplist(owned_by(Owner)), Lists0, Lists),
        Condition =.. [if|Lists]
    ;   Condition = Condition0
    ).

%   A witness bars the match unless its guard is sure to be false.

absence(Apart, Owner, Heads-Guard, if([join(Heads, Apart, [free])|Tests], [fail], [])) :-
    (   Guard == true
    ->  Tests = []
    ;   Tests = [maybe(Guard), if([soft(\+ Guard, Owner)], [fail], [])]
    ).
