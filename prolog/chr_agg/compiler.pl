:- module(chr_agg_compiler,
          [ compile_items/4,            % +Items, +Module, +File, -Clauses
            chr_listing/1               % :Stage
          ]).
:- use_module(library(error), [must_be/2, domain_error/2]).
:- use_module(read/program, [read_program/4]).
:- use_module(read/expand_goals, [expand_goals/2]).
:- use_module(aggregates/lower, [lower_aggregates/2]).
:- use_module(core/inspections, [find_inspections/2]).
:- use_module(core/steps, [lower_goals/2]).
:- use_module(plan/occurrences, [plan_occurrences/2]).
:- use_module(plan/joins, [plan_joins/2]).
:- use_module(plan/indexes, [plan_indexes/2]).
:- use_module(code/generate, [generate_code/2]).
:- use_module(code/simplify, [simplify_code/2]).
:- use_module(code/assemble, [assemble/2]).
:- use_module(code/clauses, [program_clauses/4]).
:- use_module(report/problems, [without_errors/1]).
:- use_module(runtime/programs, [program_source/2]).
:- autoload('report/listing', [print_stage/2]).

/** <module> The passes, in order

A program is a dict. Each pass takes one and gives one, and its own file
says which keys it reads and writes.
*/

%!  stage(?Name, ?Passes) is nondet.
%
%   Passes lead from the stage before to the one that chr_listing/1 prints
%   as Name. The first stage is the program as read.

stage(source, []).
stage(core,   [lower_aggregates, find_inspections]).
stage(steps,  [lower_goals]).
stage(plan,   [plan_occurrences, plan_joins, plan_indexes]).
stage(code,   [generate_code, simplify_code]).

%!  compile_items(+Items:list, +Module:atom, +File:atom, -Clauses:list) is det.
%
%   Clauses define the program that collect_term/1 gathered from File. If it
%   has errors, they are all reported and there are no clauses.

compile_items(Items, Module, File, Clauses) :-
    (   without_errors(( read_program(Items, Module, File, Read),
                         expand_goals(Read, Source),
                         compile_to(code, Source, Program)
                       ))
    ->  assemble(Program, Code),
        program_clauses(Source, Program, Code, Clauses)
    ;   Clauses = []
    ).

compile_to(Stage, Source, Program) :-
    findall(Name-Passes, stage(Name, Passes), Stages),
    copy_term(Source, Program0),
    run_stages(Stages, Stage, Program0, Program).

run_stages([Name-Passes|Stages], Last, Program0, Program) :-
    run_passes(Passes, Program0, Program1),
    (   Name == Last
    ->  Program = Program1
    ;   run_stages(Stages, Last, Program1, Program)
    ).

run_passes([], Program, Program).
run_passes([Pass|Passes], Program0, Program) :-
    (   call(Pass, Program0, Program1)
    ->  run_passes(Passes, Program1, Program)
    ;   throw(error(determinism_error(chr_agg_compiler:Pass/2, det, fail, property_declaration), _))
    ).

%!  chr_listing(:Stage:atom) is det.
%
%   Prints the CHR programs of a module as they are at one stage of
%   compilation:
%
%     - source
%       As read, after goal expansion.
%     - core
%       With aggregates turned into views, triggers and conditions.
%     - steps
%       With guards and bodies split between the engine and Prolog.
%     - plan
%       Each constraint's indexes, and its occurrences with their joins.
%     - code
%       The engine's instructions.
%
%   The output is for people: its form may change between releases.
%
%   @error domain_error(oneof(Stages), Stage) if there is no such stage.

:- meta_predicate chr_listing(:).

chr_listing(Module:Stage) :-
    must_be(atom, Stage),
    (   stage(Stage, _)
    ->  forall(program_source(Module, Source),
               ( compile_to(Stage, Source, Program),
                 print_stage(Stage, Program)
               ))
    ;   findall(Name, stage(Name, _), Stages),
        domain_error(oneof(Stages), Stage)
    ).
