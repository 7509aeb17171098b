:- module(chr_agg_collect,
          [ collect_term/1,             % +Term
            keep_item/2,                % +Key, +Term
            take_items/2,               % +Key, -Items
            term_kind/2                 % @Term, -Kind
          ]).
:- set_module(base(system)).
:- use_module('../../operators').
:- use_module(options, [known_option/2]).
:- use_module(owner).

/** <module> Gather the CHR terms of the file that is being loaded

An item is item(Term, File:Line, VariableNames). Those of an included file
join the file that includes it.
*/

:- thread_local pending/2.              % Key, Item

%!  collect_term(+Term) is semidet.
%
%   Keeps Term, with its file as the key, if it is CHR and meant for this library.

collect_term(Term) :-
    term_kind(Term, Kind),
    prolog_load_context(module, Module),
    loading_source(Source),
    (   pending(Source, _)
    ->  true
    ;   starts_program(Kind, Module, Source)
    ),
    keep_item(Source, Term).

starts_program(Kind, Module, Source) :-
    (   Kind == fact
    ->  has_loaded(Source, chr_agg)
    ;   asks_for_library(Module, Source)
    ->  true
    ;   Kind == declaration,
        \+ has_loaded(Source, chr),
        may_adopt(Module)
    ).

%!  keep_item(+Key, +Term) is det.
%
%   Keeps Term for take_items/2, with the place and names of the term that was read last.

keep_item(Key, Term) :-
    (   source_location(File, Line)
    ->  true
    ;   prolog_load_context(source, File),
        Line = 0
    ),
    (   prolog_load_context(variable_names, Names)
    ->  true
    ;   Names = []
    ),
    assertz(pending(Key, item(Term, File:Line, Names))).

%!  term_kind(@Term, -Kind) is semidet.
%
%   Kind is `rule`, `declaration`, or `fact` for an old declaration that could
%   be a Prolog fact just as well.

term_kind(Term, Kind) :-
    nonvar(Term),
    kind(Term, Kind).

kind((_ @ _), rule).
kind((_ <=> _), rule).
kind((_ ==> _), rule).
kind((_ pragma _), rule).
kind((chr_type _), declaration).
kind((constraints _), fact).
kind((handler _), fact).
kind((rules _), fact).
kind(option(Name, _), fact) :-
    atom(Name),
    once(known_option(Name, _)).
kind((:- Directive), declaration) :-
    nonvar(Directive),
    memberchk(Directive, [ (chr_constraint _), (chr_derived _), (constraints _), (chr_type _), (chr_declaration _),
                           (chr_preprocessor _), (chr_expansion _), chr_meta(_), chr_option(_, _)
                         ]).

%!  take_items(+Key, -Items:list) is det.
%
%   Items were kept under Key, in order. They are forgotten.

take_items(Key, Items) :-
    findall(Item, retract(pending(Key, Item)), Items).
