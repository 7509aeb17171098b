:- module(chr_agg_written,
          [ written_rule/3,             % +Program, ?Position, -Rule
            written_query/4,            % +Program, ?Number, -Strategy, -View
            written_symbol/3,           % +Program, ?Symbol, ?Number
            written_node/4,             % +Program, +Symbol, ?Stratum, -Table
            is_derived_in/2,            % +Program, @Term
            written_rules/2,            % +Kept, -Rules
            bind_heads/1                % +Heads
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, include/3, maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth0/3, nth1/3, same_length/2]).
:- use_module('../terms').
:- use_module('../compiler/aggregates/predefined', [aggregate_form/6, is_selection/1]).
:- use_module('../compiler', [compile_to/3]).
:- use_module('../compiler/levels/model', [node_term/3]).
:- use_module('../compiler/read/declarations', [declared/3]).
:- use_module('../compiler/read/heads', [is_occasion/1]).
:- use_module('../runtime/programs', [program/4, program_stages/2]).

/** <module> Rules as the user wrote them, tied to what the engine runs

A _written rule_ is the rule of the stage `meta`, with these keys too:

  - program, module, locking
    Where it is, and its `check_guard_bindings`.
  - constraints
    Its ordinary heads. Wherever the tools match a head, they bind its Id to
    the pair Identifier-Constraint.
  - aggregates
    For each, aggregate(Head, Query, Afterwards, Exactness), with the
    conditions that it became. Exactness is `bound` if the engine may stop short of the
    true value, and otherwise `exact`.
  - test, absences
    Its guard and its negated heads after goal expansion.
  - chosen, values
    What an event must bring, besides the heads, to tell all about a firing:
    the identifiers that selections give, and other variables.
  - events
    The event head that gives it variables, in a list, or `[]`.
  - conclusions, calculations
    Only in a definition: the derived constraints of its body, and its other goals.
  - records
    Where the engine notes that it has fired: Record-Ids for engine_has_fired/4,
    or `by_age` if it fires for each match as soon as there is one.
*/

:- dynamic
    has_read/1,                         % Program
    rule_of/3,                          % Program, Position, Rule
    query_of/4,                         % Program, Number, Strategy, View
    number_of/3,                        % Program, Symbol, Number
    node_of/4.                          % Program, Symbol, Stratum, Table

%!  written_rule(+Program:atom, ?Position:positive_integer, -Rule:dict) is nondet.
%!  written_query(+Program:atom, ?Number:positive_integer, -Strategy:atom, -View:dict) is nondet.
%!  written_symbol(+Program:atom, ?Symbol, ?Number:nonneg) is nondet.
%
%   Strategy is `maintained`, `automatic` or `on_demand`. The symbols are those
%   that the user has declared.

written_rule(Program, Position, Rule) :-
    must_have_read(Program),
    rule_of(Program, Position, Rule).

written_query(Program, Number, Strategy, View) :-
    must_have_read(Program),
    query_of(Program, Number, Strategy, View).

written_symbol(Program, Symbol, Number) :-
    must_have_read(Program),
    number_of(Program, Symbol, Number).

%!  written_node(+Program:atom, +Symbol, ?Stratum:positive_integer, -Table:nonneg) is semidet.
%!  is_derived_in(+Program:atom, @Term) is semidet.
%
%   Symbol is derived, and Table is the number of the table of its nodes.

written_node(Program, Symbol, Stratum, Table) :-
    must_have_read(Program),
    once(node_of(Program, Symbol, Stratum, Table)).

is_derived_in(Program, Term) :-
    symbol_of(Term, Symbol),
    written_node(Program, Symbol, _, _).

must_have_read(Program) :-
    (   has_read(Program)
    ->  true
    ;   with_mutex(chr_agg_written, ( has_read(Program) -> true ; forget_unloaded, read_program(Program) ))
    ).

forget_unloaded :-
    forall(( has_read(Program), \+ program(Program, _, _, _) ), forget(Program)).

forget(Program) :-
    maplist(retractall, [ has_read(Program), rule_of(Program, _, _), query_of(Program, _, _, _), number_of(Program, _, _),
                          node_of(Program, _, _, _)
                        ]).

read_program(Id) :-
    forget(Id),
    program_stages(Id, Kept),
    memberchk(meta-Meta, Kept),
    memberchk(aggregates-Translated, Kept),
    written_rules(Kept, Rules),
    compile_to(plan, Kept, Plan),
    forall(nth1(Position, Rules, Rule), ( add_records(Plan, Rule, Full), assertz(rule_of(Id, Position, Full)) )),
    forall(( member(query(Number, ViewNumber, Asked, _), Translated.queries), nth1(ViewNumber, Translated.views, View) ),
           ( strategy(Asked, View, Strategy), view_of_store(View, Own), assertz(query_of(Id, Number, Strategy, Own)) )),
    forall(nth0(Number, Meta.symbols, Symbol-_), assertz(number_of(Id, Symbol, Number))),
    forall(node_table(Plan, Symbol, Stratum, Table), assertz(node_of(Id, Symbol, Stratum, Table))),
    assertz(has_read(Id)).

%   The aggregates of a definition read nodes, where the user has written derived constraints.

view_of_store(View0, View) :-
    maplist(head_of_store, View0.heads, Heads),
    maplist(in_store, View0.inner, Inner),
    View = View0.put(_{heads:Heads, inner:Inner}).

head_of_store(head(Id, Term0, Fate, Notes), head(Id, Term, Fate, Notes)) :-
    in_store(Term0, Term).

in_store(Term0, Term) :-
    ( node_term(Constraint, _, Term0) -> Term = Constraint ; Term = Term0 ).

node_table(Plan, Name/Arity, Stratum, Table) :-
    nth1(Stratum, Plan.strata, Symbols),
    member(Name/Arity, Symbols),
    functor(Constraint, Name, Arity),
    node_term(Constraint, _, Node),
    symbol_of(Node, Symbol),
    once(nth0(Table, Plan.symbols, Symbol-_)).

strategy(Asked, View, Strategy) :-
    (   ( Asked == on_demand ; View.upkeep == none )
    ->  Strategy = on_demand
    ;   View.upkeep == forced
    ->  Strategy = maintained
    ;   Strategy = automatic
    ).

%!  written_rules(+Kept:list(pair), -Rules:list(dict)) is det.
%
%   They share their variables with Kept, and lack `records`.

written_rules(Kept, Rules) :-
    memberchk(meta-Meta, Kept),
    memberchk(aggregates-Translated, Kept),
    include(has_position, Translated.rules, Counterparts),
    maplist(written(Meta.symbols, Translated), Meta.rules, Counterparts, Rules).

has_position(Rule) :-
    get_dict(position, Rule, _).

written(Symbols, Program, Rule0, Translated, Rule) :-
    exclude(is_occasion, Rule0.heads, Heads),
    include(is_constraint(Symbols), Heads, Constraints),
    include(is_aggregate(Symbols), Heads, AggregateHeads),
    aggregates(AggregateHeads, Translated.conditions, Program, Aggregates),
    foldl(chosen(Program), Aggregates, Chosen, []),
    partition(is_exact, Aggregates, Exact, Bounded),
    maplist(given, Exact, Given),
    maplist(given, Bounded, Withheld),
    term_variables(Constraints-Chosen, Fixed),
    split_variables(Fixed, Given, _, Results),
    term_variables(Fixed-Results-Withheld, Others),
    split_variables(Others, Translated.guard, _, GuardVariables),
    include(gives(Translated.given), Rule0.heads, Events),
    split_variables(GuardVariables, Translated.given, _, OfEvent),
    append([Results, GuardVariables, OfEvent], Values),
    ( Body = _{conclusions:_, calculations:_}, Body :< Translated -> Rule1 = Rule0.put(Body) ; Rule1 = Rule0 ),
    Rule = Rule1.put(_{program:Program.id, module:Program.module, locking:Program.options.guard_bindings,
                       constraints:Constraints, aggregates:Aggregates, test:Translated.guard,
                       absences:Translated.negated, chosen:Chosen, values:Values, events:Events}).

gives([Given|_], head(_, Term, _, _)) :-
    term_variables(Term, Variables),
    has_variable(Variables, Given).

is_constraint(Symbols, head(_, Term, _, _)) :-
    declared(Symbols, Term, _).

is_aggregate(Symbols, head(_, Term, _, _)) :-
    aggregate_form(Symbols, Term, _, _, _, _).

aggregates([], [], _, []).
aggregates([Head|Heads], [Query|Conditions0], Program, [aggregate(Head, Query, Afterwards, Exactness)|Aggregates]) :-
    (   Conditions0 = [Condition|Conditions],
        Condition \= query(_, _, _, _)
    ->  Afterwards = [Condition]
    ;   Afterwards-Conditions = []-Conditions0
    ),
    arg(1, Query, Number),
    (   nth1(Number, Program.queries, query(_, _, _, stop(_, _, _, [fail])))
    ->  Exactness = exact
    ;   Exactness = bound
    ),
    aggregates(Heads, Conditions, Program, Aggregates).

is_exact(aggregate(_, _, _, exact)).

given(aggregate(_, query(_, _, _, Results), Afterwards, _), Results-Afterwards).

chosen(Program, aggregate(_, query(Number, _, _, Results), _, _)) -->
    { nth1(Number, Program.queries, query(_, ViewNumber, _, _)),
      nth1(ViewNumber, Program.views, View)
    },
    (   { is_selection(View.kind) }
    ->  { same_length(View.heads, Ids), append(Ids, _, Results) },
        list(Ids)
    ;   []
    ).

add_records(_, Definition, Rule) :-
    get_dict(defines, Definition, _),
    !,
    Rule = Definition.put(records, []).
add_records(Plan, Rule0, Rule) :-
    get_dict(position, Rule0, Position),
    once(( member(Planned, Plan.rules), _{position:Position, flags:Flags} :< Planned, \+ memberchk(upkeep, Flags) )),
    maplist(arg(1), Planned.heads, Ids),
    convlist(table_record(Plan.symbols, Ids), Planned.effects, Explicit),
    history_records(Planned.history, Plan.symbols, Implicit),
    append(Explicit, Implicit, Records),
    Rule = Rule0.put(records, Records).

table_record(Symbols, Ids, insert(_, Entry), table(Number)-Ids) :-
    symbol_of(Entry, Symbol),
    once(nth0(Number, Symbols, Symbol-_)).

history_records(none, _, []).
history_records(by_age(_, _), _, [by_age]).
history_records(by_entry(Number, Ids), _, [history(Number)-Ids]).
history_records(once(Flag), Symbols, [Record]) :-
    table_record(Symbols, [], insert(_, Flag), Record).
history_records(consulted(History), Symbols, Records) :-
    history_records(History, Symbols, Records).

%!  bind_heads(+Heads:list) is det.
%
%   The Id of each is bound to the constraint that it matched. This binds its
%   other variables.

bind_heads(Heads) :-
    maplist(bind_head, Heads).

bind_head(head(_-Term, Term, _, _)).
