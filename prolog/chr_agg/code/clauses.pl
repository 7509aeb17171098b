:- module(chr_agg_clauses,
          [ program_clauses/4           % +Kept, +Program, +Code, -Clauses
          ]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module('../runtime/driver', [constraint_clause/3]).
:- use_module('../runtime/programs', [code_format/1, seal/2]).

/** <module> The clauses that stand in a file for its rules

They are plain facts and rules, so `.qlf` files, saved states and make/0
treat them as any others. See programs.pl and driver.pl for what they mean.
*/

%!  program_clauses(+Kept:list, +Program:dict, +Code, -Clauses:list) is det.

program_clauses(Kept, Program, Code, Clauses) :-
    _{id:Id, module:Module, file:File, symbols:Declared, options:Options} :< Program,
    findall(Symbol, ( member(Symbol-Info, Declared), get_dict(hidden, Info, false) ), Symbols),
    code_format(Format),
    % As strings, which Prolog does not search for functions on dicts.
    format(string(Serialised), "~k", [Kept]),
    seal(Code, Sealed),
    Clauses = [ (:- chr_agg_programs:check_format(Format, File)),
                (:- chr_agg_programs:note_load(File)),
                chr_agg_programs:program(Id, Module, Options.visible, Symbols),
                chr_agg_programs:code(Id, File, Format, Sealed),
                chr_agg_programs:stages(Id, Format, Serialised),
                (:- multifile('$enumerate_constraints'/1)),
                ('$enumerate_constraints'(Constraint) :- chr_agg_bridge:enumerate(Id, Constraint))
              | Rest
              ],
    findall(Clause, ( entry_clause(Program, Clause) ; goal_clause(Program, Clause) ), Generated),
    append(Generated, Program.clauses, Rest).

entry_clause(Program, Clause) :-
    _{id:Id, module:Module, symbols:Symbols} :< Program,
    nth0(Number, Symbols, Symbol-Info),
    get_dict(origin, Info, origin(_, File:Line, _)),
    (   % Plain clauses for it come first.
        current_predicate(Module:Symbol),
        Clause = (:- discontiguous(Symbol))
    ;   constraint_clause(Id-Number, Symbol, Plain),
        Clause = '$source_location'(File, Line):Plain
    ).

goal_clause(Program, '$source_location'(File, Line):Clause) :-
    _{module:Module, goals:Goals} :< Program,
    member(origin(_, File:Line, _)-(Head :- Goal), Goals),
    (   module_property(Module, class(temporary))
    ->  Clause = chr_agg_driver:(serve(Head) :- serve_in(Module, Goal))
    ;   Clause = (chr_agg_driver:serve(Head) :- Goal)
    ).
