:- module(chr_agg_xref, []).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../operators').
:- use_module('../terms').
:- use_module('../compiler/aggregates/predefined', [aggregate_form/6]).

/** <module> Show rules to library(prolog_xref), and so to editors and PlDoc

That library reads a file without loading it. To it, a rule is one clause for each of its ordinary heads:

    total(T), sum(X, item(X), S) \\ closed <=> small(S) | plus_one(S, T).

is

    total(T) :- item(X), closed, small(S), plus_one(S, T).

The header of chr_agg.pl has this module loaded when the cross-referencer reads it.
*/

:- thread_local
    declared/2,                         % Module, Symbol
    undefined/2.                        % Module, Head

%   After this declaration, library(prolog_source) no longer expands rules, and leaves them to
%   code that knows only those of library(chr). So it is made to forget that it has seen one.

:- multifile prolog:xref_update_syntax/2.

prolog:xref_update_syntax(chr_constraint(Specs), Module) :-
    has_our_operators(Module),
    retractall(prolog_source:mode(_, chr)),
    declare(Specs, Module).

declare(Specs, Module) :-
    ( is_list(Specs) -> List = Specs ; conjuncts(Specs, List) ),
    forall(( member(Spec, List), spec_symbol(Spec, Name/Arity), functor(Head, Name, Arity) ),
           ( assertz(declared(Module, Name/Arity)), assertz(undefined(Module, Head)) )).

has_our_operators(Module) :-
    current_op(1150, xfy, Module:(\\)).

spec_symbol(Spec, Symbol) :-
    nonvar(Spec),
    (   Spec = Plain # _
    ->  spec_symbol(Plain, Symbol)
    ;   Spec = Name/Arity
    ->  atom(Name),
        integer(Arity),
        between(0, 1024, Arity),
        Symbol = Spec
    ;   symbol_of(Spec, Symbol)
    ).

clauses(end_of_file, Module, Clauses) :-
    !,
    retractall(declared(Module, _)),
    findall(Head, retract(undefined(Module, Head)), Heads),
    Heads \== [],
    append(Heads, [end_of_file], Clauses).
clauses((:- Directive), Module, []) :-
    !,
    nonvar(Directive),
    (   Directive = (chr_derived Specs)
    ->  declare(Specs, Module)
    ;   memberchk(Directive, [chr_type _, chr_declaration _, chr_expansion _, chr_preprocessor _, chr_meta(_), chr_option(_, _)])
    ).
clauses(Term, Module, Clauses) :-
    rule_sides(Term, Left, Right),
    findall(Symbol-_, declared(Module, Symbol), Symbols),
    phrase(conjuncts_of(Left), Conjuncts),
    phrase(foldl(calls(Symbols, outside), Conjuncts), Calls, [Right]),
    conjunction(Calls, Body),
    findall((Head :- Body), ( member(head(Head), Conjuncts), is_declared(Symbols, Head) ), Clauses),
    Clauses \== [],
    forall(member((Head :- _), Clauses), ( functor(Head, Name, Arity), functor(Any, Name, Arity), retractall(undefined(Module, Any)) )).

rule_sides(Rule, Left, Right) :-
    nonvar(Rule),
    (   ( Rule = (_ @ Inner) ; Rule = (Inner pragma _) )
    ->  rule_sides(Inner, Left, Right)
    ;   memberchk(Rule, [(Left <=> Guarded), (Left ==> Guarded)]),
        ( subsumes_term('|'(_, _), Guarded) -> Guarded = '|'(Guard, Body), Right = (Guard, Body) ; Right = Guarded )
    ).

is_declared(Symbols, Term) :-
    symbol_of(Term, Symbol),
    memberchk(Symbol-_, Symbols).

%   Gives head(Term) for each positive conjunct, and goal(Term) for the others.

conjuncts_of(Term) -->
    (   { var(Term) }
    ->  []
    ;   { Term = (Positive \\ Negated) }
    ->  conjuncts_of(Positive),
        [goal(Negated)]
    ;   { memberchk(Term, [(A, B), (A \ B)]) }
    ->  conjuncts_of(A),
        conjuncts_of(B)
    ;   { Term = Plain # _ }
    ->  conjuncts_of(Plain)
    ;   [head(Term)]
    ).

calls(Symbols, Where, head(Term)) -->
    (   { aggregate_form(Symbols, Term, Kind, _, Goal, _) }
    ->  callbacks(Kind),
        calls(Symbols, inside, goal(Goal))
    ;   { Term = ?(Goal) }
    ->  [Goal]
    ;   { Where == inside }
    ->  [Term]
    ;   []
    ).
calls(Symbols, _, goal(Goal)) -->
    (   { subsumes_term('|'(_, _), Goal), Goal = '|'(Heads, Guard) }
    ->  [Guard]
    ;   { Heads = Goal }
    ),
    { phrase(conjuncts_of(Heads), Conjuncts) },
    foldl(calls(Symbols, inside), Conjuncts).

callbacks(Kind) -->
    (   { Kind = user(Init, Inc, Dec, Final) }
    ->  [call(Init, _), call(Inc, _, _, _), call(Dec, _, _, _), call(Final, _, _)]
    ;   []
    ).

:- multifile system:term_expansion/2.

system:term_expansion(Term, Clauses) :-
    current_prolog_flag(xref, true),
    nonvar(Term),
    prolog_load_context(module, Module),
    has_our_operators(Module),
    clauses(Term, Module, Clauses).
