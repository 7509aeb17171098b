:- module(chr_agg,
          [ find_chr_constraint/1,      % ?Constraint
            current_chr_constraint/1,   % :Constraint
            chr_show_store/1,           % +Module
            chr_remove/1,               % :Constraint
            chr_statistics/1,           % -Statistics
            chr_atomically/1,           % :Goal
            chr_settle/0,
            chr_listing/1,              % :Stage
            chr_why/1,                  % ?Constraint
            chr_why/2,                  % ?Constraint, -Derivation
            chr_why_not/1,              % +RuleOrConstraint
            chr_why_not/2,              % +RuleOrConstraint, +Constraint
            chr_profile/1,              % :Goal
            chr_trace/0,
            chr_notrace/0,
            chr_leash/1,                % +Ports
            chr_dot/2,                  % +Picture, +File
            % Those of chr_agg/operators.pl. Editors look for them in this list alone.
            op(1200, xfx, @),
            op(1190, xfx, pragma),
            op(1180, xfx, <=>),
            op(1180, xfx, ==>),
            op(1150, xfy, \\),
            op(1150, fx, chr_constraint),
            op(1150, fx, chr_derived),
            op(1150, fx, chr_type),
            op(1150, fx, chr_declaration),
            op(1150, fx, chr_preprocessor),
            op(1150, fx, chr_expansion),
            op(1150, fx, constraints),
            op(1150, fx, handler),
            op(1150, fx, rules),
            op(1150, fx, ?),
            op(1130, xfx, --->),
            op(1100, xfx, \),
            op(700, xf, attr_data),
            op(500, yfx, #),
            op(200, xfx, ?)
          ]).
:- set_module(base(system)).
:- use_module(chr_agg/runtime/module, [why_unusable/1]).

/** <module> Constraint Handling Rules with aggregates

Load this library in place of library(chr). The declarations and rules of a
file are compiled when its end is reached, and run on an engine in C++.

```
:- use_module(library(chr_agg)).
:- chr_constraint client/1, account/2, premium/1.

client(C), sum(B, account(C, B), Total) ==> Total >= 1000 | premium(C).
```
*/

%   library(prolog_xref) does not load this file, but it runs the conditions in its header.

:- if(( current_prolog_flag(xref, true),
        setup_call_cleanup(set_prolog_flag(xref, false), use_module(library(chr_agg/tools/xref), []),
                           set_prolog_flag(xref, true))
      )).
:- meta_predicate chr_atomically(0), chr_profile(0).
:- endif.

:- if(why_unusable(_)).

:- use_module(chr_agg/runtime/unusable).
:- stand_in_for(chr_agg).

:- else.

:- use_module(chr_agg/tools).
:- use_module(chr_agg/compiler, [chr_listing/1]).
:- use_module(chr_agg/runtime/atomic, [chr_atomically/1]).
:- use_module(chr_agg/runtime/flags, []).
:- use_module(chr_agg/runtime/folds, []).
:- use_module(chr_agg/runtime/levels, [chr_settle/0]).
:- use_module(chr_agg/runtime/new_names, []).
:- use_module(chr_agg/runtime/removal).
:- use_module(chr_agg/runtime/services, []).
:- use_module(chr_agg/runtime/statistics).
:- use_module(chr_agg/runtime/store).
:- use_module(chr_agg/compiler/loading, [expand/2]).

%   Hooks with four arguments come before those with two. So this one is ahead
%   of that of library(chr), which takes the rules of every module.

:- multifile system:term_expansion/4.

system:term_expansion(Term, _, Expanded, _) :-
    nonvar(Term),
    \+ current_prolog_flag(xref, true),
    expand(Term, Expanded).

:- endif.
