:- module(chr_agg_errors,
          [ name_rules_in_errors/0,
            origin_place/2              % +Origin, -Place
          ]).
:- set_module(base(system)).

/** <module> Have an error name the rule in which it was raised

A rule's _place_ is an atom that goes into the comment of the error's context:

    error(type_error(evaluable, foo/0), context(system:(>)/2, 'in CHR rule screening at shop.pl:5'))

The engine does that for the errors that are raised while it runs. For a goal that Prolog runs, a
catch/3 would cost each call, and hide the error from the debugger. So Prolog's exception hook looks
for a rule's goal among the frames between the throw and the catch. An error that a body catches
itself is thus left as it is.
*/

%   rule_predicate(Module, Name, Place) is for the arithmetic of a direct rule, which has no frame of the driver's.

:- multifile rule_predicate/3.

%!  origin_place(+Origin, -Place:atom) is semidet.
%
%   Fails for the rules that the compiler makes of declarations.

origin_place(origin(What, File:Line, _), Place) :-
    (   What = rule(Name)
    ->  copy_term(Name, Shown),
        numbervars(Shown, 0, _, [singletons(true)]),
        format(atom(Place), 'in CHR rule ~q at ~w:~d', [Shown, File, Line])
    ;   What = rule_number(Number),
        format(atom(Place), 'in CHR rule number ~d at ~w:~d', [Number, File, Line])
    ).

:- public with_place/3.

with_place(error(Formal, Context), Place, error(Formal, context(Culprit, Comment))) :-
    (   var(Context)
    ->  Comment = Place
    ;   Context = context(Culprit, Own),
        (   var(Own)
        ->  Comment = Place
        ;   ( atom(Own) ; string(Own) ),
            \+ has_place(Own)
        ->  atomic_list_concat([Own, '; ', Place], Comment)
        )
    ).

has_place(Text) :-
    sub_atom(Text, _, _, _, 'in CHR rule '),
    !.

%!  name_rules_in_errors is det.
%
%   From now on, in all threads. The hook has another module and arity in SWI-Prolog 9.0.

name_rules_in_errors :-
    (   is_installed
    ->  true
    ;   Error = error(_, _),
        hook(Error, New, Rest, Hook),
        hook(Named, Newer, Rest, Others),
        Rest = [Frame, Catcher|_],
        % The other clauses, such as that which adds a backtrace, get the new error.
        asserta((Hook :- chr_agg_errors:named(Error, Frame, Catcher, Named),
                         ( Others, nonvar(Newer) -> New = Newer ; New = Named ))),
        assertz(is_installed)
    ).

hook(Error, New, Rest, Module:Hook) :-
    (   current_predicate(prolog:prolog_exception_hook/5)
    ->  Module-Rest = prolog-[_, _, _]
    ;   Module-Rest = user-[_, _]
    ),
    Hook =.. [prolog_exception_hook, Error, New|Rest].

%   A saved state keeps this, as it keeps the clause.

:- dynamic is_installed/0.

:- public named/4.

named(Error, Frame, Catcher, Named) :-
    with_place(Error, '', _),
    running_rule(Frame, Catcher, Place),
    with_place(Error, Place, Named).

running_rule(Frame, Catcher, Place) :-
    Frame \== Catcher,
    prolog_frame_attribute(Frame, predicate_indicator, Indicator),
    strip_module(user:Indicator, Module, Name/_),
    (   frame_place(Module, Name, Frame, Found)
    ->  atom(Found),
        Place = Found
    ;   prolog_frame_attribute(Frame, parent, Parent),
        running_rule(Parent, Catcher, Place)
    ).

%   `[]` ends the search: the engine knows best, or the rule is the compiler's own.

frame_place(chr_agg_driver, go_on, Frame, Place) :-
    !,
    prolog_frame_attribute(Frame, argument(3), Place),
    ( Place == [] -> true ; atom(Place), has_place(Place) ).
frame_place(chr_agg_foreign, _, _, []) :-
    !.
frame_place(Module, Name, _, Place) :-
    rule_predicate(Module, Name, Place),
    !.
