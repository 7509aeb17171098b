:- module(chr_agg_schema,
          [ make_schema/3,              % +Core, +Purpose, -Schema
            occurrence/5,               % +Schema, ?Symbol, ?Number, -Rule, -Place
            is_private/3,               % +Schema, +Rule, +Place
            private_channel/4           % +Schema, +Rule, +Place, -Slot
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/3, list_to_set/2, max_member/2, member/2, nth1/3, nth1/4, same_length/2]).
:- use_module('../../terms').
:- use_module('../../compiler/core/steps', [lower_goals/2, sub_step/2]).
:- use_module('../../compiler/plan/histories', [plan_histories/2]).
:- use_module('../../compiler/plan/passive', [find_passive_heads/2]).
:- use_module('../../compiler/read/heads', [has_note/2, is_removed/1]).
:- use_module('../../compiler/read/options', [optimizes/2]).
:- use_module('../../compiler/report/problems').
:- use_module(names).

/** <module> Decide what the agents of a program are, before any is written

A _schema_ is the program, with these keys changed or added:

  - rules
    With passive heads and histories as the engine has them. The `heads` are in
    the order of their join, and a _place_ is a position in that. `order` has the
    places in the order of their occurrences. `steps` are those of the guard, or
    `prolog` if it is more than simple tests.
  - chains
    The rules with more than two heads.
  - symbols
    Each has `occurrences`, a list of RuleNumber-Place; `private`, the same for
    its private channels; and `waits`, the channels that it listens to.
  - suffix
    For the names of channels.

A rule also has `waits`: for each head, wait(Name, Positions) with the channel on
which its constraints are found, and the arguments that are the key.
*/

%!  make_schema(+Core:dict, +Purpose, -Schema:dict) is semidet.

make_schema(Core, Purpose, Schema) :-
    for_each(member(Rule, Core.rules), check_rule(Core, Rule)),
    for_each(( member(_-Info, Core.symbols), _{derived:true, origin:Origin} :< Info ),
             demand(fail, Origin, no_agents_for('a derived constraint'))),
    demand(Core.options.solver_events == none, origin(declaration, Core.file:1, []), no_agents_for('the option solver_events')),
    ( Purpose == load -> atom_concat(' ', Core.id, Suffix) ; Suffix = '' ),
    foldl(call, [lower_goals, find_passive_heads, plan_histories], Core.put(suffix, Suffix), Planned),
    maplist(arrange, Core.rules, Planned.rules, Arranged),
    findall(Symbol-Position, structured(Core.rules, Symbol, Position), Structured),
    maplist(add_waits(Planned, Structured), Arranged, Rules),
    include(is_chain, Rules, Chains),
    convlist(symbol(Planned, Rules), Planned.symbols, Symbols),
    Schema = Planned.put(_{rules:Rules, chains:Chains, symbols:Symbols}).

check_rule(Core, Rule) :-
    (   \+ memberchk(upkeep, Rule.flags),
        ( aggregate_of_order(Core, Rule, Feature) ; feature(Rule, Feature) )
    ->  demand(fail, Rule.origin, no_agents_for(Feature))
    ;   true
    ).

aggregate_of_order(Core, Rule, Feature) :-
    member(query(Number, _, _, _), Rule.conditions),
    memberchk(query(Number, ViewNumber, _, _), Core.queries),
    nth1(ViewNumber, Core.views, View),
    functor(View.kind, Name, _),
    memberchk(Name, [count_distinct, set, top, bottom, median, quantile]),
    atom_concat('the aggregate ', Name, Feature).

feature(Rule, 'a definition') :- get_dict(defines, Rule, _).
feature(Rule, 'pragma priority') :- get_dict(priority, Rule, _).
feature(Rule, 'a negated head') :- Rule.absences \== [], \+ memberchk(refire, Rule.flags).
feature(Rule, 'an aggregate') :- Rule.conditions \== [].
feature(Rule, 'an active or removal head') :- Rule.triggers \== [].
feature(Rule, 'pragma atomic') :- memberchk(atomic, Rule.flags).
feature(Rule, 'pragma refire') :- memberchk(refire, Rule.flags).

is_chain(Rule) :-
    _{heads:[_, _, _|_]} :< Rule.

arrange(Core, Planned, Rule) :-
    partition(is_removed, Planned.heads, Removed, Kept),
    append(Removed, Kept, Occurring),
    join_order(Occurring, Heads),
    maplist(place_in(Heads), Occurring, Order),
    ( sub_step(test_in_prolog(_, _, _), Planned.guard) -> Steps = prolog ; Steps = Planned.guard ),
    Rule = Planned.put(_{heads:Heads, order:Order, steps:Steps, guard:Core.guard, body:Core.body}).

place_in(Heads, Head, Place) :-
    once(( nth1(Place, Heads, Other), Other == Head )).

%   Every partial join is stored, so each next head should share much with those
%   before it. The first is one that shares anything, and is active if possible.

join_order(Heads, Order) :-
    (   Heads = [_, _, _|_]
    ->  findall(score(Links, Active, Earliness),
                ( nth1(Place, Heads, Head, Others),
                  links(Others, Head, Count),
                  Links is min(Count, 1),
                  ( has_note(passive, Head) -> Active = 0 ; Active = 1 ),
                  Earliness is -Place
                ),
                Scores),
        max_member(score(_, _, Best), Scores),
        First is -Best,
        nth1(First, Heads, Start, Rest),
        extend([Start], Rest, Order)
    ;   Order = Heads
    ).

extend(Joined, [], Joined) :-
    !.
extend(Joined0, Heads, Order) :-
    maplist(links(Joined0), Heads, Counts),
    max_member(Most, Counts),
    once(nth1(Place, Counts, Most)),
    nth1(Place, Heads, Next, Rest),
    append(Joined0, [Next], Joined),
    extend(Joined, Rest, Order).

links(Others, Head, Count) :-
    term_variables(Others, Known),
    split_variables(Known, Head, Shared, _),
    length(Shared, Count).

%   An argument that some head takes apart may be large, and so is no key for the
%   sake of a constant.

structured(Rules, Symbol, Position) :-
    member(Rule, Rules),
    member(head(_, Term, _, _), Rule.heads),
    compound(Term),
    arg(Position, Term, Argument),
    ( compound(Argument) ; Argument == [] ),
    symbol_of(Term, Symbol).

add_waits(Program, Structured, Rule0, Rule) :-
    _{heads:Heads} :< Rule0,
    foldl(wait(Program, Structured, Rule0), Heads, Waits, 1, _),
    Rule = Rule0.put(waits, Waits).

%   The first head is found from the second, and any other from those before it. A
%   join that matches nothing early has no key to look for.

wait(Program, Structured, Rule, head(_, Term, _, _), wait(Name, Positions), Place, Next) :-
    Next is Place + 1,
    _{heads:Heads, number:Number} :< Rule,
    length(Heads, Count),
    (   Heads = [_, Second|_],
        Place =:= 1
    ->  Finders = [Second]
    ;   Before is Place - 1,
        length(Finders, Before),
        append(Finders, _, Heads)
    ),
    term_variables(Finders, Known),
    symbol_of(Term, Symbol),
    (   optimizes(Program, indexes),
        once(( Count =:= 2 ; Place =:= Count ; optimizes(Program, early_guards) ))
    ->  findall(Position, key(Structured, Symbol, Known, Term, Position), Positions)
    ;   Positions = []
    ),
    (   optimizes(Program, combined_agents)
    ->  index_name(Program, Symbol, Positions, Name)
    ;   channel_name(Program, Symbol, rule-(Number:Place), Name)
    ).

key(Structured, Symbol, Known, Term, Position) :-
    compound(Term),
    arg(Position, Term, Argument),
    all_known(Known, Argument),
    \+ ( ground(Argument), memberchk(Symbol-Position, Structured) ).

symbol(Program, Rules, Symbol-Info0, Symbol-Info) :-
    Info0.hidden == false,
    findall(Rule-Place, head_of(Rules, Symbol, Rule, Place), Heads),
    maplist(numbered_places(Heads), [is_active, is_private(Program)], [Occurrences, Private]),
    findall(Wait, ( member(Rule-Place, Heads), is_looked_for(Rule, Place), nth1(Place, Rule.waits, Wait) ), Waits0),
    index_name(Program, Symbol, [], All),
    list_to_set([wait(All, [])|Waits0], Waits),
    Info = Info0.put(_{occurrences:Occurrences, private:Private, waits:Waits}).

numbered_places(Heads, Test, Places) :-
    findall(Number-Place, ( member(Rule-Place, Heads), call(Test, Rule, Place), get_dict(number, Rule, Number) ), Places).

is_active(Rule, Place) :-
    nth1(Place, Rule.heads, Head),
    \+ has_note(passive, Head).

head_of(Rules, Symbol, Rule, Place) :-
    member(Rule, Rules),
    _{order:Order, heads:Heads} :< Rule,
    member(Place, Order),
    nth1(Place, Heads, head(_, Term, _, _)),
    symbol_of(Term, Symbol).

%!  is_private(+Schema:dict, +Rule:dict, +Place:positive_integer) is semidet.
%
%   The head at Place has a private channel.

is_private(Program, Rule, Place) :-
    length(Rule.heads, Count),
    (   Count =:= 1
    ->  \+ optimizes(Program, merged_rules)
    ;   Count > 2,
        Place < Count
    ).

is_looked_for(Rule, Place) :-
    (   is_chain(Rule)
    ->  true
    ;   nth1(Place, Rule.heads, _, [Other]),
        \+ has_note(passive, Other)
    ).

%!  occurrence(+Schema:dict, ?Symbol, ?Number:positive_integer, -Rule:dict, -Place:positive_integer) is nondet.
%
%   Rule is a copy.

occurrence(Schema, Symbol, Number, Rule, Place) :-
    _{symbols:Symbols, rules:Rules} :< Schema,
    member(Symbol-Info, Symbols),
    nth1(Number, Info.occurrences, RuleNumber-Place),
    nth1(RuleNumber, Rules, Original),
    copy_term(Original, Rule).

%!  private_channel(+Schema:dict, +Rule:dict, +Place:positive_integer, -Slot) is det.
%
%   Slot is Channel-Channels: the private channel of that head, and where it is
%   among those of its constraint.

private_channel(Schema, Rule, Place, Channel-Channels) :-
    nth1(Place, Rule.heads, head(_, Term, _, _)),
    symbol_of(Term, Symbol),
    memberchk(Symbol-Info, Schema.symbols),
    same_length(Info.private, List),
    once(nth1(Position, Info.private, Rule.number-Place)),
    nth1(Position, List, Channel),
    Channels =.. [channels|List].
