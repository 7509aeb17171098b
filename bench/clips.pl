% chr_agg beside CLIPS on two jobs with negation, with the answers checked:
%
%     scripts/run bench/clips.pl
%
% It needs the `clips` command, which Debian has in a package of that name.

:- use_module(library(process)).
:- use_module(measure).
:- include(inputs/guests).

main :-
    (   absolute_file_name(path(clips), _, [access(execute), file_errors(fail)])
    ->  true
    ;   existence_error(command, clips)
    ),
    header(['Job', 'CLIPS', chr_agg, 'Ratio']),
    maplist(compare_one, [sweep, seating], [100000, 128]).

compare_one(Name, Size) :-
    findall(Result, ( between(1, 3, _), clips(Name, Size, Result) ), Results),
    min_member(Theirs, Results),
    measure(workloads/Name, chr_agg, [size(Size)], Ours),
    ratio_row(Name, Theirs, Ours, _).

clips(Name, Size, result(Seconds, Answer)) :-
    bench_file(clips/Name, clp, Rules),
    with_output_to(string(Facts), facts(Name, Size)),
    setup_call_cleanup(
        tmp_file_stream(text, Batch, Stream),
        ( format(Stream,
                 "(load* \"~w\") (reset)~n\c
                  (progn (bind ?start (time)) ~w (go ~d) (printout t \"result(\" (- (time) ?start) \",\") (answer) \c
                  (printout t \").\" crlf))~n(exit)~n",
                 [Rules, Facts, Size]),
          close(Stream),
          process_create(path(clips), ['-f2', Batch], [stdin(null), stdout(pipe(Out))]),
          call_cleanup(read(Out, result(Seconds, Printed)), close(Out))
        ),
        delete_file(Batch)),
    answer(Name, Size, Printed, Answer).

facts(sweep, _).
facts(seating, Size) :-
    forall(invited(Size, Guest, Sex, Hobby), format("(assert (guest (name ~d) (sex ~w) (hobby ~d))) ", [Guest, Sex, Hobby])).

answer(sweep, _, Count, Count).
answer(seating, Size, Printed, Count) :-
    once(append(Pairs, [end], Printed)),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Row),
    well_seated(Size, Row, Count).
