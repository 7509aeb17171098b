:- module(run_main, []).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> Load the program that scripts/run was given, and call its main/0 */

:- public run/0.

run :-
    current_prolog_flag(argv, [Name|Arguments]),
    set_prolog_flag(argv, Arguments),
    catch(absolute_file_name(Name, File, [access(read), file_type(prolog)]), Error, stop(Error)),
    load_files(user:File, []),
    (   module_property(Module, file(File))
    ->  true
    ;   Module = user
    ),
    (   statistics(errors, 0),
        current_predicate(Module:main/0)
    ->  true
    ;   forall(flaw(File, Flaw), print_message(error, format("~w ~w", [File, Flaw]))),
        halt(1)
    ),
    (   catch(Module:main, Ball, stop(Ball))
    ->  halt(0)
    ;   stop(goal_failed(main, run))
    ).

%   Why a file gave no program.

flaw(File, Flaw) :-
    read_file_to_string(File, Text, [encoding(octet), bom(true)]),
    (   split_string(Text, "", " \t\r\n", [""]),
        \+ has_character(Text, 0)
    ->  Flaw = "is empty."
    ;   has_character(Text, 0)
    ->  Flaw = "has NUL bytes. If it is UTF-16, save it as UTF-8."
    ;   has_character(Text, 0'\r),
        \+ has_character(Text, 0'\n)
    ->  Flaw = "has lines that end in a carriage return alone. Convert it to Unix or Windows line ends."
    ;   statistics(errors, 0),
        Flaw = "defines no main/0."
    ).

has_character(Text, Code) :-
    string_codes(Text, Codes),
    memberchk(Code, Codes).

stop(unwind(Reason)) :-
    !,
    throw(unwind(Reason)).
stop(goal_failed(Goal, _)) :-
    !,
    print_message(error, format("~w failed", [Goal])),
    halt(1).
stop(Error) :-
    print_message(error, Error),
    halt(1).
