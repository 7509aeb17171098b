:- module(chr_agg_owner,
          [ loading_source/1,           % -Source
            asks_for_library/2,         % +Module, +Source
            may_adopt/1,                % +Module
            has_loaded/2                % +Source, +Library
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).

/** <module> Whose rules are these?

library(chr) may be in the same process, and other modules may use the same
operators for terms of their own.
*/

%!  loading_source(-Source:atom) is semidet.
%
%   As prolog_load_context(source, Source). While a term is expanded, SWI-Prolog 10.1
%   gives the included file for that.

loading_source(Source) :-
    prolog_load_context(source, File),
    outermost(File, [], Source).

outermost(File, Inner, Source) :-
    (   source_file_property(File, included_in(Outer, _)),
        \+ memberchk(Outer, Inner),
        stream_property(Stream, file_name(Outer)),
        stream_property(Stream, input)
    ->  outermost(Outer, [File|Inner], Source)
    ;   Source = File
    ).

%!  asks_for_library(+Module:atom, +Source:atom) is semidet.
%
%   Module has imported this library, and Source, which is being loaded into
%   it, has not chosen library(chr) instead.

asks_for_library(Module, Source) :-
    imports(Module, chr_agg, []),
    (   has_loaded(Source, chr)
    ->  has_loaded(Source, chr_agg)
    ;   true
    ),
    !.

%   Directly, or through modules that pass the operators on.

imports(Module, Library, Seen) :-
    module_property(Library, file(File)),
    source_file_property(File, load_context(Importer, _, _)),
    (   Importer == Module
    ->  true
    ;   \+ memberchk(Importer, Seen),
        module_property(Importer, exported_operators(Operators)),
        memberchk(op(_, _, chr_constraint), Operators),
        imports(Module, Importer, [Importer|Seen])
    ).

%!  may_adopt(+Module:atom) is semidet.
%
%   Module has imported neither library, but it sees this one through the
%   modules that it inherits from, or there is no other.

may_adopt(Module) :-
    (   module_property(chr, file(_))
    ->  once(( default_module(Module, Ancestor),
               member(Library, [chr, chr_agg]),
               imports(Ancestor, Library, [])
             )),
        Library == chr_agg
    ;   true
    ).

%!  has_loaded(+Source:atom, +Library:atom) is semidet.
%
%   Source, or a file that it includes, has a directive that loads the module
%   Library.

has_loaded(Source, Library) :-
    module_property(Library, file(File)),
    source_file_property(File, load_context(_, Place:_, _)),
    is_part_of(Place, Source),
    !.

is_part_of(Source, Source).
is_part_of(File, Source) :-
    source_file_property(File, included_in(Outer, _)),
    is_part_of(Outer, Source).
