:- module(chr_agg_statistics,
          [ chr_statistics/1            % -Statistics
          ]).
:- set_module(base(system)).
:- use_module(foreign).
:- use_module(driver).

/** <module> The sizes of the store */

%!  chr_statistics(-Statistics:dict) is det.
%
%   Statistics is a dict about the store of the calling thread or engine.
%   Garbage that has not been collected yet counts among the bytes.
%
%     - constraints
%       How many are stored.
%     - programs
%       How many compiled files this store has loaded.
%     - store_bytes
%       Constraints, indexes, histories and the rows of maintained aggregates.
%     - term_bytes
%       Terms that the engine has made or copied.
%     - trail_bytes
%       What it keeps in order to backtrack.
%     - stack_bytes
%       Rules that are running.
%     - bytes
%       The sum of those four.
%     - stores
%       How many stores the whole process has.
%     - runs
%       `machine_code` if hot rules and helpers are translated, and `interpreter` if those of
%       no program in this store are.
%     - machine_code_bytes
%       How much has been made so far.

chr_statistics(Statistics) :-
    state(State),
    engine_sizes(State, sizes(Constraints, Programs, Store, Terms, Trail, Stack, Stores, Translates, Code)),
    ( Translates =:= 1 -> Runs = machine_code ; Runs = interpreter ),
    Bytes is Store + Terms + Trail + Stack,
    Statistics = chr{constraints:Constraints, programs:Programs, store_bytes:Store, term_bytes:Terms,
                     trail_bytes:Trail, stack_bytes:Stack, bytes:Bytes, stores:Stores, runs:Runs,
                     machine_code_bytes:Code}.
