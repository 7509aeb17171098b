:- module(chr_agg_rewrite,
          [ read_meta_rule/4,           % +Module, +Term, +Origin, -MetaRule
            rewrite/3                   % +MetaRules, +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, select/3]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/heads', [is_occasion/1]).
:- use_module('../read/rules', [read_rule/3]).
:- use_module('../report/problems').
:- use_module('../../runtime/sandbox', [call_while_loading/1]).
:- use_module(actions).

/** <module> Run meta rules: section 4.1 of "Aggregates in CHR"

A meta rule is a rule whose store is the head of one object rule. The first
that applies fires, with the leftmost conjuncts that match, until none does.
docs/meta-rules.md describes the language.

While one object rule is rewritten, the _state_ is a dict: the `rule`, the
`program`, the rules that are to go `first` or `after` it, the `guards` to
put before its own, and the `history` of meta rules that remove nothing.
*/

most_firings(10000).
most_generations(100).

%!  read_meta_rule(+Module:atom, +Term, +Origin, -MetaRule:dict) is semidet.
%
%   The guard will be called in Module.

read_meta_rule(Module, Term, Origin, MetaRule) :-
    read_rule(Term, Origin, Rule),
    demand(( _{negated:[], flags:[], history:own, heads:[_|_]} :< Rule ), Rule.origin, meta_rule_form),
    MetaRule = Rule.put(module, Module).

%!  rewrite(+MetaRules:list, +Program0:dict, -Program:dict) is det.

rewrite([], Program, Program) :-
    !.
rewrite(MetaRules, Program0, Program) :-
    foldl(rewrite_rule(MetaRules, 0), Program0.'rules', Lists, Program0-First, Program1-[]),
    append([First|Lists], Rules),
    Program = Program1.put(rules, Rules).

%   Rules are the rewritten rule and what it adds behind itself. The rules
%   that a meta rule adds are rewritten too.

rewrite_rule(MetaRules, Generation, Rule, Rules, Program0-First0, Result) :-
    State0 = state{rule:Rule, program:Program0, first:[], after:[], guards:[], history:[]},
    most_firings(Budget),
    (   fire_all(MetaRules, Budget, State0, State),
        _{rule:Rewritten, program:Program1, first:AddedFirst, after:AddedAfter, guards:Guards} :< State,
        demand(( most_generations(Most), Generation < Most ), Rule.origin, endless_meta_rules)
    ->  append(Guards, [Rewritten.guard], Goals),
        conjunction(Goals, Guard),
        Next is Generation + 1,
        foldl(rewrite_rule(MetaRules, Next), AddedFirst, FirstLists, Program1-Earlier, Program2-[]),
        append([Earlier|FirstLists], Front),
        append(Front, First1, First0),
        foldl(rewrite_rule(MetaRules, Next), AddedAfter, AfterLists, Program2-First1, Result),
        append([[Rewritten.put(guard, Guard)]|AfterLists], Rules)
    ;   Rules = [],
        Result = Program0-First0
    ).

fire_all(MetaRules, Budget, State0, State) :-
    Error = error(_, _),
    catch(next_firing(MetaRules, State0, Firing), Error, Firing = raised(Error)),
    Origin = State0.rule.origin,
    (   Firing = firing(Actions, Removed, State1)
    ->  demand(Budget > 0, Origin, endless_meta_rules),
        perform(Actions, Removed, State1, State2),
        Left is Budget - 1,
        fire_all(MetaRules, Left, State2, State)
    ;   demand(Firing == none, Origin, meta_guard_error(Error)),
        State = State0
    ).

next_firing(MetaRules, State0, firing(Actions, Removed, State)) :-
    _{rule:Rule, history:History} :< State0,
    get_dict(heads, Rule, Heads),
    term_variables(Heads, Fixed),
    nth1(Number, MetaRules, Original),
    _{heads:[head(_, Sample, _, _)|_]} :< Original,
    \+ \+ ( member(head(_, Term, _, _), Heads), subsumes_term(Sample, Term) ),
    copy_term(Original, MetaRule),
    _{heads:Patterns, guard:Guard, body:Actions, module:Module} :< MetaRule,
    foldl(match_conjunct(Fixed), Patterns, Heads, Others),
    maplist(arg(1), Patterns, Ids),
    \+ ( member(Fired, History), Fired == Number-Ids ),
    conjuncts(Guard, Goals),
    foldl(ask(Module, Others), Goals, State0, State1),
    !,
    exclude(is_kept, Patterns, RemovedPatterns),
    maplist(arg(1), RemovedPatterns, Removed),
    (   Removed == []
    ->  put_dict(history, State1, [Number-Ids|History], State)
    ;   State = State1
    ).
next_firing(_, _, none).

is_kept(head(_, _, kept, _)).

%   Matching is one way: Fixed are the object rule's variables.

match_conjunct(Fixed, head(Id, Pattern, _, Wanted), Heads, Others) :-
    select(head(Id, Term, _, Notes), Heads, Others),
    match(Fixed, Pattern, Term),
    maplist(match_note(Fixed, Notes), Wanted).

match_note(Fixed, Notes, Wanted) :-
    (   Wanted = annotations(All)
    ->  match(Fixed, All, Notes)
    ;   member(Note, Notes),
        match(Fixed, Wanted, Note)
    ).

match(Fixed, Pattern, Term) :-
    subsumes_term(Fixed-Pattern, Fixed-Term),
    Pattern = Term.

%   Others are the conjuncts that the meta rule has not matched.

ask(Module, Others, Goal, State0, State) :-
    (   nonvar(Goal),
        Goal = unique_name(Prefix, Name)
    ->  unique_name(Prefix, Name, State0.program, Program),
        State = State0.put(program, Program)
    ;   State = State0,
        (   nonvar(Goal),
            about_rule(Goal, Others, State, Call)
        ->  call(Call)
        ;   Module == chr_agg_translation
        ->  call(Module:Goal)
        ;   call_while_loading(Module:Goal)
        )
    ).

about_rule(declared(Term), _, State, declared(Symbols, Term, _)) :-
    Symbols = State.program.symbols.
about_rule(other_variables(Variables), Others, _, term_variables(Terms, Variables)) :-
    exclude(is_occasion, Others, Heads),
    maplist(arg(2), Heads, Terms).
about_rule('$context'(Program, Rule), Others, State, true) :-
    Program = State.program,
    Rule = State.rule.put(heads, Others).
