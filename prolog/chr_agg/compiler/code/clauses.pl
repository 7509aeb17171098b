:- module(chr_agg_clauses,
          [ program_clauses/3,          % +Kept, +Own, -Clauses
            engine_clauses/3            % +Program, +Code, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/2, last/2, member/2, nth0/3, nth1/3]).
:- use_module('../../terms', [symbol_of/2]).
:- use_module('../../runtime/driver', [constraint_clause/3]).
:- use_module('../../runtime/errors', [origin_place/2]).
:- use_module('../../runtime/programs', [code_format/1, seal/2]).
:- use_module('../core/guards', [swap_locked/4]).
:- use_module('../levels/tasks', [has_lanes/1]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(direct_rules, [with_direct_rules/5]).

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
    format(string(Serialised), "~W", [Kept, [quoted(true), ignore_ops(true), numbervars(false), module(system)]]),
    % Plain clauses for a constraint come first.
    findall((:- discontiguous(Symbol)), ( member(Symbol, Symbols), current_predicate(Module:Symbol) ), Joined),
    ( Options.backend == engine -> Tables = Symbols ; Tables = [] ),
    Visible = Options.visible,
    Header = [ (:- chr_agg_programs:check_format(Format, File)),
               (:- chr_agg_programs:note_load(File)),
               chr_agg_programs:program(Id, Module, Visible, Tables),
               chr_agg_programs:stages(Id, Format, Serialised)
             ],
    findall(chr_agg_programs:constraint_table(Skeleton, Module, Visible, Id, Number),
            ( nth0(Number, Tables, Name/Arity), functor(Skeleton, Name, Arity) ),
            Skeletons),
    append([Header, Skeletons, Joined, Own, Program.clauses], Clauses).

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
    findall(Clause, ( switch(Program, Clause) ; entry_clause(Program, Clause) ; goal_clause(Program, Clause) ), Rest).

switch(Program, chr_agg_driver:keeps_goals_in_prolog(Id)) :-
    get_dict(id, Program, Id),
    \+ ( optimizes(Program, native_goals), optimizes(Program, native_helpers) ).
switch(Program, (:- chr_agg_driver:engine_must_see_all)) :-
    once(( member(Rule, Program.rules), get_dict(flags, Rule, Flags), memberchk(atomic, Flags) )).
switch(Program, Clause) :-
    has_lanes(Program),
    member(Clause, [chr_agg_levels:program_with_levels(Program.id), (:- chr_agg_levels:use_levels)]).

entry_clause(Program, Clause) :-
    member(Name/Arity-Info, Program.symbols),
    _{derived:true, origin:origin(_, File:Line, _)} :< Info,
    functor(Head, Name, Arity),
    member(Clause, [ '$source_location'(File, Line):(Head :- chr_agg_levels:refuse_call(Head)),
                     chr_agg_levels:derived(Head, Program.module)
                   ]).
entry_clause(Program, Clause) :-
    _{id:Id, symbols:Symbols} :< Program,
    nth0(Number, Symbols, Symbol-Info),
    \+ get_dict(derived, Info, true),
    get_dict(origin, Info, origin(_, File:Line, _)),
    constraint_clause(Id-Number, Symbol, Entering),
    with_direct_rules(Program, Symbol, Entering, Entry, Parts),
    foldl(part_clauses(Program), Parts, PartClauses, 1, _),
    member(Clauses, [['$source_location'(File, Line):Entry]|PartClauses]),
    member(Clause, Clauses).

part_clauses(Program, Origin-part(Arguments, Goal, Head), Clauses, Number, Next) :-
    Origin = origin(_, File:Line, _),
    get_dict(module, Program, Module),
    telling_name(Program, Origin, arithmetic(Number), Name),
    Head =.. [Name|Arguments],
    findall(chr_agg_errors:rule_predicate(Module, Name, Place), origin_place(Origin, Place), Facts),
    Clauses = ['$source_location'(File, Line):(Head :- Goal, _ = _)|Facts],
    Next is Number + 1.

%   Errors and backtraces name predicates, so each Prolog goal gets one that tells its rule.
%   For `heavy @ parcel(W) <=> too_heavy(W) | ...`:
%
%       chr_agg_driver:serve(goal_1_Id(W)) :- 'rule heavy of parcel/1, goal 1'(W).
%       'rule heavy of parcel/1, goal 1'(W) :- too_heavy(W), _ = _.
%
%   The unification keeps the frame on the stack, which `true` would not under -O. The goal that
%   ends a body goes without it, as it may be the last call of a loop. A guard's lock is in
%   the first clause, so that linker.pl finds the bare goal in the second.

goal_clause(Program, '$source_location'(File, Line):Clause) :-
    _{module:Module, goals:Goals, rules:Rules} :< Program,
    findall(Name, ( member(Rule, Rules), get_dict(body, Rule, Body), last_goal(Body, Name) ), LastGoals),
    nth1(Number, Goals, Origin-(Request :- Whole)),
    Origin = origin(_, File:Line, _),
    compound_name_arguments(Request, Name, Arguments),
    telling_name(Program, Origin, goal(Number), Telling),
    Head =.. [Telling|Arguments],
    swap_locked(Whole, Goal, Head, Call),
    (   serve_clause(Module, Request, Call, Clause)
    ;   (   memberchk(Name, LastGoals)
        ->  Clause = (Head :- Goal)
        ;   Clause = (Head :- Goal, _ = _)
        )
    ).

serve_clause(Module, Request, Call, Clause) :-
    (   module_property(Module, class(temporary))
    ->  Clause = chr_agg_driver:(serve(Request) :- serve_in(Module, Call))
    ;   Clause = (chr_agg_driver:serve(Request) :- Call)
    ).

last_goal(Steps, Name) :-
    last(Steps, Step),
    (   Step = if(_, Then, Else)
    ->  ( last_goal(Then, Name) ; last_goal(Else, Name) )
    ;   Step = call_prolog(Name, _, _)
    ).

%   No other program of the module has the constraint, so none has the name.

telling_name(Program, origin(What, Location, _), Part, Name) :-
    Part =.. [Noun, Number],
    _{rules:Rules, symbols:Symbols} :< Program,
    (   member(Rule, Rules),
        _{origin:origin(What, Location, _), heads:Heads} :< Rule,
        member(head(_, Term, _, _), Heads),
        symbol_of(Term, Symbol),
        memberchk(Symbol-Info, Symbols),
        get_dict(hidden, Info, false)
    ->  true
    ;   Symbols = [Symbol-_|_]
    ),
    (   ( What = rule(Label) ; What = rule_number(Label) )
    ->  format(atom(Name), "rule ~w of ~w, ~w ~d", [Label, Symbol, Noun, Number])
    ;   format(atom(Name), "~w, ~w ~d", [Symbol, Noun, Number])
    ).
