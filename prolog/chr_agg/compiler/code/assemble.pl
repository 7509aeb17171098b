:- module(chr_agg_assemble,
          [ assemble/2                  % +Program, -Code
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth0/3, nth1/3, select/4]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(simplify, [instruction_label/4, is_place/1]).

/** <module> Write the ground term that the engine loads

Labels and tables become numbers. Declared constraints are the first tables,
in order. docs/architecture.md gives the format.
*/

%!  assemble(+Program:dict, -Code) is det.

assemble(Program, code(Module, Tables, Instructions)) :-
    _{module:Module, code:Blocks} :< Program,
    foldl(locate_block, Blocks, 0-LabelPairs, _-[]),
    list_to_assoc(LabelPairs, Labels),
    findall(Name-Table, table(Program, Labels, Name, Table), Named),
    pairs_keys_values(Named, Names, Tables0),
    findall(Name-Number, nth0(Number, Names, Name), NumberPairs),
    list_to_assoc(NumberPairs, Numbers),
    maplist(resolve_tally(Numbers), Tables0, Tables),
    findall(Instruction,
            ( member(block(Block, Code), Blocks),
              member(Symbolic, Code),
              (   Symbolic = label(Instruction)
              ->  is_place(Symbolic)
              ;   resolve_label(Labels, Block, Symbolic, Labelled),
                  resolve_table(Numbers, Labelled, Tabled),
                  resolve_inner_tables(Numbers, Tabled, Instruction)
              )
            ),
            Instructions).

locate_block(block(Block, Code)) -->
    foldl(locate(Block), Code).

locate(Block, Instruction, Address0-Pairs0, Address-Pairs) :-
    (   is_place(Instruction)
    ->  Address-Pairs = Address0-Pairs0
    ;   Instruction = label(Label)
    ->  label_key(Block, Label, Key),
        Pairs0 = [Key-Address0|Pairs],
        Address = Address0
    ;   Pairs0 = Pairs,
        Address is Address0 + 1
    ).

label_key(Block, Label, Key) :-
    (   integer(Label)
    ->  Key = Block-Label
    ;   Key = Label
    ).

resolve_label(Labels, Block, Instruction0, Instruction) :-
    (   instruction_label(Instruction0, Label, Instruction, Address)
    ->  label_key(Block, Label, Key),
        $(get_assoc(Key, Labels, Address))
    ;   Instruction = Instruction0
    ).

resolve_table(Numbers, Instruction0, Instruction) :-
    (   Instruction0 =.. [Name|Arguments0],
        table_argument(Name, Before)
    ->  length(Front, Before),
        append(Front, [Table|Back], Arguments0),
        table_number(Numbers, Table, Number),
        append(Front, [Number|Back], Arguments),
        Instruction =.. [Name|Arguments]
    ;   Instruction0 =.. [Name|Operands0],
        select(in(Table), Operands0, table(Number), Operands)
    ->  table_number(Numbers, Table, Number),
        Instruction =.. [Name|Operands]
    ;   Instruction = Instruction0
    ).

table_argument(Name, 0) :-
    memberchk(Name, [store, replace, has_any, call, tail_call, unless_worth_maintaining, count_upkeep_step, needs_row,
                     give_way]).
table_argument(Name, 1) :-
    memberchk(Name, [scan, scan_next, look_up, look_up_next, load_constraint, insert, sort_rows, reduce_matches,
                     unless_scouting, skip_to_shortlisted, skip_to_range, next_task, skip_to_least]).

resolve_inner_tables(Numbers, Instruction0, Instruction) :-
    (   Instruction0 =.. [Name|Arguments0],
        select(scout(Number, Symbols), Arguments0, scout(Number, Tables), Arguments)
    ->  maplist(table_number(Numbers), Symbols, Tables),
        Instruction =.. [Name|Arguments]
    ;   Instruction0 =.. [skip_to_range, Register, Table, ordered(Keys, Places, owned(Symbol, Index))|Rest]
    ->  table_number(Numbers, Symbol, Hidden),
        Instruction =.. [skip_to_range, Register, Table, ordered(Keys, Places, owned(Hidden, Index))|Rest]
    ;   Instruction = Instruction0
    ).

resolve_tally(Numbers, table(Symbol, Inspections, Indexes, Properties0), table(Symbol, Inspections, Indexes, Properties)) :-
    (   select(tally(Members, Keys, Constants, Elements), Properties0, tally(Number, Keys, Constants, Elements), Properties)
    ->  table_number(Numbers, Members, Number)
    ;   Properties = Properties0
    ).

table_number(Numbers, Symbol, Number) :-
    $(get_assoc(Symbol, Numbers, Number)).

table(Program, Labels, Symbol, table(Symbol, Inspections, Indexes, [owned_lists(Count)|Properties])) :-
    findall(Owner-(Owned-Position), ownership(Program, Owner, Owned, Position), Ownerships),
    member(Symbol-Info, Program.symbols),
    _{inspections:Inspections, indexes:Planned} :< Info,
    aggregate_all(count, member(Symbol-_, Ownerships), Count),
    maplist(index(Ownerships, Symbol), Planned, Indexes),
    findall(Property, ( property(Labels, Symbol, Info, Property) ; key_property(Program, Symbol, Property) ), Properties).

ownership(Program, Owner, Owned, Position) :-
    member(Owned-Info, Program.symbols),
    get_dict(owners, Info, Owners),
    nth1(Position, Owners, Owner),
    Owner \== none.

%   An owner's lists follow its arguments.

index(Ownerships, Symbol, Keys, Index) :-
    (   Keys = [whole(Position)],
        memberchk(Name/Arity-(Symbol-Position), Ownerships)
    ->  findall(List, member(Name/Arity-List, Ownerships), Lists),
        once(nth0(Place, Lists, Symbol-Position)),
        Field is Arity + Place,
        Index = [owner(Position, Field)]
    ;   Index = Keys
    ).

property(Labels, Symbol, _, Entry) :-
    member(Event, [convert, call, wake, refresh, recheck, woken, stored, activate, build, dismiss, turn, revisit]),
    get_assoc(entry(Event, Symbol), Labels, Address),
    Entry =.. [Event, Address].
property(_, _, Info, Flag) :-
    member(Key-Flag, [hidden-is_hidden, has_history-has_history, wakes_on_either_side-wakes_on_either_side]),
    get_dict(Key, Info, true).
property(_, _, Info, Property) :-
    get_dict(properties, Info, Properties),
    member(Property, Properties).

key_property(Program, Symbol, attributed(Position, Domain, SparesNaturals)) :-
    member((Symbol-Position)-Domain, Program.domains),
    (   memberchk(Domain, Program.undeclared_domains),
        optimizes(Program, dense_keys)
    ->  SparesNaturals = true
    ;   SparesNaturals = false
    ).
key_property(Program, _, hashes_integers) :-
    \+ optimizes(Program, dense_keys).
key_property(Program, _, is_searched_by_scans) :-
    \+ ( optimizes(Program, indexes), optimizes(Program, search_indexes) ).
key_property(Program, _, interpreted) :-
    \+ optimizes(Program, machine_code).
