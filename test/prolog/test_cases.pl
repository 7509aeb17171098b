% Each program in test/cases prints what its .out file holds.
:- use_module(support).

case(Program) :-
    project_file('test/cases/*/*.pl', Pattern),
    expand_file_name(Pattern, Programs),
    assertion(Programs \== []),
    member(Program, Programs).

:- begin_tests(cases).

test(output, [forall(case(Program)), Output-Status == Expected-exit(0)]) :-
    file_name_extension(Base, pl, Program),
    file_name_extension(Base, out, File),
    read_file_to_string(File, Expected, []),
    project_file('test/cases/show.pl', Show),
    project_file('test/prolog/eager.pl', Eager),
    swipl(['--on-error=status', '-g', main, '-t', halt, Program, Show, Eager], "", Output, Status).

:- end_tests(cases).
