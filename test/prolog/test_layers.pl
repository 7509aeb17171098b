% The folders of cpp/runtime are layers: a file includes only from its own layer and from those below.
:- use_module(library(dcg/basics)).
:- use_module(library(readutil), [read_file_to_codes/3]).
:- use_module(support).

% From the bottom up.
layers([support, memory, terms, numbers, aggregates, store, machine, native]).

runtime_file(Layer, File) :-
    project_file('cpp/runtime', Runtime),
    directory_member(Runtime, File, [recursive(true), extensions([hpp, cpp])]),
    file_directory_name(File, Folder),
    file_base_name(Folder, Layer).

included(File, Header) :-
    read_file_to_codes(File, Text, []),
    phrase(( string(_), "#include ", [Quote], string_without(`">`, Codes) ), Text, _),
    atom_codes(Header, Codes),
    ( Quote == 0'" ; Header == 'SWI-Prolog.h' ).

may_include(Layer, Header) :-
    atomic_list_concat([runtime, Target, _], /, Header),
    layers(Layers),
    nth0(Low, Layers, Target),
    nth0(High, Layers, Layer),
    Low =< High.

:- begin_tests(layers).

test(each_folder_is_a_layer, Folders == Sorted) :-
    setof(Layer, File^runtime_file(Layer, File), Folders),
    layers(Layers),
    sort(Layers, Sorted).
test(includes_are_found, nondet) :-
    runtime_file(machine, File),
    included(File, 'runtime/store/store.hpp').
test(includes_point_downwards, Upwards == []) :-
    findall(File-Header, ( runtime_file(Layer, File), included(File, Header), \+ may_include(Layer, Header) ), Upwards).
test(refused, [forall(member(Header, ['runtime/machine/code.hpp', 'converter.hpp', 'SWI-Prolog.h'])), fail]) :-
    may_include(store, Header).

:- end_tests(layers).
