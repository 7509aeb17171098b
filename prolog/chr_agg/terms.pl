:- module(chr_agg_terms,
          [ conjuncts/2,                % +Conjunction, -Goals
            conjunction/2,              % +Goals, -Conjunction
            symbol_of/2,                % +Term, -Symbol
            arguments_of/2,             % +Term, -Arguments
            has_variable/2,             % +Variables, @Variable
            all_known/2,                % +Known, @Term
            add_variables/3,            % +Known0, @Term, -Known
            split_variables/4,          % +Known, @Term, -Old, -New
            list//1,                    % +List
            copy_sharing/3              % +Shared, +Term, -Copy
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> Small tools on terms, for all passes

Rules keep their variables as Prolog variables all through the compiler. A
set of them is a list, and membership is ==/2.
*/

%!  conjuncts(@Conjunction, -Goals:list) is det.
%
%   Goals is Conjunction flattened, without any `true`.

conjuncts(Conjunction, Goals) :-
    conjuncts(Conjunction, Goals, []).

conjuncts(Goal) --> { var(Goal) }, !, [Goal].
conjuncts(true) --> !.
conjuncts((A, B)) --> !, conjuncts(A), conjuncts(B).
conjuncts(Goal) --> [Goal].

%!  conjunction(+Goals:list, -Conjunction) is det.

conjunction([], true).
conjunction([Goal|Goals], Conjunction) :-
    (   Goals == []
    ->  Conjunction = Goal
    ;   Conjunction = (Goal, Rest),
        conjunction(Goals, Rest)
    ).

%!  symbol_of(@Term, -Symbol) is semidet.
%
%   Symbol is Name/Arity. Fails unless Term is an atom or a compound with
%   arguments.

symbol_of(Term, Name/Arity) :-
    (   atom(Term)
    ->  Name = Term,
        Arity = 0
    ;   compound(Term),
        compound_name_arity(Term, Name, Arity),
        Arity > 0
    ).

%!  arguments_of(+Term:callable, -Arguments:list) is det.

arguments_of(Term, Arguments) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments)
    ;   Arguments = []
    ).

%!  has_variable(+Variables:list, @Variable) is semidet.

has_variable([First|Rest], Variable) :-
    (   First == Variable
    ->  true
    ;   has_variable(Rest, Variable)
    ).

%!  all_known(+Known:list, @Term) is semidet.
%
%   Every variable of Term is in Known.

all_known(Known, Term) :-
    term_variables(Term, Variables),
    forall(member(Variable, Variables), has_variable(Known, Variable)).

%!  add_variables(+Known0:list, @Term, -Known:list) is det.

add_variables(Known0, Term, Known) :-
    term_variables(Known0-Term, Known).

%!  split_variables(+Known:list, @Term, -Old:list, -New:list) is det.
%
%   Old are the variables of Term that are in Known, and New the others.

split_variables(Known, Term, Old, New) :-
    term_variables(Term, Variables),
    partition(has_variable(Known), Variables, Old, New).

%!  copy_sharing(@Shared, +Term, -Copy) is det.
%
%   Copy is Term with new variables for those that are not in Shared.

copy_sharing(Shared, Term, Copy) :-
    term_variables(Shared, Variables),
    copy_term(Variables-Term, Variables-Copy).

%!  list(+List:list)// is det.

list(List, Front, Back) :-
    append(List, Back, Front).
