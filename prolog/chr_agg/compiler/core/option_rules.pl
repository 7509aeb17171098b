:- module(chr_agg_option_rules,
          [ add_option_rules/2          % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/heads', [is_removed/1]).
:- use_module('../read/rules', [read_rule/3]).

/** <module> Rules for the options that act on each constraint

Those are `debug on`, which checks types, `store_counter` and `solver_events`.
Each puts a propagation rule for each constraint ahead of the program's own.
*/

%!  add_option_rules(+Program0:dict, -Program:dict) is det.

add_option_rules(Program0, Program) :-
    findall(Rule, option_rule(Program0, Rule), Added),
    maplist(count_removals(Program0), Program0.'rules', Own),
    append(Added, Own, Rules),
    findall(Clause, option_clause(Program0, Clause), Clauses0),
    append(Program0.clauses, Clauses0, Clauses),
    Program = Program0.put(_{rules:Rules, clauses:Clauses}).

option_rule(Program, Rule) :-
    member(Name/Arity-Info, Program.symbols),
    get_dict(origin, Info, origin(_, Location, _)),
    functor(Head, Name, Arity),
    rule_for(Program.id, Program.options, Info, Head, Term),
    read_rule(Term, origin(declaration, Location, []), Rule).

rule_for(Id, Options, Info, Head, (Head ==> chr_agg_types:check_arguments(Id, Symbol, Typed))) :-
    Options.checks_types == true,
    symbol_of(Head, Symbol),
    arguments_of(Head, Arguments),
    pairs_keys_values(Pairs, Info.types, Arguments),
    exclude(subsumes_term(any-_), Pairs, Typed),
    Typed \== [].
rule_for(Id, Options, _, Head, (Head ==> chr_agg_services:count(Id, 1, 0))) :-
    Options.store_counter == on.
rule_for(_, Options, _, Head, (Head ==> chr_agg_services:subscribe(Solver, Head) pragma no_history)) :-
    Solver = Options.solver_events,
    Solver \== none.

count_removals(Program, Rule0, Rule) :-
    (   Program.options.store_counter == on,
        include(is_removed_constraint(Program.symbols), Rule0.heads, Removed),
        length(Removed, Count),
        Count > 0
    ->  Rule = Rule0.put(body, (chr_agg_services:count(Program.id, 0, Count), Rule0.body))
    ;   Rule = Rule0
    ).

is_removed_constraint(Symbols, Head) :-
    is_removed(Head),
    arg(2, Head, Term),
    declared(Symbols, Term, _).

option_clause(Program, chr_agg_types:definition(Id, Head, Definition)) :-
    Id = Program.id,
    Program.options.checks_types == true,
    member(type(Head, Definition, _), Program.types).
option_clause(Program, (counter_stats(Added, Removed) :- chr_agg_services:counts(Id, Added, Removed))) :-
    Id = Program.id,
    Program.options.store_counter == on.
