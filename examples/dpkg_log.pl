:- module(dpkg_log,
          [ read_log/2                  % +File, :Handler
          ]).
:- use_module(library(dcg/basics), [digit//1, remainder//1]).
:- use_module(library(readutil), [read_line_to_codes/2]).

/** <module> Read the log of Debian's package manager, a line at a time

    2025-06-24 14:36:25 upgrade libudev1:amd64 252.36-1 252.38-1
    2025-06-24 14:36:25 status installed libudev1:amd64 252.38-1
*/

:- meta_predicate read_log(+, 3).

%!  read_log(+File:atom, :Handler) is det.
%
%   Calls Handler(Time, Event, Package) for each line about a package. Time is in seconds, as if the log's
%   clock were UTC. Event is an action such as `install`, or status(State).
%
%   @error syntax_error(Problem), with the file and line, for one that is malformed.

read_log(File, Handler) :-
    setup_call_cleanup(open(File, read, Stream, [encoding(iso_latin_1), bom(true)]),
                       read_lines(Stream, File, 1, Handler),
                       close(Stream)).

read_lines(Stream, File, Number, Handler) :-
    read_line_to_codes(Stream, Line),
    (   Line == end_of_file
    ->  true
    ;   take_line(Line, File:Number, Handler),
        Next is Number + 1,
        read_lines(Stream, File, Next, Handler)
    ).

take_line(Line, Place, Handler) :-
    (   memberchk(0, Line)
    ->  malformed(Place, "a NUL byte: the file is damaged, compressed, or UTF-16 without a byte order mark", [])
    ;   memberchk(0'\r, Line)
    ->  malformed(Place, "a line ends in a carriage return alone: convert the file to Unix line ends", [])
    ;   words(Line, [])
    ->  true
    ;   phrase(( time(Time), " ", remainder(Rest) ), Line)
    ->  words(Rest, Words),
        take_entry(Words, Time, Place, Handler)
    ;   malformed(Place, "expected a time such as 2025-06-24 14:36:25 at the start of the line", [])
    ).

words(Codes, Words) :-
    split_string(Codes, " \t", "", Parts),
    exclude(==(""), Parts, Strings),
    maplist(atom_string, Words, Strings).

take_entry(Words, Time, Place, Handler) :-
    (   Words = [status, State, Package, _]
    ->  call(Handler, Time, status(State), Package)
    ;   Words = [Action, Package, _, _],
        memberchk(Action, [install, upgrade, configure, trigproc, disappear, remove, purge])
    ->  call(Handler, Time, Action, Package)
    ;   memberchk(Words, [[startup, _, _], [conffile, _, _|_]])
    ->  true
    ;   atomic_list_concat(Words, ' ', Text),
        malformed(Place, "expected an action or a status with its package and versions, found \"~w\"", [Text])
    ).

%   A date that does not exist, such as February 30, comes back as another.

time(Time) -->
    digits(4, Year), "-", digits(2, Month), "-", digits(2, Day), " ",
    digits(2, Hour), ":", digits(2, Minute), ":", digits(2, Second),
    { date_time_stamp(date(Year, Month, Day, Hour, Minute, 0, 0, -, -), Stamp),
      stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, _, _, _, _), 0),
      Second =< 60,
      Time is integer(Stamp) + Second
    }.

digits(Count, Number) -->
    { length(Codes, Count) },
    foldl(digit, Codes),
    { number_codes(Number, Codes) }.

malformed(File:Line, Format, Arguments) :-
    format(atom(Problem), Format, Arguments),
    throw(error(syntax_error(Problem), file(File, Line, -1, 0))).
