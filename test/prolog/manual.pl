:- module(manual,
          [ page/1,                     % -Page
            page_example/3,             % +Page, -Line, -Example
            example_output/2,           % +Example, -Output
            shows/2                     % +Expected, +Output
          ]).
:- use_module(support).

/** <module> The examples of the README and of docs/

| Block | Meaning |
|---|---|
| `prolog`, loads one of our libraries | Starts a program. A first line `% NAME.pl` names its file. |
| `prolog`, starts with `?-` | Queries and their output, on a new top level that has loaded the program so far |
| any other `prolog` | Goes on with the program, which must load with no warning |
| `sh` | `scripts/top FILE` makes that the program, and `scripts/run examples/...` must succeed |

An example is example(Program, Queries, Expected), or run(Name). In its output, a line `...` stands for any
number of whole lines, so that a page can show an excerpt.
*/

page(Page) :-
    project_file(docs, Folder),
    directory_files(Folder, Files),
    (   Page = 'README.md'
    ;   member(File, Files),
        file_name_extension(_, md, File),
        atom_concat('docs/', File, Page)
    ).

page_example(Page, Line, Example) :-
    project_file(Page, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    split_string(Text, "\n", "", Lines),
    blocks(Lines, 1, Blocks),
    example(Blocks, none, Line, Example).

blocks([], _, []).
blocks([Line|Lines], Number, Blocks) :-
    (   string_concat("```", Language, Line)
    ->  once(append(Inside, ["```"|Rest], Lines)),
        length([Line, Line|Inside], Length),
        Blocks = [block(Language, Number, Inside)|More]
    ;   Rest-Length-Blocks = Lines-1-More
    ),
    Next is Number + Length,
    blocks(Rest, Next, More).

example([block(Language, Number, Lines)|Blocks], Program0, Line, Example) :-
    meaning(Language, Lines, Program0, Program, Own),
    (   Line = Number,
        member(Example, Own)
    ;   example(Blocks, Program, Line, Example)
    ).

meaning("prolog", Lines, Program0, Program, [example(Program, Queries, Expected)]) :-
    !,
    Lines = [First|_],
    (   string_concat("?- ", _, First)
    ->  Program = Program0,
        transcript(Lines, Queries, Expected)
    ;   Queries-Expected = []-[],
        (   member(Line, Lines),
            string_concat(":- use_module(library(chr_agg", _, Line)
        ->  ( split_string(First, " ", "", ["%", Name]) -> true ; Name = "program.pl" ),
            Program = text(Name, Lines)
        ;   Program0 = text(Name, Before),
            append(Before, Lines, All),
            Program = text(Name, All)
        )
    ).
meaning("sh", Lines, Program0, Program, Runs) :-
    !,
    maplist([Line, Words]>>split_string(Line, " ", "", Words), Lines, Commands),
    (   member(["scripts/top", File|_], Commands),
        string_concat("examples/", _, File)
    ->  Program = file(File)
    ;   Program = Program0
    ),
    findall(run(Name), ( member(["scripts/run", Path|_], Commands), split_string(Path, "/.", "", ["examples", Name, _]) ), Runs).
meaning(Language, _, _, _, _) :-
    domain_error(prolog_or_sh, Language).

transcript([], [], []).
transcript([Line|Lines], Queries, Expected) :-
    (   string_concat("?- ", Start, Line)
    ->  once(( append(Front, [Last|Rest], [Start|Lines]), string_concat(_, ".", Last) )),
        append(Front, [Last|More], Queries),
        transcript(Rest, More, Expected)
    ;   Expected = [Line|More],
        transcript(Lines, Queries, More)
    ).

%   The top level runs in a new folder, in which `test` leads to that of the project.

example_output(run(Name), "") :-
    run_example(Name, [], _, exit(0)).
example_output(example(Program, Queries, _), Output) :-
    (   Program = text(Name, Lines)
    ->  atomic_list_concat(Lines, '\n', Text),
        Files = [Name-Text]
    ;   Program = file(Relative),
        project_file(Relative, Name),
        Files = []
    ),
    atomic_list_concat(Queries, '\n', Input),
    project_file(test, Tests),
    with_folder(Files, Folder,
                setup_call_cleanup(link_file(Tests, test, symbolic),
                                   swipl([Name], Input, Printed, exit(0)),
                                   delete_file(test))),
    atom_concat(Folder, /, Prefix),
    atomic_list_concat(Parts, Prefix, Printed),
    atomic_list_concat(Parts, Output).

%!  shows(+Expected:list(string), +Output:text) is semidet.
%
%   The lines Expected are all of Output, in order, but for what each `...` leaves out.

shows(Expected, Output) :-
    split_string(Output, "\n", "", Lines),
    maplist(comparable, Lines, All),
    exclude(==([]), All, Printed),
    maplist(comparable, Expected, Wanted),
    once(phrase(excerpt(Wanted), Printed)).

excerpt(Wanted) -->
    (   { append(Before, [["..."]|After], Wanted) }
    ->  passage(Before),
        any_lines,
        excerpt(After)
    ;   passage(Wanted)
    ).

%   A page may break a passage into other lines than the top level does.

passage(Lines) -->
    { append(Lines, Words) },
    lines_of(Words).

lines_of([]) --> [].
lines_of(Words) --> [Line], { append(Line, Rest, Words) }, lines_of(Rest).

any_lines --> [].
any_lines --> [_], any_lines.

%   Without layout, the numbers of variables, times, and the hash that names a program.

comparable(Text, Words) :-
    split_string(Text, " \n", " \n", Parts),
    exclude(==(""), Parts, Written),
    maplist(general, Written, Words).

general(Word, General) :-
    string_codes(Word, Codes0),
    (   number_string(Number, Word),
        float(Number)
    ->  General = "0.0"
    ;   phrase(unnumbered(Codes), Codes0),
        string_codes(General, Codes)
    ).

unnumbered([0'#|Codes]) --> hash, !, unnumbered(Codes).
unnumbered([0'_|Codes]) --> "_", digit, !, digits, unnumbered(Codes).
unnumbered([Code|Codes]) --> [Code], !, unnumbered(Codes).
unnumbered([]) --> [].

%   A goal's name ends in the hash. A constraint's clause has it as an atom, quoted if it starts with a digit.

hash --> "_", hexadecimals(16).
hash --> "'", hexadecimals(16), "'".
hash --> [First], { between(0'a, 0'f, First) }, hexadecimals(15).

hexadecimals(0) --> !.
hexadecimals(Count) --> [Code], { code_type(Code, xdigit(_)), Left is Count - 1 }, hexadecimals(Left).

digit --> [Code], { code_type(Code, digit) }.

digits --> ( digit -> digits ; [] ).
