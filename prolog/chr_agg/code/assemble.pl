:- module(chr_agg_assemble,
          [ assemble/2                  % +Program, -Code
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../terms').
:- use_module(simplify, [instruction_label/4]).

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
    pairs_keys_values(Named, Names, Tables),
    findall(Name-Number, nth0(Number, Names, Name), NumberPairs),
    list_to_assoc(NumberPairs, Numbers),
    findall(Instruction,
            ( member(block(Block, Code), Blocks),
              member(Symbolic, Code),
              Symbolic \= label(_),
              resolve_label(Labels, Block, Symbolic, Labelled),
              resolve_table(Numbers, Labelled, Instruction)
            ),
            Instructions).

locate_block(block(Block, Code)) -->
    foldl(locate(Block), Code).

locate(Block, Instruction, Address0-Pairs0, Address-Pairs) :-
    (   Instruction = label(Label)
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
        $(get_assoc(Table, Numbers, Number)),
        append(Front, [Number|Back], Arguments),
        Instruction =.. [Name|Arguments]
    ;   Instruction = Instruction0
    ).

table_argument(Name, 0) :- memberchk(Name, [store, insert, add_row]).
table_argument(Name, 1) :- memberchk(Name, [scan, scan_on, look_up, look_on, read]).

table(Program, Labels, Symbol, table(Symbol, Inspections, Indexes, Properties)) :-
    member(Symbol-Info, Program.symbols),
    _{inspections:Inspections, indexes:Indexes, has_history:History, wakes_on_either_side:Either} :< Info,
    aggregate_all(count, ( member(view(_, _, Pattern, _, _), Program.views), symbol_of(Pattern, Symbol) ), Rows),
    findall(Entry, entry(Labels, Symbol, Entry), Entries),
    Properties = [rows(Rows), history(History), wakes_on_either_side(Either)|Entries].
table(Program, _, Flag/0, table(Flag/0, [], [], [])) :-
    member(Flag, Program.flags).
table(Program, _, view(Number), table(row/Arity, Inspections, [], [aggregate(Kind)])) :-
    member(view(Number, Kind, _, Keys, _), Program.views),
    maplist(row_key, Keys, KeyInspections),
    append(KeyInspections, [none, none], Inspections),
    length(Inspections, Arity).

row_key(_, none).

entry(Labels, Symbol, Entry) :-
    member(Event, [call, wake, refresh]),
    get_assoc(entry(Event, Symbol), Labels, Address),
    Entry =.. [Event, Address].
