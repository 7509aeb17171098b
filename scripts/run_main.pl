:- module(run_main, []).

/** <module> Load the program that scripts/run was given, and call its main/0 */

:- public run/0.

run :-
    current_prolog_flag(argv, [Name|Arguments]),
    set_prolog_flag(argv, Arguments),
    catch(absolute_file_name(Name, File, [access(read), file_type(prolog)]), Error, stop(Error)),
    load_files(user:File, []),
    (   statistics(errors, 0)
    ->  true
    ;   halt(1)
    ),
    (   module_property(Module, file(File))
    ->  true
    ;   Module = user
    ),
    (   catch(Module:main, Ball, stop(Ball))
    ->  halt(0)
    ;   stop(goal_failed(main, run))
    ).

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
