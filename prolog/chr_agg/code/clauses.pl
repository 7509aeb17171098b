:- module(chr_agg_clauses,
          [ program_clauses/4           % +Kept, +Program, +Code, -Clauses
          ]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../runtime/programs', [code_format/1]).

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
    fast_term_serialized(Code, Bytes),
    Clauses = [ (:- chr_agg_programs:check_format(Format, File)),
                chr_agg_programs:program(Id, Module, Options.visible, Symbols),
                chr_agg_programs:code(Id, File, Format, Bytes),
                chr_agg_programs:stages(Module, Format, Serialised)
              | Rest
              ],
    findall(Clause, ( constraint_clause(Program, Clause) ; goal_clause(Program, Clause) ), Rest).

constraint_clause(Program, '$source_location'(File, Line):(Head :- Body)) :-
    _{id:Id, symbols:Symbols} :< Program,
    nth0(Number, Symbols, Name/Arity-Info),
    get_dict(origin, Info, origin(_, File:Line, _)),
    functor(Head, Name, Arity),
    Body = ( b_getval('$chr_agg_state', State),
             chr_agg_foreign:engine_call(State, Id, Number, Head, Request),
             ( Request == true -> true ; chr_agg_driver:serve(Request) )
           ).

goal_clause(Program, '$source_location'(File, Line):(chr_agg_driver:serve(Head) :- Goal)) :-
    member(origin(_, File:Line, _)-(Head :- Goal), Program.goals).
