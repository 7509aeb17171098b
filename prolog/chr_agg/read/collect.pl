:- module(chr_agg_collect,
          [ collect_term/1,             % +Term
            take_items/2,               % +File, -Items
            term_kind/2,                % @Term, -Kind
            load_item/2                 % +Term, -Item
          ]).
:- use_module('../operators').
:- use_module(options, [known_option/2]).
:- use_module(owner).

/** <module> Gather the CHR terms of the file that is being loaded

An item is item(Term, File:Line, VariableNames). Those of an included file
join the file that includes it.
*/

:- thread_local pending/2.              % Source, Item

%!  collect_term(+Term) is semidet.
%
%   Keeps Term for take_items/2 if it is CHR, and meant for this library.

collect_term(Term) :-
    term_kind(Term, Kind),
    prolog_load_context(module, Module),
    loading_source(Source),
    (   pending(Source, _)
    ->  true
    ;   starts_program(Kind, Module, Source)
    ),
    load_item(Term, Item),
    assertz(pending(Source, Item)).

starts_program(Kind, Module, Source) :-
    (   Kind == fact
    ->  has_loaded(Source, chr_agg)
    ;   asks_for_library(Module, Source)
    ->  true
    ;   Kind == declaration,
        \+ has_loaded(Source, chr),
        may_adopt(Module)
    ).

%!  load_item(+Term, -Item) is det.
%
%   Item has Term with the place and names of the term that was read last.

load_item(Term, item(Term, File:Line, Names)) :-
    (   source_location(File, Line)
    ->  true
    ;   prolog_load_context(source, File),
        Line = 0
    ),
    (   prolog_load_context(variable_names, Names)
    ->  true
    ;   Names = []
    ).

%!  term_kind(@Term, -Kind) is semidet.
%
%   Kind is `rule`, `declaration`, or `fact` for an old declaration that could
%   be a Prolog fact just as well.

term_kind(Term, Kind) :-
    nonvar(Term),
    kind(Term, Kind).

kind(_ @ _, rule).
kind(_ <=> _, rule).
kind(_ ==> _, rule).
kind(_ pragma _, rule).
kind(chr_type _, declaration).
kind(constraints _, fact).
kind(handler _, fact).
kind(rules _, fact).
kind(option(Name, _), fact) :-
    atom(Name),
    once(known_option(Name, _)).
kind((:- Directive), declaration) :-
    nonvar(Directive),
    memberchk(Directive, [ chr_constraint _, constraints _, chr_type _, chr_declaration _, chr_preprocessor _,
                           chr_expansion _, chr_meta(_), chr_option(_, _)
                         ]).

%!  take_items(+File:atom, -Items:list) is det.
%
%   Items were collected from File, in order. They are forgotten.

take_items(File, Items) :-
    findall(Item, retract(pending(File, Item)), Items).
