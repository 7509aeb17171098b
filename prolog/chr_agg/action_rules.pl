:- module(chr_agg_action_rules,
          [ post_event/1,               % +Channel
            post_event/2,               % +Channel, ?Event
            get_channel/2,              % +Name, -Channel
            get_channel/3               % +Name, ?Key, -Channel
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3]).
:- use_module(action_rules/channels).
:- use_module(action_rules/translate, [translate_rules/3]).
:- use_module(action_rules/watchers, []).
:- use_module(compiler/read/collect, [keep_item/2, take_items/2]).
:- use_module(compiler/read/owner, [has_loaded/2, loading_source/1]).
:- use_module(compiler/report/problems, [without_errors/1]).

/** <module> Action Rules: agents that sleep until an event comes

In a file that loads this library, and in no other, each rule `Head => Body` is
an action rule or a commitment rule. They are compiled at the end of the file.

```
:- use_module(library(chr_agg/action_rules)).

echo(Channel, Stop), var(Stop), {event(Channel, Message), ins(Stop)} => writeln(Message).
echo(_, _) => true.
```
*/

expand(begin_of_file, _) :-
    !,
    prolog_load_context(source, File),
    take_items(action_rules(File), _),
    fail.
expand(end_of_file, Clauses) :-
    !,
    prolog_load_context(source, File),
    prolog_load_context(file, File),
    take_items(action_rules(File), Items),
    Items \== [],
    prolog_load_context(module, Module),
    (   without_errors(translate_rules(Items, Module, Translated))
    ->  append(Translated, [end_of_file], Clauses)
    ;   Clauses = [end_of_file]
    ).
expand(Term, []) :-
    ( Term = (_ => _) ; subsumes_term((:- agent_order(_)), Term) ),
    loading_source(File),
    has_loaded(File, chr_agg_action_rules),
    !,
    keep_item(action_rules(File), Term).

:- multifile system:term_expansion/2.

system:term_expansion(Term, Expanded) :-
    nonvar(Term),
    \+ current_prolog_flag(xref, true),
    expand(Term, Expanded).
