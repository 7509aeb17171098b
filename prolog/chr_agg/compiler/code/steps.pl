:- module(chr_agg_code_steps,
          [ step//4,                    % +Step, +Scope, +Frame0, -Frame
            index_number/4              % +Scope, +Symbol, +Keys, -Index
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth0/3, same_length/2]).
:- use_module('../../terms').
:- use_module(registers).

/** <module> Instructions for the steps that enclose no others */

%!  step(+Step, +Scope:dict, +Frame0, -Frame)// is semidet.
%
%   Scope is as in generate.pl.

step(match(Pattern, Term), Scope, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame1),
    match(Pattern, Operand, Scope.fail, Frame1, Frame).
step(phi(Domain, Internal, Term), _, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame1),
    { results([Internal], Register, Frame1, Frame) },
    [to_attributed(Register, Domain, Operand)].
step(psi(_, Pattern, Internal), Scope, Frame0, Frame) -->
    { place(Frame0, Internal, Operand),
      allocate(1, Register, Frame0, Frame1)
    },
    [from_attributed(Register, Operand)],
    match(Pattern, r(Register), Scope.fail, Frame1, Frame).
step(unify(A, B), _, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    { depth(Frame, Depth) },
    [unify(X, Y, Depth)].
step(evaluate(Variable, Expression), Scope, Frame0, Frame) -->
    number(Expression, Operand, Frame0, Frame1),
    match(Variable, Operand, Scope.fail, Frame1, Frame).
step(calculate(Variable, Expression), Scope, Frame0, Frame) -->
    calculation(Expression, Operand, Scope.fail, Frame0, Frame1),
    match(Variable, Operand, Scope.fail, Frame1, Frame).
step(compare(Operator, A, B), Scope, Frame0, Frame) -->
    expression(A, X, Frame0, Frame1),
    expression(B, Y, Frame1, Frame),
    { comparison(Operator, Name),
      Instruction =.. [Name, X, Y, Scope.fail]
    },
    [Instruction].
step(order(Operator, A, B), Scope, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    [test_order(Operator, X, Y, Scope.fail)].
step(same(A, B), Scope, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    [same(X, Y, Scope.fail)].
step(differ(A, B), Scope, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    [differ(X, Y, Scope.fail)].
step(type(Test, Term), Scope, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame),
    [test_type(Test, Operand, Scope.fail)].
step(short_list(List), Scope, Frame0, Frame) -->
    operand(List, Operand, Frame0, Frame),
    [unless_short_list(Operand, Scope.fail)].
step(length(List, Length), _, Frame0, Frame) -->
    operand(List, Operand, Frame0, Frame1),
    { results([Length], Register, Frame1, Frame) },
    [list_length(Register, Operand)].
step(member(Element, List), Scope, Frame0, Frame) -->
    operands([Element, List], [X, Y], Frame0, Frame),
    [has_member(X, Y, Scope.fail)].
step(choose, Scope, Frame, Frame) -->
    { depth(Frame, Depth) },
    [push_choice(Depth, Scope.fail)].
step(post(Constraint), _, Frame0, Frame) -->
    constraint_operands(Constraint, Symbol, Operands, Frame0, Frame),
    { depth(Frame, Depth) },
    [call(Symbol, Operands, Depth)].
step(insert(Id, Constraint), Scope, Frame0, Frame) -->
    constraint_operands(Constraint, Symbol, Operands, Frame0, Frame1),
    { results([Id], Register, Frame1, Frame) },
    [insert(Register, Symbol, Operands, Scope.fail)].
step(copy(Copy, Name/Arity, Id), Scope, Frame0, Frame) -->
    { place(Frame0, Id, r(Own)),
      First is Own + 1,
      register_operands(First, Arity, Operands),
      results([Copy], Register, Frame0, Frame1),
      allocate(Arity, _, Frame1, Frame)
    },
    [insert(Register, Name/Arity, Operands, Scope.fail), load_constraint(Register, Name/Arity, r(Register))].
step(has_any(Symbol), Scope, Frame, Frame) -->
    [has_any(Symbol, Scope.fail)].
step(skip(Register, Symbol, Index, Arguments, Owned0, Skipped, End), Scope, Frame0, Frame) -->
    { maplist(argument_parts, Arguments, Places, [First|Others]),
      append([First|Others], Limits),
      length(First, Count),
      (   Owned0 = owned(Hidden, Position)
      ->  index_number(Scope, Hidden, [whole(Position)], Number),
          Owned = owned(Hidden, Number)
      ;   Owned = none
      )
    },
    operands(Limits, Operands, Frame0, Frame),
    [skip_to_range(Register, Symbol, ordered(Index, Places, Owned), Skipped, c(Count), Operands, End)].
step(sort_rows(Symbol, Key), Scope, Frame, Frame) -->
    { index_number(Scope, Symbol, [whole(1)], Index),
      place(Frame, Key, Operand),
      depth(Frame, Scratch)
    },
    [sort_rows(Scratch, Symbol, Index, [Operand])].
step(call_prolog(Name, Inputs, Outputs), _, Frame0, Frame) -->
    request([call_prolog], Name, Inputs, Outputs, [], Frame0, Frame).
step(test_in_prolog(Name, Inputs, Outputs), Scope, Frame0, Frame) -->
    request([test_in_prolog, Scope.unstored], Name, Inputs, Outputs, [Scope.fail], Frame0, Frame).
step(store, Scope, Frame, Frame) -->
    [store(Scope.symbol)].
step(alive(Id), Scope, Frame, Frame) -->
    { place(Frame, Id, Operand) },
    [is_alive(Operand, Scope.fail)].
step(remove(Id), Scope, Frame, Frame) -->
    { place(Frame, Id, Operand),
      (   member(Known-Pattern, Scope.heads),
          Known == Id
      ->  symbol_of(Pattern, Symbol),
          Table = in(Symbol)
      ;   Table = none
      )
    },
    [remove(Operand, Table)].
step(replace(Id, Constraint), Scope, Frame0, Frame) -->
    constraint_operands(Constraint, Symbol, Operands, Frame0, Frame),
    { place(Frame, Id, Operand), depth(Frame, Scratch) },
    [replace(Symbol, Operand, Operands, Scratch, Scope.fail)].
step(notify(Event, Id, Name/Arity), _, Frame, Frame) -->
    { place(Frame, Id, r(Register)),
      depth(Frame, Depth)
    },
    [run_event(entry(Event, Name/Arity), Register, Arity, Depth)].
step(unfired(History, Ids), Scope, Frame, Frame) -->
    { maplist(place(Frame), Ids, Heads) },
    [has_not_fired(History, Heads, Scope.fail)].
step(record(History, Ids), Scope, Frame, Frame) -->
    { maplist(place(Frame), Ids, Heads) },
    [record_firing(History, Heads, Scope.fail)].
step(record_by_age(History, Ids), Scope, Frame, Frame) -->
    { maplist(place(Frame), Ids, Heads) },
    [record_firing_by_age(History, Heads, Scope.fail)].
step(query(Number, Owner, Arguments, Results), Scope, Frame0, Frame) -->
    operands([Owner|Arguments], Operands, Frame0, Frame1),
    { same_length(Results, Values),
      results([_Return, Answered|Values], Depth, Frame1, Frame2),
      maplist(place(Frame2), [Answered|Values], [Mark|Registers])
    },
    [call_query(entry(query, Number), Operands, Depth), differ(Mark, none, Scope.fail)],
    match_all(Results, Registers, Scope.fail, Frame2, Frame).
step(counter(Variable, Term), _, Frame0, Frame) -->
    { results([Variable], Register, Frame0, Frame) },
    [move(Register, c(Term))].
step(set(Variable, Term), _, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame),
    { place(Frame, Variable, r(Register)) },
    [move(Register, Operand)].
step(count(Variable), _, Frame, Frame) -->
    { place(Frame, Variable, r(Register)) },
    [add(Register, r(Register), (+)/2, c(1))].
step(count_visit(Variable), Scope, Frame0, Frame) -->
    step(count(Variable), Scope, Frame0, Frame).
step(gather(Variable, Words), _, Frame0, Frame) -->
    { append(Words, [Variable], Arguments), length(Arguments, Arity) },
    operands(Arguments, Operands, Frame0, Frame1),
    { allocate(1, Link, Frame1, Frame), place(Frame, Variable, r(Register)) },
    [gather(Link, match/Arity, Operands), move(Register, r(Link))].
step(element(Variable, Expression), _, Frame0, Frame) -->
    operand(Expression, Operand, Frame0, Frame1),
    { results([Variable], Register, Frame1, Frame) },
    [evaluate_element(Register, Operand)].
step(interned(Variable, Term), _, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame1),
    { results([Variable], Register, Frame1, Frame) },
    [intern_element(Register, Operand)].
step(narrow(Group, Limits), Scope, Frame0, Frame) -->
    operands([Group|Limits], [A|Operands], Frame0, Frame),
    [narrow_window(A, Operands, Scope.fail)].
step(read(Group, Parameters, Owner, Results), Scope, Frame0, Frame) -->
    operands([Group, Owner|Parameters], [A, B|Operands], Frame0, Frame1),
    { results(Results, Register, Frame1, Frame), length(Results, Count) },
    [read_group(Register, Count, A, B, Operands, Scope.fail)].
step(reduce(Table, Matches, Parameters, Owner, Results), Scope, Frame0, Frame) -->
    operands([Matches, Owner|Parameters], [A, B|Operands], Frame0, Frame1),
    { results(Results, Register, Frame1, Frame), length(Results, Count) },
    [reduce_matches(Register, Table, Count, A, B, Operands, Scope.fail)].
step(is_worth_maintaining(Table, Visited), Scope, Frame, Frame) -->
    { place(Frame, Visited, Operand) },
    [unless_worth_maintaining(Table, Operand, Scope.fail)].
step(count_building_step(Group), Scope, Frame, Frame) -->
    { place(Frame, Group, Operand) },
    [count_building_step(Operand, Scope.fail)].
step(needs_row(Table, Id), Scope, Frame, Frame) -->
    { place(Frame, Id, Operand) },
    [needs_row(Table, Operand, Scope.fail)].
step(count_upkeep_step(Table), _, Frame, Frame) -->
    [count_upkeep_step(Table)].
step(assign(Id, Position, Term), _, Frame0, Frame) -->
    operands([Id, Term], [Constraint, Value], Frame0, Frame),
    { Field is Position - 1 },
    [assign(Constraint, Field, Value)].
step(read_clock(Variable), _, Frame0, Frame) -->
    { results([Variable], Register, Frame0, Frame) },
    [read_clock(Register)].
step(next_task, Scope, Frame, Frame) -->
    [next_task(1, Scope.symbol, entry(turn, Scope.symbol))].
step(describe(Pair, Id), _, Frame0, Frame) -->
    { place(Frame0, Id, Operand), results([Pair], Register, Frame0, Frame) },
    [describe_constraint(Register, (-)/2, Operand)].
step(profile(Instruction), _, Frame, Frame) -->
    [Instruction].
step(close_scope(State), _, Frame0, Frame) -->
    { results([State], Register, Frame0, Frame) },
    [close_scope(Register)].
step(open_scope(State), _, Frame0, Frame) -->
    operand(State, Operand, Frame0, Frame),
    [open_scope(Operand)].
step(wait_for_scope(Id), Scope, Frame, Frame) -->
    { place(Frame, Id, Operand) },
    [wait_for_scope(Operand, Scope.fail)].
step(activate_waiting(State), _, Frame, Frame) -->
    { place(Frame, State, Operand), depth(Frame, Depth) },
    [activate_waiting(Operand, Depth)].

%!  index_number(+Scope:dict, +Symbol, +Keys:list, -Index:nonneg) is det.

index_number(Scope, Symbol, Keys, Index) :-
    get_assoc(Symbol, Scope.symbols, Info),
    once(nth0(Index, Info.indexes, Keys)).

argument_parts(argument(Position, Scale, Words), Position-Scale, Words).

comparison(<, less).
comparison(=<, less_or_equal).
comparison(>, greater).
comparison(>=, greater_or_equal).
comparison(=:=, equal).
comparison(=\=, not_equal).

constraint_operands(Constraint, Symbol, Operands, Frame0, Frame) -->
    { symbol_of(Constraint, Symbol),
      arguments_of(Constraint, Arguments)
    },
    operands(Arguments, Operands, Frame0, Frame).

request(Front, Name, Inputs, Outputs, Labels, Frame0, Frame) -->
    operands(Inputs, Operands, Frame0, Frame1),
    { length(Inputs, InputCount),
      length(Outputs, Count),
      Arity is InputCount + Count,
      results(Outputs, First, Frame1, Frame),
      append(Front, [Name/Arity, Operands, First, Count, First|Labels], Parts),
      Instruction =.. Parts
    },
    [Instruction].
