:- module(check_prolog, []).
:- use_module(library(check), [list_undefined/0]).

/** <module> Load the files in argv, and fail if they give a warning or call something undefined */

:- public run/0.

run :-
    current_prolog_flag(argv, Files),
    load_files(user:Files, [if(not_loaded)]),
    list_undefined,
    (   statistics(errors, 0),
        statistics(warnings, 0)
    ->  halt(0)
    ;   format(user_error, "Not clean: ~w~n", [Files]),
        halt(1)
    ).
