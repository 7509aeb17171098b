% Prints what random cases do on one library, one line for each query:
%
%     swipl run_cases.pl LIBRARY FAMILY FROM TO [SETTING...]
%
% library(chr) and library(chr_agg) get a process each. The setting `translated` is for machine code from the
% first call, and settings.pl has the others.

:- autoload('../prolog/eager', [collect_as_asked/0]).
:- autoload(library(chr_agg/runtime/driver), [state/1]).
:- autoload(library(chr_agg/runtime/foreign), [engine_goal_counts/3]).
:- autoload(library(chr_agg/runtime/programs), [program/4]).
:- use_module(generator).
:- use_module(helper_programs).
:- use_module(long_heads).
:- use_module(observer).
:- use_module(settings).
:- use_module(wide_joins).

:- initialization(main, main).

main([Library, Family, From, To|Settings]) :-
    maplist(atom_number, [From, To], [First, Last]),
    ( selectchk(translated, Settings, Others) -> setenv('CHR_AGG_HOT', 0) ; Others = Settings ),
    forall(between(First, Last, Seed), run_case(Library, Family, Others, Seed)).

run_case(Library, Family, Settings, Seed) :-
    once(( member(Generator, [helper_case, long_case, wide_case, random_case]), call(Generator, Family, Seed, Case) )),
    atom_concat(case_, Seed, Module),
    module_property(observer, file(Observer)),
    case_source(Case,
                [ (:- module(Module, [])), (:- use_module(library(Library))), (:- use_module(Observer)),
                  (:- style_check(-singleton)), (:- style_check(-no_effect))
                ],
                Plain),
    foldl(with_setting, Settings, Plain, Text),
    load_text(Module, Text),
    (   memberchk(listed, Settings)
    ->  atom_concat(listed_, Seed, Runner),
        with_output_to(string(Listing), Module:chr_listing(action_rules)),
        format(string(Listed), ":- module(~q, []). :- use_module(~q).~n~w", [Runner, Observer, Listing]),
        load_text(Runner, Listed)
    ;   Runner = Module
    ),
    Case = case(_, _, Queries),
    forall(nth1(Number, Queries, Variables-Query),
           ( ( Library == chr_agg -> collect_as_asked ; true ),
             observe(Variables, Runner:Query, store(Family-Variables, Module:Runner), Events0),
             comparable(Family, Events0, Events),
             format("~d.~d ~q~n", [Seed, Number, Events])
           )),
    ( Library == chr_agg -> print_goal_counts(Module) ; true ).

%   How often the engine started a Prolog goal of a rule, and how often Prolog was asked for one.

print_goal_counts(Module) :-
    state(State),
    aggregate_all(counts(sum(Runs), sum(Crossings)),
                  ( program(Program, Module, _, _),
                    engine_goal_counts(State, Program, Goals),
                    member(goal(Name, _, counts(Runs, Crossings, _)), Goals),
                    sub_atom(Name, 0, _, _, goal_)
                  ),
                  Counts),
    format("~q~n", [Counts]).

load_text(Module, Text) :-
    setup_call_cleanup(open_string(Text, Stream), load_files(Module, [stream(Stream)]), close(Stream)).

%   In a confluent program, each variable is one of the query's, and keeps its name.

store(Family-Variables, Module:Runner, Constraints) :-
    findall(Shown,
            ( Module:current_chr_constraint(Runner:Constraint),
              (   Family == confluent
              ->  copy_term_nat(Variables-Constraint, Names-Shown),
                  numbervars(Names)
              ;   Shown = Constraint
              )
            ),
            Constraints).

comparable(aliasing, Events, Comparable) :-
    !,
    (   memberchk(cut_off, Events)
    ->  Comparable = cut_off
    ;   maplist(without_order, Events, Unordered),
        msort(Unordered, Comparable)
    ).
comparable(confluent, [solution(Variables, Constraints)], solution(Variables, Sorted)) :-
    !,
    msort(Constraints, Sorted).
comparable(_, Events, Events).

without_order(Event, Unordered) :-
    (   Event = solution(Variables, Constraints)
    ->  mapsubterms(['$VAR'(_), '_']>>true, Constraints, Anonymous),
        msort(Anonymous, Sorted),
        Unordered = solution(Variables, Sorted)
    ;   Unordered = Event
    ).
