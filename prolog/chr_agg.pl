:- module(chr_agg,
          [ find_chr_constraint/1,      % ?Constraint
            current_chr_constraint/1,   % :Constraint
            chr_show_store/1,           % +Module
            chr_statistics/1,           % -Statistics
            chr_atomically/1,           % :Goal
            chr_listing/1               % :Stage
          ]).
:- set_module(base(system)).
:- reexport(chr_agg/operators).
:- reexport(chr_agg/tools).
:- use_module(chr_agg/compiler, [chr_listing/1]).
:- use_module(chr_agg/runtime/atomic, [chr_atomically/1]).
:- use_module(chr_agg/runtime/flags, []).
:- use_module(chr_agg/runtime/folds, []).
:- use_module(chr_agg/runtime/services, []).
:- use_module(chr_agg/runtime/statistics).
:- use_module(chr_agg/runtime/store).
:- use_module(chr_agg/compiler/loading, [expand/2]).

/** <module> Constraint Handling Rules with aggregates

Load this library in place of library(chr). The declarations and rules of a
file are compiled when its end is reached, and run on an engine in C++.

```
:- use_module(library(chr_agg)).
:- chr_constraint client/1, account/2, premium/1.

client(C), sum(B, account(C, B), Total) ==> Total >= 1000 | premium(C).
```
*/

%   Hooks with four arguments come before those with two. So this one is ahead
%   of that of library(chr), which takes the rules of every module.

:- multifile system:term_expansion/4.

system:term_expansion(Term, _, Expanded, _) :-
    nonvar(Term),
    \+ current_prolog_flag(xref, true),
    expand(Term, Expanded).
