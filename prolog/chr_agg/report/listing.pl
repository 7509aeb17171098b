:- module(chr_agg_listing,
          [ print_stage/2               % +Stage, +Program
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module('../operators').
:- use_module('../terms').

/** <module> Print a program at any stage, with the user's own names */

%!  print_stage(+Stage:atom, +Program:dict) is det.

print_stage(Stage, Program) :-
    _{module:Module, file:File} :< Program,
    format("% ~w: module ~q, ~w~n", [Stage, Module, File]),
    forall(part(Stage, Program, Part), ( nl, print_part(Part) )).

part(source, Program, declarations(Symbols)) :-
    get_dict(symbols, Program, Symbols).
part(core, Program, inspections(Symbols)) :-
    get_dict(symbols, Program, Symbols).
part(core, Program, View) :-
    member(View, Program.views).
part(Stage, Program, rule(Stage, Rule)) :-
    memberchk(Stage, [source, core, steps]),
    member(Rule, Program.rules).
part(steps, Program, goal(Goal)) :-
    member(Goal, Program.goals).
part(plan, Program, indexes(Symbols)) :-
    get_dict(symbols, Program, Symbols).
part(plan, Program, Procedure) :-
    member(Procedure, Program.procedures),
    Procedure \= procedure(_, _, []).
part(code, Program, Block) :-
    member(Block, Program.code).

print_part(declarations(Symbols)) :-
    forall(member(Name/_-Info, Symbols),
           ( _{modes:Modes, types:Types} :< Info,
             maplist(moded, Modes, Types, Arguments),
             Spec =.. [Name|Arguments],
             line(0, ":- chr_constraint ~@.", [term(Spec)])
           )).
print_part(inspections(Symbols)) :-
    print_symbols(Symbols, inspections).
print_part(indexes(Symbols)) :-
    print_symbols(Symbols, indexes).
print_part(view(Number, Kind, Pattern, Keys, Element)) :-
    name_apart([], Pattern-Keys-Element),
    line(0, "view ~d: ~w of ~@ over ~@ by ~@", [Number, Kind, term(Element), term(Pattern), term(Keys)]).
print_part(rule(Stage, Rule)) :-
    _{origin:Origin, heads:Heads, guard:Guard, body:Body, history:History} :< Rule,
    print_origin(0, Origin, Rule),
    forall(member(Head, Heads), print_head(Head)),
    (   Stage == source
    ->  true
    ;   forall(member(Trigger, Rule.triggers), line(1, "trigger ~@", [term(Trigger)])),
        print_section(conditions, Rule.conditions)
    ),
    (   History == own
    ->  true
    ;   line(1, "history ~@", [term(History)])
    ),
    print_section(guard, Guard),
    print_section(body, Body).
print_part(goal(origin(_, _, Names)-(Head :- Body))) :-
    name_apart(Names, Head-Body),
    line(0, "~@ :-~n    ~@.", [term(Head), term(Body)]).
print_part(procedure(Event, Symbol, Attempts)) :-
    line(0, "~w ~q", [Event, Symbol]),
    forall(member(attempt(Origin, Id, Pattern, Steps), Attempts),
           ( print_origin(1, Origin, Id-Pattern-Steps),
             print_steps(2, [active(Id, Pattern)|Steps])
           )).
print_part(block(_, Code)) :-
    maplist(print_instruction, Code).

moded(Mode, Type, Argument) :-
    Argument =.. [Mode, Type].

print_symbols(Symbols, Key) :-
    forall(member(Symbol-Info, Symbols),
           ( get_dict(Key, Info, Value),
             line(0, "~w of ~q: ~@", [Key, Symbol, term(Value)])
           )).

print_origin(Indent, origin(What, Location, Names), Term) :-
    name_apart(Names, Term),
    (   Location = _:Line
    ->  line(Indent, "~@, line ~d", [term(What), Line])
    ;   line(Indent, "~@", [term(What)])
    ).

print_head(head(Id, Term, Fate, Notes)) :-
    include(\==('$VAR'('_')), [Id|Notes], Annotations),
    foldl(annotate, Annotations, Term, Annotated),
    line(1, "~w ~@", [Fate, term(Annotated)]).

annotate(Note, Term, Term # Note).

print_section(Name, Content) :-
    (   is_list(Content)
    ->  Steps = Content
    ;   conjuncts(Content, Steps)
    ),
    (   Steps == []
    ->  true
    ;   line(1, "~w", [Name]),
        print_steps(2, Steps)
    ).

%   What follows a loop's step is inside that loop.

print_steps(_, []) :-
    !.
print_steps(Indent, [Step|Steps]) :-
    Inner is Indent + 1,
    (   nested(Step, Sections)
    ->  forall(member(Title-Nested, Sections),
               ( line(Indent, "~@", [term(Title)]),
                 print_steps(Inner, Nested)
               ))
    ;   line(Indent, "~@", [term(Step)])
    ),
    (   Step = partner(_, _, _, _)
    ->  print_steps(Inner, Steps)
    ;   print_steps(Indent, Steps)
    ).

nested(if(Condition, Then, Else), [if-Condition, then-Then, else-Else]) :-
    is_list(Condition).
nested(fold(Kind, Steps, Element, Result), [fold(Kind, Element, Result)-Steps]) :-
    is_list(Steps).

print_instruction(label(entry(Event, Symbol))) :-
    !,
    line(0, "~w ~q:", [Event, Symbol]).
print_instruction(label(Label)) :-
    !,
    line(1, "~d:", [Label]).
print_instruction(Instruction) :-
    line(2, "~@", [term(Instruction)]).

line(Indent, Format, Arguments) :-
    tab(2 * Indent),
    format(Format, Arguments),
    nl.

term(Term) :-
    write_term(Term, [ quoted(true), numbervars(true), spacing(next_argument), priority(1200),
                       module(chr_agg_listing)
                     ]).

%   Variables that the user has not named are `_`, or `_1`, `_2`, ... if
%   they occur more than once.

name_apart(Names, Term) :-
    maplist(use_name, Names),
    term_variables(Term, Variables),
    include(is_repeated(Term), Variables, Repeated),
    foldl(number_variable, Repeated, 1, _),
    term_variables(Term, Singletons),
    maplist(=('$VAR'('_')), Singletons).

use_name(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

is_repeated(Term, Variable) :-
    occurrences_of_var(Variable, Term, Count),
    Count > 1.

number_variable('$VAR'(Name), Number, Next) :-
    atom_concat('_', Number, Name),
    Next is Number + 1.
