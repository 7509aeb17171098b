:- module(chr_agg_collect,
          [ collect_term/1,             % +Term
            take_items/2                % +File, -Items
          ]).
:- use_module('../operators').

/** <module> Gather the CHR terms of the file that is being loaded

An item is item(Term, File:Line, VariableNames). Those of an included file
join the file that includes it.
*/

:- thread_local pending/2.              % Source, Item

%!  collect_term(+Term) is semidet.
%
%   Keeps Term for take_items/2 if it is CHR, and the module that it is
%   being loaded into has asked for this library.

collect_term(Term) :-
    is_chr(Term),
    prolog_load_context(module, Module),
    uses_library(Module),
    prolog_load_context(source, Source),
    (   source_location(File, Line)
    ->  true
    ;   File:Line = Source:0
    ),
    (   prolog_load_context(variable_names, Names)
    ->  true
    ;   Names = []
    ),
    assertz(pending(Source, item(Term, File:Line, Names))).

is_chr(_ @ _).
is_chr(_ <=> _).
is_chr(_ ==> _).
is_chr(_ pragma _).
is_chr(chr_type _).
is_chr((:- Directive)) :-
    nonvar(Directive),
    is_chr_directive(Directive).

is_chr_directive(chr_constraint _).
is_chr_directive(chr_type _).
is_chr_directive(chr_declaration _).
is_chr_directive(chr_expansion _).
is_chr_directive(chr_meta(_)).
is_chr_directive(chr_option(_, _)).

uses_library(Module) :-
    current_predicate(Module:chr_listing/1),
    predicate_property(Module:chr_listing(_), imported_from(chr_agg_compiler)),
    !.
uses_library(Module) :-
    module_property(chr_agg, file(File)),
    source_file_property(File, load_context(Module, _, _)),
    !.

%!  take_items(+File:atom, -Items:list) is det.
%
%   Items were collected from File, in order. They are forgotten.

take_items(File, Items) :-
    findall(Item, retract(pending(File, Item)), Items).
