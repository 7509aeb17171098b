:- module(dpkg_status,
          [ read_status/2               % +File, -Packages
          ]).
:- use_module(library(apply), [convlist/3, maplist/2]).
:- use_module(library(dcg/basics), [digits//1]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(readutil), [read_line_to_string/2]).

/** <module> Read a Debian package database

The file has a paragraph of `Field: value` lines for each package. A line
that starts with white space continues the field before it.
*/

%!  read_status(+File, -Packages:list(dict)) is det.
%
%   Packages are those with files on disk. Each has a `name`, a `section`, a
%   `size` in KiB, whether it is `essential`, and the names that it `provides`
%   and `needs`. It needs all that it depends on or recommends, each
%   alternative included and in any version.
%
%   @error syntax_error(Problem), with the file and line.

read_status(File, Packages) :-
    setup_call_cleanup(open(File, read, Stream, [bom(true)]),
                       ( choose_encoding(Stream), paragraphs(Stream, File, Paragraphs) ),
                       close(Stream)),
    convlist(package, Paragraphs, Packages).

%   The fields that are read are ASCII, and old descriptions are not always
%   UTF-8.

choose_encoding(Stream) :-
    (   stream_property(Stream, bom(true))
    ->  true
    ;   set_stream(Stream, encoding(iso_latin_1))
    ).

paragraphs(Stream, File, Paragraphs) :-
    (   at_end_of_stream(Stream)
    ->  Paragraphs = []
    ;   fields(Stream, File, [], Fields),
        (   Fields == []
        ->  Paragraphs = Rest
        ;   Paragraphs = [Fields|Rest]
        ),
        paragraphs(Stream, File, Rest)
    ).

%   A field is field(Name, Value, File:Line). The last comes first.

fields(Stream, File, Fields0, Fields) :-
    line_count(Stream, Number),
    read_line_to_string(Stream, Line),
    (   ( Line == end_of_file ; trimmed(Line, "") )
    ->  Fields = Fields0
    ;   add_line(Line, File:Number, Fields0, Fields1),
        fields(Stream, File, Fields1, Fields)
    ).

add_line(Line, Place, Fields0, Fields) :-
    (   sub_string(Line, _, _, _, "\r")
    ->  malformed(Place, "a line ends in a carriage return alone: convert the file to Unix line ends", [])
    ;   string_code(1, Line, First),
        code_type(First, space),
        Fields0 = [field(Name, Start, Where)|Others]
    ->  string_concat(Start, Line, Value),
        Fields = [field(Name, Value, Where)|Others]
    ;   once(sub_string(Line, Before, 1, After, ":")),
        sub_string(Line, 0, Before, _, Written),
        string_codes(Written, Codes),
        maplist(between(0'!, 0'~), Codes)
    ->  downcase_atom(Written, Name),
        sub_string(Line, _, After, 0, Value),
        (   memberchk(field(Name, _, _), Fields0)
        ->  malformed(Place, "a second ~w field: is a blank line missing?", [Written])
        ;   Fields = [field(Name, Value, Place)|Fields0]
        )
    ;   malformed(Place, "expected \"Field: value\" in ASCII or UTF-8, found ~q", [Line])
    ).

trimmed(Text, Trimmed) :-
    split_string(Text, "", " \t\r", [Trimmed]).

field(Fields, Name, Value, Place) :-
    memberchk(field(Name, Text, Place), Fields),
    trimmed(Text, Value),
    Value \== "".

package(Fields, package{name:Name, section:Section, size:Size, essential:Essential, provides:Provides,
                        needs:Needs}) :-
    (   field(Fields, package, NameText, _)
    ->  atom_string(Name, NameText)
    ;   last(Fields, field(_, _, Place)),
        malformed(Place, "this paragraph has no Package field", [])
    ),
    \+ is_absent(Fields),
    (   field(Fields, section, SectionText, _)
    ->  atom_string(Section, SectionText)
    ;   Section = unknown
    ),
    size(Fields, Size),
    (   member(Flag, [essential, protected]),
        field(Fields, Flag, Value, _),
        string_lower(Value, "yes")
    ->  Essential = true
    ;   Essential = false
    ),
    names(Fields, [provides], Provides),
    names(Fields, ['pre-depends', depends, recommends], Needs).

%   From a list such as "a (>= 1), b:any | c".

names(Fields, FieldNames, Names) :-
    findall(Name,
            ( member(FieldName, FieldNames),
              field(Fields, FieldName, Text, _),
              split_string(Text, ",|", " \t\r", Relations),
              member(Relation, Relations),
              split_string(Relation, " \t(:[", "", [First|_]),
              First \== "",
              atom_string(Name, First)
            ),
            All),
    sort(All, Names).

is_absent(Fields) :-
    field(Fields, status, Status, _),
    split_string(Status, " \t", "", Words),
    last(Words, State),
    memberchk(State, ["not-installed", "config-files"]).

size(Fields, Size) :-
    (   field(Fields, 'installed-size', Text, Place)
    ->  string_codes(Text, Codes),
        (   phrase(digits(Codes), Codes)
        ->  number_codes(Size, Codes)
        ;   malformed(Place, "Installed-Size must be a whole number of KiB, not ~q", [Text])
        )
    ;   Size = 0
    ).

malformed(File:Line, Format, Arguments) :-
    format(atom(Problem), Format, Arguments),
    throw(error(syntax_error(Problem), file(File, Line, -1, 0))).
