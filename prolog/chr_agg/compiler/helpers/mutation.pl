:- module(chr_agg_mutation,
          [ shared_mutation/1,          % -Predicate
            note_query/1,               % @Goal
            mutates/1                   % @Clause
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2, nextto/3]).
:- use_module(library(occurs), [occurrences_of_var/3, sub_term/2]).
:- use_module(meanings, [is_own_file/1, is_users_module/1]).

/** <module> Find out whether the user's code changes terms in place

The engine reads a term once and trusts what it has read, and a term that it
builds has no place on Prolog's heap until Prolog asks for it. Neither goes
with setarg/3:

    count(Goal, Counter) :- forall(Goal, bump(Counter)).
    bump(Counter) :- arg(1, Counter, N), M is N + 1, nb_setarg(1, Counter, M).

No look at a rule or helper tells whether others change its arguments. So if any clause or query of
the user's changes a term that another can see, all helpers stay in Prolog, and the engine has Prolog
build the terms of rules: see Terms::keeps_identity in cpp/runtime/terms/terms.hpp.
The common counter that never leaves its clause keeps only that predicate there:

    count(Goal, N) :- State = count(0), ( Goal, ..., nb_setarg(1, State, M), fail ; arg(1, State, N) ).
*/

%   scanned(Name, Subject, Generation, Sharer) spares a second look at a module or predicate. Sharer is
%   a predicate, or `none`.

:- dynamic scanned/4.
:- volatile scanned/4.

:- dynamic has_mutating_query/0.

%!  shared_mutation(-Culprit) is semidet.
%
%   Culprit is a predicate, or 'a query'.

shared_mutation('a query') :-
    (   has_mutating_query
    ->  true
    ;   current_prolog_flag(os_argv, Arguments),
        nextto('-g', Goal, Arguments),
        mutator(Name, _),
        sub_atom(Goal, _, _, _, Name)
    ),
    !.
shared_mutation(Predicate) :-
    member(Class, [user, test, temporary, library]),
    module_property(Module, class(Class)),
    module_property(Module, last_modified_generation(Generation)),
    sharer(Module, module, Generation, Predicate),
    !.

%!  note_query(@Goal) is semidet.
%
%   For a query or directive. Succeeds if it is the first that changes a shared term.

note_query(Goal) :-
    \+ has_mutating_query,
    acyclic_term(Goal),
    once(shares_mutation(Goal)),
    assertz(has_mutating_query).

sharer(Name, Subject, Generation, Sharer) :-
    (   scanned(Name, Subject, Generation, Known)
    ->  Found = Known
    ;   ( scan(Subject, Name, Predicate) -> Found = Predicate ; Found = none ),
        retractall(scanned(Name, Subject, _, _)),
        assertz(scanned(Name, Subject, Generation, Found))
    ),
    Found \== none,
    Sharer = Found.

scan(module, Module, Sharer) :-
    ( is_users_module(Module) -> true ; is_of_another_pack(Module) ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, imported_from(_)),
    \+ is_data(Module:Head),
    predicate_property(Module:Head, last_modified_generation(Generation)),
    sharer(Name, predicate(Module, Arity), Generation, Sharer).
scan(predicate(Module, Arity), Name, Module:Name/Arity) :-
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, foreign),
    has_sharing_clause(Module:Head).

is_of_another_pack(Module) :-
    module_property(Module, file(File)),
    \+ is_own_file(File),
    current_prolog_flag(home, Home),
    \+ sub_atom(File, 0, _, _, Home).

%   A few facts may well hold goals.

is_data(Head) :-
    predicate_property(Head, number_of_rules(0)),
    (   predicate_property(Head, dynamic)
    ->  true
    ;   predicate_property(Head, number_of_clauses(Count)),
        Count > 100
    ).

%   Code that cannot be read may do anything.

has_sharing_clause(Module:Head) :-
    catch(( rule(Module:Head, Clause), shares_mutation(Clause) ), error(permission_error(_, _, _), _), true).

shares_mutation(Clause) :-
    mutated_term(Clause, Term),
    \+ is_local(Term, Clause).

%!  mutates(@Clause) is semidet.

mutates(Clause) :-
    \+ \+ mutated_term(Clause, _).

%   A closure such as setarg(1) may be given any term.

mutated_term(Clause, Term) :-
    callable(Clause),
    (   functor(Clause, Name, Arity, _),
        mutator(Name, Position),
        ( Arity >= Position -> arg(Position, Clause, Term) ; true )
    ;   compound(Clause),
        arg(_, Clause, Part),
        mutated_term(Part, Term)
    ).

%   The system's and the libraries' predicates that change the argument at this position.

mutator(setarg, 2).
mutator(nb_setarg, 2).
mutator(nb_linkarg, 2).
mutator(b_set_dict, 2).
mutator(nb_set_dict, 2).
mutator(nb_link_dict, 2).
mutator(add_nb_set, 2).
mutator(nb_rb_insert, 1).
mutator(nb_rb_set_node_value, 1).
mutator(ht_put, 1).
mutator(ht_put_new, 1).
mutator(ht_update, 1).
mutator(ht_del, 1).
mutator(update_mutable, 2).

is_local(Term, Clause) :-
    var(Term),
    findall(Use, ( sub_term(Goal, Clause), compound(Goal), own_use(Goal, Term, Use) ), Uses),
    include(==(made), Uses, [_|_]),
    length(Uses, Count),
    occurrences_of_var(Term, Clause, Count).

own_use(Variable = Value, Term, made) :-
    Variable == Term,
    compound(Value).
own_use(Goal, Term, used) :-
    compound_name_arguments(Goal, Name, [_, Variable, _]),
    Variable == Term,
    memberchk(Name, [arg, setarg, nb_setarg, nb_linkarg]).
