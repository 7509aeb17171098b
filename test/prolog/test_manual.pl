% Each example in the README and in docs/ prints what it is said to print, and each link leads somewhere.
% So does each path in the pages about the sources.
:- use_module(manual).
:- use_module(support).

shown(Page:Line, Example) :-
    page(Page),
    page_example(Page, Line, Example).

expected(run(_), []).
expected(example(_, _, Lines), Lines).

link(Page, Target) :-
    page(Page),
    project_file(Page, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    atomic_list_concat([_|Parts], '](', Text),
    member(Part, Parts),
    once(sub_atom(Part, Length, _, _, ')')),
    sub_atom(Part, 0, Length, _, Target).

leads_somewhere(Page, Target) :-
    project_file(Page, From),
    atomic_list_concat([Relative|Anchors], #, Target),
    ( Relative == '' -> File = From ; absolute_file_name(Relative, File, [relative_to(From)]) ),
    exists_file(File),
    forall(member(Anchor, Anchors), anchor(File, Anchor)).

anchor(File, Anchor) :-
    read_file_to_string(File, Text, [encoding(utf8)]),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    sub_string(Line, 0, _, _, "#"),
    string_lower(Line, Lower),
    split_string(Lower, " ", "#", [_|Words]),
    atomic_list_concat(Words, -, Title),
    atom_chars(Title, All),
    include([Char]>>( char_type(Char, csym) ; Char == (-) ), All, Chars),
    atom_chars(Anchor, Chars).

% These pages give each path from the project's root.
about_sources('docs/guide.md').
about_sources('docs/architecture.md').

% A word with a slash, other than a predicate indicator.
path_in(Text, Path) :-
    split_string(Text, " \n`()[]|,;:", "", Words),
    member(Word, Words),
    ( string_concat(Path, ".", Word) -> true ; Path = Word ),
    once(sub_string(Path, _, _, _, "/")),
    string_chars(Path, [First|Chars]),
    ( char_type(First, lower) -> true ; First == '.' ),
    last(Chars, Last),
    \+ char_type(Last, digit).

missing_path(Text, Path) :-
    path_in(Text, Path),
    project_file(Path, File),
    \+ access_file(File, exist).

excerpt(true,  ["a b", "c", "d"]).
excerpt(true,  ["a", "b c", "", "d"]).
excerpt(true,  ["...", "c", "..."]).
excerpt(true,  ["a b", "  ...", "d"]).
excerpt(true,  ["a b", "...", "c", "d"]).
excerpt(false, ["a b", "d"]).
excerpt(false, ["...", "x", "..."]).
excerpt(false, ["...", "c"]).
excerpt(false, ["c", "..."]).
excerpt(false, ["...", "d", "...", "c", "..."]).
excerpt(false, ["...", "b", "..."]).
excerpt(false, ["a", "..."]).
excerpt(false, ["a b ...", "d"]).

:- begin_tests(manual).

test(example, [forall(shown(Place, Example)), Wrong == none]) :-
    example_output(Example, Output),
    expected(Example, Expected),
    ( shows(Expected, Output) -> Wrong = none ; Wrong = Place-Output ).

test(excerpts, [forall(excerpt(Verdict, Lines)), Shows == Verdict]) :-
    ( shows(Lines, "a b\nc\n\nd\n") -> Shows = true ; Shows = false ).

test(hashes_may_differ) :-
    shows(["goal_1_3551c2ffa535de33(C) '3551c2ffa535de33',"], "goal_1_f0e1d2c3b4a59687(C) f0e1d2c3b4a59687,").
test(long_numbers_may_not, fail) :-
    shows(["1234567890123456"], "1234567890123457").

test(every_page_is_in_the_readme, Missing == []) :-
    findall(Page, ( page(Page), Page \== 'README.md', \+ link('README.md', Page) ), Missing).

test(links, Broken == []) :-
    findall(Page-Target, ( link(Page, Target), \+ leads_somewhere(Page, Target) ), Broken).

test(paths, [forall(about_sources(Page)), Missing == []]) :-
    project_file(Page, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    assertion(path_in(Text, "prolog/chr_agg/compiler.pl")),
    findall(Path, missing_path(Text, Path), Missing).

test(missing_paths_are_found, Missing == ["cpp/gone.hpp", "gone/", ".ci/gone"]) :-
    findall(Path, missing_path("`cpp/gone.hpp`, `cpp/`, item/2, gone/ (docs/guide.md) and .ci/gone.", Path), Missing).

:- end_tests(manual).
