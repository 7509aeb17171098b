:- module(chr_agg_new_names, []).
:- set_module(base(system)).

/** <module> Let a program's own predicate win over an export that is newer than the program

Prolog warns when a definition overrides an import, and refuses a second import of one name. A program that
had a chr_remove/1 before this library did must load as it used to. So for such names, those two messages are
taken here, and the program's own predicate stays or comes in.
*/

is_new(chr_agg_levels:chr_settle/0).
is_new(chr_agg_removal:chr_remove/1).

:- multifile user:message_hook/3.

user:message_hook(ignored_weak_import(_, Import), warning, _) :-
    is_new(Import).
user:message_hook(error(permission_error(import_into(Module), procedure, Home:Indicator), Context), error, _) :-
    (   is_new(Home:Indicator)
    ->  true
    ;   subsumes_term(context(_, already_from(_)), Context),
        Context = context(_, already_from(Library)),
        is_new(Library:Indicator),
        Indicator = Name/Arity,
        functor(Head, Name, Arity),
        redefine_system_predicate(Module:Head),
        @(import(Home:Indicator), Module)
    ).
