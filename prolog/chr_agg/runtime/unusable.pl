:- module(chr_agg_unusable,
          [ stand_in_for/1              % +Library
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(module, [why_unusable/1]).

/** <module> What is loaded in place of a library that cannot run

One message has said why. Each rule of a program would add errors of its own, and bury that one.
*/

%!  stand_in_for(+Library:atom) is det.
%
%   Each of its predicates raises the same error.

stand_in_for(Library) :-
    why_unusable(Error),
    print_message(error, Error),
    module_property(Library, exports(Exports)),
    forall(( member(Name/Arity, Exports), functor(Head, Name, Arity) ), assertz(Library:(Head :- throw(Error)))).

is_chr((:- Directive)) :-
    !,
    compound(Directive),
    functor(Directive, Name, _),
    sub_atom(Name, 0, _, _, chr_).
is_chr(Term) :-
    compound(Term),
    compound_name_arity(Term, Name, 2),
    memberchk(Name, [@, <=>, ==>, pragma]).

:- multifile system:term_expansion/4.

system:term_expansion(Term, _, [], _) :-
    nonvar(Term),
    is_chr(Term),
    prolog_load_context(module, Module),
    current_op(1150, xfy, Module:(\\)).
