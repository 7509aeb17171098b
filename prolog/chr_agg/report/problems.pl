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

%   Any message but a syntax error would be headed by the place of the last
%   term read, which by now is the end of the file.

report(Kind, origin(What, File:Line, Names), Problem) :-
    \+ \+ ( name_variables(Names, What-Problem),
            print_message(Kind, error(syntax_error(chr_agg(What, Problem)), file(File, Line, -1, 0)))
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
