:- module(chr_agg_simplify,
          [ simplify_code/2,            % +Program0, -Program
            is_place/1,                 % +Instruction
            instruction_label/4         % ?Instruction0, ?Label0, ?Instruction, ?Label
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [nth1/4]).
:- use_module(library(ordsets), [ord_memberchk/2]).

/** <module> Tidy the instructions

Jumps to jumps are cut short, code that nothing reaches is dropped, and a
call that is followed by a return becomes a last call. Local labels become
integers, counted within their block.
*/

%!  simplify_code(+Program0:dict, -Program:dict) is det.

simplify_code(Program0, Program) :-
    maplist(simplify_block, Program0.code, Blocks),
    Program = Program0.put(code, Blocks).

simplify_block(block(Name, Code0), block(Name, Code)) :-
    term_variables(Code0, Labels),
    foldl(count, Labels, 1, _),
    destinations(Code0, Pairs),
    list_to_assoc(Pairs, Destinations),
    maplist(thread(Destinations), Code0, Code1),
    prune(Code1, Code2),
    last_calls(Code2, Code).

count(Number, Number, Next) :-
    Next is Number + 1.

%!  instruction_label(+Instruction0, -Label0, -Instruction, ?Label) is semidet.
%
%   Instruction0 refers to Label0, and Instruction is the same with Label.

instruction_label(Instruction0, Label0, Instruction, Label) :-
    label_position(Instruction0, Position),
    Instruction0 =.. [Name|Arguments0],
    nth1(Position, Arguments0, Label0, Others),
    nth1(Position, Arguments, Label, Others),
    Instruction =.. [Name|Arguments].

label_position(Instruction, Position) :-
    functor(Instruction, Name, Arity),
    (   branches(Name)
    ->  Position = Arity
    ;   memberchk(Name, [run_event, call_query]),
        Position = 1
    ).

branches(same).
branches(differ).
branches(unpack).
branches(test_type).
branches(test_order).
branches(less).
branches(less_or_equal).
branches(greater).
branches(equal).
branches(not_equal).
branches(scan).
branches(greater_or_equal).
branches(look_up).
branches(scan_next).
branches(look_up_next).
branches(unless_scouting).
branches(send_scout).
branches(count_scouting_step).
branches(skip_to_shortlisted).
branches(is_alive).
branches(has_not_fired).
branches(record_firing).
branches(record_firing_by_age).
branches(read_group).
branches(reduce_matches).
branches(jump).
branches(test_in_prolog).
branches(try_binary).
branches(try_unary).
branches(try_evaluate).
branches(insert).
branches(unless_worth_maintaining).
branches(count_building_step).
branches(push_choice).
branches(unless_short_list).
branches(has_member).
branches(needs_row).
branches(replace).
branches(has_any).
branches(when).
branches(count_plain_round).
branches(skip_to_range).
branches(narrow_window).
branches(wait_for_scope).
branches(next_task).
branches(give_way).

%!  is_place(+Instruction) is semidet.

is_place(label(place)).
is_place(label(place(_))).

%   Pairs each label with the first instruction behind it.

destinations([], []).
destinations([Instruction|Code], Pairs) :-
    (   Instruction = label(Label),
        integer(Label)
    ->  first_instruction(Code, First),
        Pairs = [Label-First|Rest]
    ;   Pairs = Rest
    ),
    destinations(Code, Rest).

first_instruction([Instruction|Code], First) :-
    (   Instruction = label(_)
    ->  first_instruction(Code, First)
    ;   First = Instruction
    ).

thread(Destinations, Instruction0, Instruction) :-
    (   instruction_label(Instruction0, Label0, Instruction1, Label),
        integer(Label0)
    ->  follow(Destinations, Label0, Label, Destination),
        (   Instruction0 = jump(_),
            memberchk(Destination, [proceed, fail])
        ->  Instruction = Destination
        ;   Instruction = Instruction1
        )
    ;   Instruction = Instruction0
    ).

follow(Destinations, Label0, Label, Destination) :-
    get_assoc(Label0, Destinations, First),
    (   First = jump(Label1)
    ->  follow(Destinations, Label1, Label, Destination)
    ;   Label = Label0,
        Destination = First
    ).

prune(Code0, Code) :-
    convlist(label_used, Code0, Used0),
    sort(Used0, Used),
    exclude(is_unused_label(Used), Code0, Code1),
    reachable(Code1, Code2),
    (   Code2 == Code0
    ->  Code = Code0
    ;   prune(Code2, Code)
    ).

label_used(Instruction, Label) :-
    label_position(Instruction, Position),
    arg(Position, Instruction, Label).

is_unused_label(Used, label(Label)) :-
    integer(Label),
    \+ ord_memberchk(Label, Used).

reachable([], []).
reachable([Instruction|Code0], Code) :-
    (   memberchk(Instruction, [jump(_), proceed, fail, return_results(_, _)])
    ->  from_next_label(Code0, Code1)
    ;   Code1 = Code0
    ),
    (   Instruction = jump(Label),
        starts_with_label(Code1, Label)
    ->  Code = Rest
    ;   Code = [Instruction|Rest]
    ),
    reachable(Code1, Rest).

from_next_label(Code0, Code) :-
    (   Code0 = [Instruction|Code1],
        ( Instruction \= label(_) ; is_place(Instruction) )
    ->  from_next_label(Code1, Code)
    ;   Code = Code0
    ).

starts_with_label([label(First)|Code], Label) :-
    (   First == Label
    ->  true
    ;   starts_with_label(Code, Label)
    ).

last_calls([], []).
last_calls([Instruction0|Code0], [Instruction|Code]) :-
    (   Instruction0 = call(Symbol, Operands, Depth),
        first_instruction(Code0, proceed)
    ->  Instruction = tail_call(Symbol, Operands, Depth),
        ( Code0 = [proceed|Code1] -> true ; Code1 = Code0 )
    ;   Instruction = Instruction0,
        Code1 = Code0
    ),
    last_calls(Code1, Code).
