:- module(chr_agg_problems,
          [ demand/3,                   % :Condition, +Origin, +Problem
            complain/2,                 % +Origin, +Problem
            for_each/2,                 % :Generator, :Check
            warn/2,                     % +Origin, +Problem
            without_errors/1,           % :Goal
            has_errors/0,
            near_miss/3,                % @Word, +Candidates, -Meant
            name_variables/2            % +Names, ?Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(messages, []).

/** <module> Report what is wrong with a program

A pass that finds an error reports it, mends or drops the rule and goes on, so
that one load shows all errors. An _origin_ says where:

    origin(What, File:Line, VariableNames)

What is rule(Name), rule_number(N) or `declaration`. The words for each
problem are in messages.pl. The problem or_meant(Problem, Word, Candidates) adds
a suggestion if Word is a near miss.
*/

:- meta_predicate
    demand(0, +, +),
    for_each(0, 0),
    without_errors(0).

%!  has_errors is semidet.
%
%   The program that is being compiled has had an error reported.

:- thread_local has_errors/0.

%!  demand(:Condition, +Origin, +Problem) is semidet.
%
%   As once(Condition), but before failing it reports Problem as an error.

demand(Condition, Origin, Problem) :-
    (   call(Condition)
    ->  true
    ;   complain(Origin, Problem),
        fail
    ).

%!  complain(+Origin, +Problem) is det.
%
%   Reports an error.

complain(Origin, Problem) :-
    retractall(has_errors),
    assertz(has_errors),
    report(error, Origin, Problem).

%!  for_each(:Generator, :Check) is semidet.
%
%   As forall/2, but it goes on after a failure, for all to be reported.

for_each(Generator, Check) :-
    findall(failed, ( Generator, \+ Check ), []).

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

report(Kind, Origin, or_meant(Problem, Word, Candidates)) :-
    !,
    (   near_miss(Word, Candidates, Meant)
    ->  report(Kind, Origin, meant(Problem, Meant))
    ;   report(Kind, Origin, Problem)
    ).
report(Kind, origin(What, File:Line, Names), Problem) :-
    \+ \+ ( name_variables(Names, What-Problem),
            print_message(Kind, error(syntax_error(chr_agg(What, Problem)), file(File, Line, -1, 0)))
          ).

%!  near_miss(@Word, +Candidates:list, -Meant) is semidet.
%
%   Meant is the first candidate that Word abbreviates, or misses by one slip of
%   the fingers. Words are atoms, or Name/Arity.

near_miss(Word, Candidates, Meant) :-
    letters(Word, Arity, Letters),
    Letters = [_, _, _|_],
    member(Meant, Candidates),
    Meant \== Word,
    letters(Meant, Arity, Wanted),
    (   is_slip(Letters, Wanted)
    ;   Letters = [_, _, _, _|_],
        Arity == none,
        append(Letters, _, Wanted)
    ),
    !.

letters(Word, Arity, Letters) :-
    (   subsumes_term(_/_, Word)
    ->  Word = Name/Arity
    ;   Name-Arity = Word-none
    ),
    atom(Name),
    downcase_atom(Name, Lower),
    atom_chars(Lower, Letters).

is_slip(Letters, Letters).
is_slip([_|Rest], Rest).
is_slip(Rest, [_|Rest]).
is_slip([_|Rest], [_|Rest]).
is_slip([A, B|Rest], [B, A|Rest]).
is_slip([Same|Letters], [Same|Wanted]) :-
    is_slip(Letters, Wanted).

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
