% Each example in the README and in docs/ prints what it is said to print, and each link leads somewhere.
:- use_module(manual).
:- use_module(support).

shown(Page:Line, Example) :-
    page(Page),
    page_example(Page, Line, Example).

expected(run(_), "").
expected(example(_, _, Lines), Text) :-
    atomic_list_concat(Lines, '\n', Text).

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

:- begin_tests(manual).

test(example, [forall(shown(Place, Example)), Place-Printed == Place-Wanted]) :-
    example_output(Example, Output),
    expected(Example, Expected),
    maplist(comparable, [Output, Expected], [Printed, Wanted]).

test(every_page_is_in_the_readme, Missing == []) :-
    findall(Page, ( page(Page), Page \== 'README.md', \+ link('README.md', Page) ), Missing).

test(links, Broken == []) :-
    findall(Page-Target, ( link(Page, Target), \+ leads_somewhere(Page, Target) ), Broken).

:- end_tests(manual).
