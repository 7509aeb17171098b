:- module(chr_agg_listing,
          [ print_stage/2               % +Stage, +Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/2, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../../operators').
:- use_module('../read/heads', [write_head/2]).
:- use_module('../../terms').

/** <module> Print a program at any stage, with the user's own names */

%!  print_stage(+Stage:atom, +Program:dict) is det.

print_stage(Stage, Program) :-
    _{module:Module, file:File} :< Program,
    format("% ~w: module ~q, ~w~n", [Stage, Module, File]),
    forall(part(Stage, Program, Part), ( nl, print_part(Part) )).

part(Stage, Program, declarations(Symbols)) :-
    memberchk(Stage, [source, meta]),
    get_dict(symbols, Program, Symbols).
part(core, Program, inspections(Symbols)) :-
    get_dict(symbols, Program, Symbols).
part(Stage, Program, view(View)) :-
    memberchk(Stage, [aggregates, core, levels, steps]),
    member(View, Program.views).
part(Stage, Program, Query) :-
    memberchk(Stage, [aggregates, core, levels, steps]),
    member(Query, Program.queries).
part(Stage, Program, rule(Rule)) :-
    Stage \== code,
    \+ is_planned(Stage),
    member(Rule, Program.'rules').
part(steps, Program, goal(Goal)) :-
    member(Goal, Program.goals).
part(Stage, Program, indexes(Symbols)) :-
    is_planned(Stage),
    get_dict(symbols, Program, Symbols).
part(Stage, Program, domains(Domains)) :-
    is_planned(Stage),
    get_dict(domains, Program, Domains),
    Domains \== [].
part(Stage, Program, Procedure) :-
    is_planned(Stage),
    member(Procedure, Program.procedures),
    Procedure \= procedure(_, _, []).
part(code, Program, Block) :-
    member(Block, Program.code).

is_planned(Stage) :-
    memberchk(Stage, [plan, attributed, unfolded, cancelled, matched, cleaned]).

print_part(domains(Domains)) :-
    forall(member((Symbol-Position)-Domain, Domains),
           line(0, "argument ~d of ~q is attributed, in domain ~d", [Position, Symbol, Domain])).
print_part(declarations(Symbols)) :-
    forall(member(Name/_-Info, Symbols),
           ( _{modes:Modes, types:Types} :< Info,
             maplist(moded, Modes, Types, Arguments),
             Spec =.. [Name|Arguments],
             ( get_dict(derived, Info, true) -> Word = (chr_derived) ; Word = (chr_constraint) ),
             line(0, ":- ~w ~@.", [Word, term(Spec)])
           )).
print_part(inspections(Symbols)) :-
    print_symbols(Symbols, inspections).
print_part(indexes(Symbols)) :-
    print_symbols(Symbols, indexes).
print_part(view(View)) :-
    _{origin:origin(_, _, Names), number:Number, kind:Kind, element:Element, keys:Keys, upkeep:Upkeep} :< View,
    name_apart(Names, View.put(_{origin:none, inner:[]})),
    line(0, "view ~d: ~@ of ~@ by ~@, upkeep ~w", [Number, term(Kind), term(Element), term(Keys), Upkeep]),
    forall(member(Head, View.heads), print_head(Head)),
    print_section(View, conditions).
print_part(query(Number, View, Strategy, Stop)) :-
    name_apart([], Stop),
    line(0, "query ~d: view ~d, ~w", [Number, View, Strategy]),
    (   Stop = stop(_, _, _, [fail])
    ->  true
    ;   line(1, "~@", [term(Stop)])
    ).
print_part(rule(Rule)) :-
    Sections = [negated, triggers, conditions, guard, absences, effects, body],
    convlist(section(Rule), [heads, history, priority|Sections], Shown),
    print_origin(0, Rule.origin, Shown),
    forall(( member(Key, [event, history, flags, priority]), get_dict(Key, Rule, Value), \+ has_variable([wake, own, []], Value) ),
           line(1, "~w ~@", [Key, term(Value)])),
    forall(member(Head, Rule.heads), print_head(Head)),
    maplist(print_section(Rule), Sections).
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

print_head(Head) :-
    arg(3, Head, Fate),
    short_head(Head, Short),
    line(1, "~w ~@", [Fate, term(Short)]).

short_head(head(Id, Term, Fate, Notes), Short) :-
    memberchk(Fate, [kept, removed]),
    include(\==('$VAR'('_')), [Id|Notes], Annotations),
    write_head(head(Id, Term, Fate, Annotations), Short).

section(Holder, Name, Content) :-
    get_dict(Name, Holder, Content).

print_section(Holder, Name) :-
    (   section(Holder, Name, Content)
    ->  true
    ;   Content = []
    ),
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
    ;   mapsubterms(short_head, Step, Short),
        line(Indent, "~@", [term(Short)])
    ),
    (   Step = partner(_, _, _, _)
    ->  print_steps(Inner, Steps)
    ;   print_steps(Indent, Steps)
    ).

nested(if(Condition, Then, Else), [if-Condition, then-Then, else-Else]) :-
    is_list(Condition).
nested(scout(_, _, Steps), [scout-Steps]) :-
    is_list(Steps).
nested(for_all(Steps), [for_all-Steps]) :-
    is_list(Steps).

print_instruction(label(entry(Event, Symbol))) :-
    !,
    line(0, "~w ~q:", [Event, Symbol]).
print_instruction(label(Label)) :-
    !,
    ( integer(Label) -> line(1, "~d:", [Label]) ; true ).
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
