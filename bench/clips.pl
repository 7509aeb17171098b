% chr_agg beside CLIPS on two jobs with negation and two with `logical`, on graphs without cycles, with the answers checked:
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
    forall(job(Name, Size, Workload, Options), compare_one(Name, Size, Workload, Options)).

job(sweep, 100000, workloads/sweep, []).
job(seating, 128, workloads/seating, []).
job(from_root, 20000, levels/from_root, [defaults, replace("cyclic(rooted)", rooted)]).
job(all_pairs, 300, levels/all_pairs, [defaults, replace("cyclic(banded)", banded)]).

compare_one(Name, Size, Workload, Options) :-
    findall(Result, ( between(1, 3, _), clips(Name, Size, Result) ), Results),
    min_member(Theirs, Results),
    measure(Workload, chr_agg, [size(Size)|Options], Ours),
    ratio_row(Name, Theirs, Ours, _).

clips(Name, Size, result(Seconds, Answer)) :-
    ( job(Name, _, levels/_, _) -> Parts = [roads, Name] ; Parts = [Name] ),
    with_output_to(string(Rules), forall(( member(Part, Parts), bench_file(clips/Part, clp, File) ), format("(load* \"~w\")~n", [File]))),
    with_output_to(string(Facts), facts(Name, Size)),
    setup_call_cleanup(
        tmp_file_stream(text, Batch, Stream),
        ( format(Stream,
                 "~w(reset)~n\c
                  (progn (bind ?start (time)) ~w (go ~d) (printout t \"result(\" (- (time) ?start) \",\") (answer) \c
                  (printout t \").\" crlf))~n(exit)~n",
                 [Rules, Facts, Size]),
          close(Stream),
          process_create(path(clips), ['-f2', Batch], [stdin(null), stdout(pipe(Out))]),
          call_cleanup(read(Out, result(Seconds, Printed)), close(Out))
        ),
        delete_file(Batch)),
    answer(Name, Size, Printed, Answer).

facts(Name, Size) :-
    forall(( Name == seating, invited(Size, Guest, Sex, Hobby) ),
           format("(assert (guest (name ~d) (sex ~w) (hobby ~d))) ", [Guest, Sex, Hobby])).

answer(seating, Size, Printed, Count) :-
    !,
    once(append(Pairs, [end], Printed)),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Row),
    well_seated(Size, Row, Count).
answer(_, _, Answer, Answer).
