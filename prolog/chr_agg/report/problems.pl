:- module(chr_agg_problems,
          [ demand/3,                   % :Condition, +Origin, +Problem
            warn/2,                     % +Origin, +Problem
            without_errors/1,           % :Goal
            name_variables/2            % +Names, ?Term
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(messages, []).

/** <module> Report what is wrong with a program

A pass that finds an error reports it, drops the rule and goes on, so that
one load shows all errors. An _origin_ says where:

    origin(What, File:Line, VariableNames)

What is rule(Name), rule_number(N) or `declaration`. The words for each
problem are in messages.pl.
*/

:- meta_predicate
    demand(0, +, +),
    without_errors(0).

:- thread_local has_errors/0.

%!  demand(:Condition, +Origin, +Problem) is semidet.
%
%   As once(Condition), but before failing it reports Problem as an error.

demand(Condition, Origin, Problem) :-
    (   call(Condition)
    ->  true
    ;   assertz(has_errors),
        report(error, Origin, Problem),
        fail
    ).

%!  warn(+Origin, +Problem) is det.

warn(Origin, Problem) :-
    report(warning, Origin, Problem).

%!  without_errors(:Goal) is semidet.
%
%   Goal succeeds and reports no error.

without_errors(Goal) :-
    retractall(has_errors),
    once(Goal),
    \+ has_errors.

report(Kind, origin(What, Location, Names), Problem) :-
    \+ \+ ( name_variables(Names, What-Problem),
            at_location(Location, print_message(Kind, chr_agg(What, Location, Problem)))
          ).

%!  name_variables(+Names:list, ?Term) is det.
%
%   Binds the variables of Term so that they print with their Names, and as
%   `_` if they have none.

name_variables(Names, Term) :-
    maplist(name_variable, Names),
    term_variables(Term, Unnamed),
    maplist(=('$VAR'('_')), Unnamed).

name_variable(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

%   A message is headed by the place of the last term read, which by now is
%   the end of the file. Reading a term is the only way to move that place.

at_location(Location, Goal) :-
    (   source_location(File, Line)
    ->  setup_call_cleanup(move_to(Location), Goal, move_to(File:Line))
    ;   call(Goal)
    ).

move_to(File:Line) :-
    Breaks is max(0, Line - 1),
    format(string(Text), "~*chere.", [Breaks, 0'\n]),
    setup_call_cleanup(open_string(Text, Stream),
                       ( set_stream(Stream, file_name(File)), read(Stream, _) ),
                       close(Stream)).
