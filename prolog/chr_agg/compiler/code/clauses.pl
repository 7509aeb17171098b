:- module(chr_agg_clauses,
          [ program_clauses/3,          % +Kept, +Own, -Clauses
            engine_clauses/3            % +Program, +Code, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/2, member/2, nth0/3]).
:- use_module('../../runtime/driver', [constraint_clause/3]).
:- use_module('../../runtime/programs', [code_format/1, seal/2]).

/** <module> The clauses that stand in a file for its rules

They are plain facts and rules, so `.qlf` files, saved states and make/0
treat them as any others. See programs.pl and driver.pl for what they mean.
*/

%!  program_clauses(+Kept:list(pair), +Own:list, -Clauses:list) is det.
%
%   Clauses are those of any program, around the Own clauses of its back end.

program_clauses(Kept, Own, Clauses) :-
    Kept = [_-Program|_],
    _{id:Id, module:Module, file:File, symbols:Declared, options:Options} :< Program,
    findall(Symbol, ( member(Symbol-Info, Declared), get_dict(hidden, Info, false) ), Symbols),
    code_format(Format),
    % As a string, which Prolog does not search for functions on dicts.
    format(string(Serialised), "~k", [Kept]),
    % Plain clauses for a constraint come first.
    findall((:- discontiguous(Symbol)), ( member(Symbol, Symbols), current_predicate(Module:Symbol) ), Joined),
    ( Options.backend == engine -> Tables = Symbols ; Tables = [] ),
    Header = [ (:- chr_agg_programs:check_format(Format, File)),
               (:- chr_agg_programs:note_load(File)),
               chr_agg_programs:program(Id, Module, Options.visible, Tables),
               chr_agg_programs:stages(Id, Format, Serialised)
             ],
    append([Header, Joined, Own, Program.clauses], Clauses).

%!  engine_clauses(+Program:dict, +Code, -Clauses:list) is det.

engine_clauses(Program, Code, Clauses) :-
    _{id:Id, file:File} :< Program,
    code_format(Format),
    seal(Code, Sealed),
    Clauses = [ chr_agg_programs:code(Id, File, Format, Sealed),
                (:- multifile('$enumerate_constraints'/1)),
                ('$enumerate_constraints'(Constraint) :- chr_agg_bridge:enumerate(Id, Constraint))
              | Rest
              ],
    findall(Clause, ( entry_clause(Program, Clause) ; goal_clause(Program, Clause) ), Rest).

entry_clause(Program, '$source_location'(File, Line):Clause) :-
    _{id:Id, symbols:Symbols} :< Program,
    nth0(Number, Symbols, Symbol-Info),
    get_dict(origin, Info, origin(_, File:Line, _)),
    constraint_clause(Id-Number, Symbol, Clause).

goal_clause(Program, '$source_location'(File, Line):Clause) :-
    _{module:Module, goals:Goals} :< Program,
    member(origin(_, File:Line, _)-(Head :- Goal), Goals),
    (   module_property(Module, class(temporary))
    ->  Clause = chr_agg_driver:(serve(Head) :- serve_in(Module, Goal))
    ;   Clause = (chr_agg_driver:serve(Head) :- Goal)
    ).
