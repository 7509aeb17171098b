:- module(chr_agg_backend,
          [ agent_program/3,            % +Kept, +Purpose, -Terms
            agent_clauses/2             % +Kept, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../compiler', [compile_to/3]).
:- use_module(backend/constraints, [constraint_term/3]).
:- use_module(backend/joins, [join_meeting/3, temporary_term/3]).
:- use_module(backend/names).
:- use_module(backend/occurrences, [occurrence_meeting/3]).
:- use_module(backend/schema, [make_schema/3]).
:- use_module(support, [store_clauses/4]).
:- use_module(translate, [translate_rules/3]).

/** <module> Compile CHR to action rules

This is "A Compilation Schema from Constraint Handling Rules into Action Rules".
docs/action-rules.md describes the code that it makes.
*/

%!  agent_program(+Kept:list(pair), +Purpose:oneof([load, listing]), -Terms:list(pair)) is semidet.
%
%   Terms are Origin-Term: directives, Prolog clauses and action rules. For a
%   `load`, the names of channels are the program's own. Fails after reporting what
%   this back end cannot compile.

agent_program(Kept, Purpose, [Origin-(:- agent_order(Order)), Origin-Store|Terms]) :-
    compile_to(core, Kept, Core),
    make_schema(Core, Purpose, Schema),
    _{symbols:Symbols, chains:Chains, file:File, options:Options} :< Schema,
    Origin = origin(declaration, File:1, []),
    findall(Name/3, ( member(Symbol-_, Symbols), predicate_name(Symbol, wakes, Name) ), Order),
    findall(Symbol-Name, ( member(Symbol-_, Symbols), index_name(Schema, Symbol, [], Name) ), Channels),
    Store = (:- chr_ar:declare_store(Options.visible, Channels)),
    findall(Term,
            (   member(Symbol, Symbols), constraint_term(Schema, Symbol, Term)
            ;   member(Chain, Chains), chain_term(Schema, Chain, Term)
            ),
            Terms).

chain_term(Schema, Chain, Term) :-
    findall(Pair, temporary_term(Schema, Chain, Pair), Pairs),
    group_pairs_by_key(Pairs, Groups),
    member(Owner-Own, Groups),
    (   member(Term, Own)
    ;   join_meeting(Schema, Owner, Term)
    ;   occurrence_meeting(Schema, Owner, Term)
    ).

%!  agent_clauses(+Kept:list(pair), -Clauses:list) is semidet.
%
%   The same as Prolog clauses.

agent_clauses(Kept, Clauses) :-
    agent_program(Kept, load, [Order, _-(:- chr_ar:declare_store(Visible, Channels))|Terms]),
    memberchk(source-Source, Kept),
    store_clauses(Source.module, Visible, Channels, Store),
    maplist(as_item, [Order|Terms], Items),
    partition(is_action_rule, Items, Rules, Others),
    translate_rules(Rules, Source.id, Translated),
    maplist(as_clause, Others, Plain),
    append([[(:- use_module(library(chr_agg/action_rules/support), []))], Store, Plain, Translated], Clauses).

as_item(origin(_, Location, _)-Term, item(Term, Location, [])).

is_action_rule(item((_ => _), _, _)).
is_action_rule(item((:- agent_order(_)), _, _)).

as_clause(item(Term, File:Line, _), '$source_location'(File, Line):Term).
