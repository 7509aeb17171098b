:- module(chr_agg_tools,
          [ chr_why/1,                  % ?Constraint
            chr_why/2,                  % ?Constraint, -Derivation
            chr_why_not/1,              % +Rule
            chr_why_not/2,              % +Rule, +Constraint
            chr_profile/1,              % :Goal
            chr_trace/0,
            chr_notrace/0,
            chr_leash/1,                % +Ports
            chr_dot/2                   % +Picture, +File
          ]).
:- set_module(base(system)).
:- autoload('tools/dot', [draw/2]).
:- autoload('tools/outline', [print_derivation/1]).
:- autoload('tools/profile', [profile_goal/1]).
:- autoload('tools/provenance', [derivation/2, first_derivation/2]).
:- autoload('tools/tracer', [set_leash/1, set_tracing/1]).
:- autoload('tools/why_not', [explain_rule/2]).

/** <module> See what the rules do

The tools work on any loaded program, and each is loaded when it is first
used. docs/tools.md shows them at work.
*/

:- meta_predicate chr_profile(0).

%!  chr_why(?Constraint) is semidet.
%
%   Prints how the first constraint that chr_why/2 finds was derived. A large
%   tree is cut short. Fails, with a warning, if there is none.

chr_why(Constraint) :-
    first_derivation(Constraint, Derivation),
    print_derivation(Derivation).

%!  chr_why(?Constraint, -Derivation) is nondet.
%
%   Derivation is that of a stored constraint that is an instance of
%   Constraint, and then of one that has been removed. Firings are recorded
%   while the flag `chr_provenance` is true.
%
%       Derivation ::= why(Id, Constraint, stored or removed, Cause)
%       Cause      ::= called | unrecorded | rule(Name, File:Line, [Reason, ...])
%       Reason     ::= Derivation
%                    | aggregate(Aggregate, [element(Value, [Reason, ...]), ...])
%                    | absent(NegatedHead)
%
%   Name is a number for a rule that has none. The variables that are local to
%   an aggregate or negated head are '$VAR'(Name). A derivation that occurs
%   twice is shared.

chr_why(Constraint, Derivation) :-
    derivation(Constraint, Derivation).

%!  chr_why_not(+Rule) is det.
%!  chr_why_not(+Rule, +Constraint) is det.
%
%   Prints what stops the nearest matches of Rule in the present store, or
%   those that include an instance of Constraint. Rule is a name, or File:Line. It may
%   also be a constraint, for all rules that could add it.
%   It runs guards, and undoes what they do to the store and the database.
%
%   @error existence_error(chr_rule, Rule) if there is no such rule.

chr_why_not(Rule) :-
    explain_rule(Rule, anything).

chr_why_not(Rule, Constraint) :-
    explain_rule(Rule, with(Constraint)).

%!  chr_profile(:Goal) is semidet.
%
%   As once(Goal), and however it ends, prints what each rule has cost.

chr_profile(Goal) :-
    profile_goal(Goal).

%!  chr_trace is det.
%!  chr_notrace is det.
%
%   Switch the tracer on and off for this thread.

chr_trace :-
    set_tracing(on).

chr_notrace :-
    set_tracing(off).

%!  chr_leash(+Ports) is det.
%
%   Says at which ports the tracer waits for a key: `none`, `off`, `all`, `full`,
%   `default`, a port, or a list of ports.
%
%   @error domain_error(chr_port, Port) if there is no such port.

chr_leash(Ports) :-
    set_leash(Ports).

%!  chr_dot(+Picture, +File) is semidet.
%
%   Writes a Graphviz picture to File, which may be a stream. Picture is
%   why(Constraint) for what chr_why/1 prints, `program` for the rules and
%   constraints of all programs, or program(Module).

chr_dot(Picture, File) :-
    draw(Picture, File).
