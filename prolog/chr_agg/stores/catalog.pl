:- module(chr_agg_catalog,
          [ catalog/2                   % +Program, -Catalog
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../terms', [symbol_of/2]).
:- use_module('../compiler/read/heads', [is_occasion/1]).
:- use_module('../runtime/driver', [state/1]).
:- use_module('../runtime/programs', [observable_program/2, program_file/2, program_generation/2]).
:- use_module('../tools/written', [written_node/4, written_rule/3, written_symbol/3]).
:- use_module(foreign, [store_text/3]).

/** <module> What a lasting store must know of a program

It outlives the compiled program, so it goes by what the user wrote. A rule's _identity_ is the text of one of

    named(greet, [client/1, order/2])                   its name, and the sorted symbols of its ordinary heads
    unnamed([kept(a(v(0)))], [], true, b(v(0)))         its heads, negated heads, guard and body
    again(Identity)                                     a later rule that would have the same

and that of a shared history is history(Name). These forms are part of the file format.

Stored constraints are ground, so none is ever woken. A rule can meet the same heads again only if it has an aggregate, a negated or
event head, a priority or a shared history. Only those rules _remember_ their firings, which is so whatever the optimisations.
*/

:- dynamic known/3.                     % Program, Generation, Catalog
:- volatile known/3.

%!  catalog(+Program:atom, -Catalog:dict) is semidet.
%
%   Needs a transaction. Fails for a program of the library's own. Catalog has:
%
%     | module, file, generation | |
%     | symbols   | Number-Kind, where Kind is `ordinary`, `derived`, or `undefined` if it is derived and has no definition |
%     | rules     | rule(Identity, Position, Remembers). Remembers is 0 or 1, and a shared history has the Position 0 |
%     | histories | history(Place, Identity, Order). Order has the positions of the heads, sorted by their symbols |

catalog(Program, Catalog) :-
    program_generation(Program, Generation),
    (   known(Program, Generation, Found)
    ->  Catalog = Found
    ;   once(observable_program(Program, Module)),
        once(program_file(Program, File)),
        make_catalog(Program, Module, Parts),
        put_dict(_{file:File, generation:Generation}, Parts, Catalog),
        retractall(known(Program, _, _)),
        assertz(known(Program, Generation, Catalog))
    ).

make_catalog(Program, Module, catalog{module:Module, symbols:Symbols, rules:Rules, histories:Histories}) :-
    findall(Rule, written_rule(Program, _, Rule), Written),
    findall(Number-Kind, ( written_symbol(Program, Symbol, Number), kind(Program, Written, Symbol, Kind) ), Symbols),
    foldl(identity, Written, Identities, [], _),
    pairs_keys_values(Pairs, Identities, Written),
    findall(History, ( member(Identity-Rule, Pairs), history(Identity, Rule, History) ), Repeated),
    sort(Repeated, Histories),
    findall(rule(Identity, Position, Remembers),
            ( member(Identity-Rule, Pairs),
              get_dict(position, Rule, Position),
              ( memberchk(history(_, Identity, _), Histories) -> Remembers = 1 ; Remembers = 0 )
            ),
            Own),
    findall(rule(Identity, 0, 1), ( member(history(_, Identity, _), Histories), \+ memberchk(Identity, Identities) ), Shared),
    append([Own, Shared], Rules).

kind(Program, Rules, Symbol, Kind) :-
    (   \+ written_node(Program, Symbol, _, _)
    ->  Kind = ordinary
    ;   member(Rule, Rules),
        get_dict(defines, Rule, Defined),
        memberchk(Symbol, Defined)
    ->  Kind = derived
    ;   Kind = undefined
    ).

identity(Rule, Identity, Taken, [Identity|Taken]) :-
    _{origin:origin(What, _, _), heads:Heads, constraints:Constraints, negated:Negated, guard:Guard, body:Body} :< Rule,
    (   What = rule(Name)
    ->  maplist(head_symbol, Constraints, Symbols),
        msort(Symbols, Sorted),
        Term = named(Name, Sorted)
    ;   maplist(plain_head, Heads, Plain),
        maplist(plain_negated, Negated, Absent),
        Term = unnamed(Plain, Absent, Guard, Body)
    ),
    unless_taken(Term, Taken, Identity).

unless_taken(Term, Taken, Identity) :-
    text_of(Term, Text),
    ( memberchk(Text, Taken) -> unless_taken(again(Term), Taken, Identity) ; Identity = Text ).

text_of(Term, Text) :-
    copy_term_nat(Term, Ground),
    numbervars(Ground, 0, _, [functor_name(v)]),
    state(State),
    store_text(State, Ground, Text).

head_symbol(head(_, Term, _, _), Symbol) :-
    symbol_of(Term, Symbol).

plain_head(head(_, Term, Fate, _), Plain) :-
    Plain =.. [Fate, Term].

plain_negated(negated(Heads, Guard), Terms-Guard) :-
    maplist(arg(2), Heads, Terms).

history(Own, Rule, history(Place, Identity, Order)) :-
    _{records:Records, history:History} :< Rule,
    member(Place-Heads, Records),
    (   History = shared(Name, _),
        ( Place = history(_) ; Heads == [] )
    ->  text_of(history(Name), Identity),
        findall(Position, nth1(Position, Heads, _), Order)
    ;   may_be_retried(Rule),
        Identity = Own,
        maplist(head_symbol, Rule.constraints, Symbols),
        findall(Symbol-Position, nth1(Position, Symbols, Symbol), Pairs),
        keysort(Pairs, Sorted),
        pairs_keys_values(Sorted, _, Order)
    ).

may_be_retried(Rule) :-
    _{heads:Heads, aggregates:Aggregates, negated:Negated, flags:Flags} :< Rule,
    once(( Aggregates-Negated \== []-[] ; include(is_occasion, Heads, [_|_]) ; get_dict(priority, Rule, _) ; memberchk(refire, Flags) )).
