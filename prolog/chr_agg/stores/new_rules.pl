:- module(chr_agg_new_rules,
          [ expect_new_rules/1,         % +Rules
            add_new_rules/2             % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> An edition that tries only the rules that a store has not met

Each constraint gets a procedure `revisit`, which has those of its occurrences that are in such rules. Its other procedures
are as always, so what a new rule adds meets all rules.
*/

%!  expect_new_rules(+Rules:list(pair)) is det.
%
%   Rules are Program-Position pairs, for the editions that this thread compiles next.

expect_new_rules(Rules) :-
    b_setval('$chr_agg_new_rules', Rules).

%!  add_new_rules(+Program0:dict, -Program:dict) is det.

add_new_rules(Program0, Program) :-
    b_getval('$chr_agg_new_rules', Rules),
    _{id:Id, procedures:All} :< Program0,
    exclude(subsumes_term(procedure(revisit, _, _)), All, Others),
    findall(procedure(revisit, Symbol, Attempts),
            ( member(procedure(wake, Symbol, Occurrences), All), include(is_of(Id, Rules), Occurrences, Attempts), Attempts \== [] ),
            Own),
    append(Others, Own, Procedures),
    Program = Program0.put(procedures, Procedures).

is_of(Id, Rules, attempt(Rule, _, _, _)) :-
    is_dict(Rule),
    _{position:Position, flags:Flags} :< Rule,
    \+ memberchk(upkeep, Flags),
    memberchk(Id-Position, Rules).
