:- module(chr_agg_module,
          [ why_unusable/1,             % -Error
            load_engine/0
          ]).
:- set_module(base(system)).
:- use_module(library(shlib), [load_foreign_library/1]).

/** <module> Load the engine, or say why that cannot be done */

%   An installed pack has its `lib` folder on the search path, but a checkout that was merely put
%   on the library path has not. qsave_program/2 saves only a library that is named by `foreign`.

:- multifile user:file_search_path/2.

user:file_search_path(foreign, Folder) :-
    pack_folder(Pack),
    current_prolog_flag(arch, Arch),
    atomic_list_concat([Pack, lib, Arch], /, Folder).

pack_folder(Pack) :-
    module_property(chr_agg_module, file(File)),
    absolute_file_name('../../..', Pack, [relative_to(File)]).

%!  why_unusable(-Error) is semidet.
%
%   Loads the engine's library, and fails if all is well.

why_unusable(error(chr_agg_unusable(Why, Pack), _)) :-
    (   current_prolog_flag(traditional, true)
    ->  Why = traditional
    ;   catch(( load_foreign_library(chr_agg_foreign:foreign(chr_agg)), fail ), error(Formal, _), true)
    ->  (   Formal = shared_object(_, Reason),
            absolute_file_name(foreign(chr_agg), _, [file_type(executable), access(exist), file_errors(fail)])
        ->  Why = unloadable(Reason)
        ;   Why = not_built
        )
    ;   call_engine(engine_built_for, [Built])
    ->  \+ current_prolog_flag(version, Built),
        Why = version(Built)
    ;   Why = outdated
    ),
    pack_folder(Pack).

%!  load_engine is det.
%
%   Defines the predicates of foreign.pl.

load_engine :-
    (   why_unusable(Error)
    ->  throw(Error)
    ;   call_engine(engine_define_predicates, [])
    ).

call_engine(Name, Arguments) :-
    Goal =.. [Name|Arguments],
    current_predicate(_, chr_agg_foreign:Goal),
    call(chr_agg_foreign:Goal).

:- multifile prolog:error_message//1.

prolog:error_message(chr_agg_unusable(traditional, _)) -->
    !,
    [ 'chr_agg needs the dicts and strings of SWI-Prolog 7 and later. Start swipl without --traditional.' ].
prolog:error_message(chr_agg_unusable(Why, Pack)) -->
    reason(Why),
    [ nl ],
    remedy(Pack).

reason(not_built) -->
    [ 'The engine of chr_agg has not been built for this system.' ].
reason(outdated) -->
    [ 'The engine of chr_agg was built from other sources than those of this pack.' ].
reason(unloadable(Reason)) -->
    [ 'The engine of chr_agg cannot be loaded: ~w.'-[Reason], nl, 'It may have been built for another version of SWI-Prolog.' ].
reason(version(Built)) -->
    { current_prolog_flag(version, Running) },
    [ 'The engine of chr_agg was built for SWI-Prolog ' ], version(Built), [ ', and this is ' ], version(Running), [ '.' ].

version(Number) -->
    { Major is Number // 10000, Minor is Number // 100 mod 100, Patch is Number mod 100 },
    [ '~d.~d.~d'-[Major, Minor, Patch] ].

remedy(Pack) -->
    [ 'To build it, run', nl,
      '    cd \'~w\' && rm -rf build lib && cmake -S . -B build && cmake --build build'-[Pack], nl,
      'or, for an installed pack, pack_rebuild(chr_agg).'
    ].
