:- module(chr_agg_foreign,
          [ engine_new_session/1,       % -Session
            engine_new_slots/1,         % -Slots
            engine_close_session/1,     % +State
            engine_note_load/0,
            engine_note_flag/0,
            engine_call/5,              % +State, +Program, +Symbol, +Constraint, -Request
            engine_resume/4,            % +State, +Stamp, +Goal, -Request
            engine_resume_with_choices/4, % +State, +Stamp, +Goal, -Request
            engine_take_bindings/3,     % +State, +Slots, -Request
            engine_wake/3,              % +State, +Slot, -Request
            engine_wake_unbound/3,      % +State, @Variable, -Request
            engine_open_scope/1,        % +State
            engine_finish_scope/2,      % +State, -Request
            engine_use_levels/0,
            engine_settle/2,            % +State, -Request
            engine_hold_levels/1,       % +State
            engine_release_levels/2,    % +State, -Request
            engine_next_constraint/4,   % +State, +Program, +Symbol, +Constraint
            engine_next_constraint/5,   % +State, +Program, +Symbol, +Constraint, -Record
            engine_dismiss/4,           % +State, +Program, +Record, -Request
            engine_list_constraints/5,  % +State, +Program, +Symbol, +Keys, -Pairs
            engine_list_watchers/3,     % +State, @Variable, -Pairs
            engine_switch_tool/4,       % +State, +Tool, -WasOn, +IsOn
            engine_counters/3,          % +State, +Program, -Counters
            engine_goal_counts/3,       % +State, +Program, -Goals
            engine_has_fired/4,         % +State, +Program, +Record, +Heads
            engine_collect_eagerly/2,   % +State, +Chances
            engine_translate_at/2,      % +State, +Heat
            engine_sizes/2              % +State, -Sizes
          ]).
:- set_module(base(system)).
:- use_module(helpers, []).
:- use_module(module, [load_engine/0]).
:- use_module(term_graph, []).

/** <module> The predicates of cpp/predicates.cpp

State is the thread's state term, and Request is for finish/1: see
driver.pl. Program is a program's `id`, and Symbol the number of one of its
constraints, from 0.
*/

%!  engine_new_session(-Session:blob) is det.
%!  engine_new_slots(-Slots:compound) is det.
%
%   The parts of a new state: see cpp/state.hpp.

%!  engine_close_session(+State) is det.
%
%   Frees the store. Any later use of State raises an existence error.

%!  engine_note_load is det.
%
%   Has each engine drop, when it is next entered, the programs whose
%   program_generation/2 has changed, and ask anew for their helpers.

%!  engine_note_flag is det.
%
%   Has each engine read Prolog's flags again when it is next entered.

%!  engine_call(+State, +Program:atom, +Symbol:nonneg, +Constraint, -Request) is semidet.
%
%!  engine_resume(+State, +Stamp:integer, +Goal, -Request) is semidet.
%!  engine_resume_with_choices(+State, +Stamp:integer, +Goal, -Request) is semidet.
%
%   Goal is the goal that was requested, with its outputs, or `false`. It does
%   not matter for a run that stopped to hand over its choices. The second is for
%   a goal that has left a choice point.

%!  engine_take_bindings(+State, +Slots:list(nonneg), -Request) is semidet.
%!  engine_wake(+State, +Slot:nonneg, -Request) is semidet.
%
%   Take in the bindings of the variables in these slots. The second also
%   wakes the variable's constraints.

%!  engine_wake_unbound(+State, @Variable, -Request) is semidet.
%
%   Wakes the constraints of a variable that is still unbound.

%!  engine_open_scope(+State) is semidet.
%!  engine_finish_scope(+State, -Request) is semidet.
%
%   The first fails if an atomic scope is open already.

%!  engine_use_levels is det.
%
%   From now on, all engines keep track of which steps are outermost.

%!  engine_settle(+State, -Request) is semidet.
%
%   As chr_settle/0.

%!  engine_hold_levels(+State) is semidet.
%!  engine_release_levels(+State, -Request) is semidet.
%
%   All that lies between these is one step. The first fails if it is part of one anyway.

%!  engine_next_constraint(+State, +Program:atom, +Symbol:nonneg, +Constraint:callable) is nondet.
%!  engine_next_constraint(+State, +Program:atom, +Symbol:nonneg, +Constraint:callable, -Record) is nondet.
%
%   Constraint has the name and arity of Symbol, and unifies with a stored one. Newest first.

%!  engine_dismiss(+State, +Program:atom, +Record, -Request) is semidet.
%
%   Removes that constraint, if it is still there.

%!  engine_list_constraints(+State, +Program:atom, +Symbol:nonneg, +Keys:list, -Pairs:list) is det.
%!  engine_list_watchers(+State, @Variable, -Pairs:list) is det.
%
%   Pairs are Identifier-(Module:Constraint). Keys are Position-Term: the first
%   skips some of the constraints whose arguments are not ==/2 to those. Its Symbol may be that of a hidden
%   constraint, which then has identifiers for the constraints among its arguments.

%!  engine_switch_tool(+State, +Tool:integer, -WasOn:boolean, +IsOn:boolean) is det.
%
%   Tool is a bit of tool_bit/2. Backtracking does not undo this.

%!  engine_counters(+State, +Program:atom, -Counters:compound) is semidet.
%
%   See tools/accounts.pl. Fails if the program has never run under the profiler.

%!  engine_goal_counts(+State, +Program:atom, -Goals:list) is semidet.
%
%   Goals are goal(Name, IsOverdrawn, counts(Runs, Crossings, Detours)), as Goal has them in
%   cpp/runtime/machine/procedures.hpp. Fails if the program has never run.

%!  engine_has_fired(+State, +Program:atom, +Record, +Heads:list) is semidet.
%
%   Heads are Symbol-Identifier pairs. Record is history(Number), or table(Number)
%   for a hidden constraint whose first arguments are the heads.

%!  engine_collect_eagerly(+State, +Chances:nonneg) is det.
%
%   For tests: collect all garbage at each of the next Chances.

%!  engine_translate_at(+State, +Heat:integer) is det.
%
%   For tests: drop all machine code, and from now on translate a procedure at this Heat. With 0 that is
%   before it first runs, and with -1 never.

%!  engine_sizes(+State, -Sizes) is det.
%
%   See chr_statistics/1.

:- create_prolog_flag(chr_provenance, false, [type(atom), keep(true)]).
:- initialization(load_engine, now).
