:- module(chr_agg,
          [ find_chr_constraint/1,      % ?Constraint
            current_chr_constraint/1,   % :Constraint
            chr_show_store/1,           % +Module
            chr_atomically/1,           % :Goal
            chr_listing/1               % :Stage
          ]).
:- reexport(chr_agg/operators).
:- use_module(library(lists), [append/3]).
:- use_module(chr_agg/compiler, [chr_listing/1, compile_items/4]).
:- use_module(chr_agg/read/collect, [collect_term/1, take_items/2]).
:- use_module(chr_agg/runtime/atomic).
:- use_module(chr_agg/runtime/folds, []).
:- use_module(chr_agg/runtime/store).

/** <module> Constraint Handling Rules with aggregates

Load this library in place of library(chr). The declarations and rules of a
file are compiled when its end is reached, and run on an engine in C++.

```
:- use_module(library(chr_agg)).
:- chr_constraint client/1, account/2, premium/1.

client(C), sum(B, account(C, B), Total) ==> Total >= 1000 | premium(C).
```
*/

expand(Term, _) :-
    var(Term),
    !,
    fail.
expand(begin_of_file, _) :-
    !,
    % An earlier load may have been aborted halfway.
    prolog_load_context(source, File),
    take_items(File, _),
    fail.
expand(end_of_file, Clauses) :-
    !,
    prolog_load_context(source, File),
    prolog_load_context(file, File),
    take_items(File, Items),
    Items \== [],
    prolog_load_context(module, Module),
    compile_items(Items, Module, File, Compiled),
    append(Compiled, [end_of_file], Clauses).
expand(Term, []) :-
    collect_term(Term).

:- multifile system:term_expansion/2.

system:term_expansion(Term, Expanded) :-
    \+ current_prolog_flag(xref, true),
    expand(Term, Expanded).
