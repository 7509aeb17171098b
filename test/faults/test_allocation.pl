% Whichever allocation fails, the store is afterwards as it was, and the program goes on as it would have.
% This needs the module that scripts/stress builds.
:- use_module(library(chr_agg)).
:- use_module('../prolog/eager').
:- use_module('../prolog/support').
:- use_module('../random/against_reference').
:- use_module('../random/observer').

install_faults :-
    current_prolog_flag(shared_object_extension, Extension),
    absolute_file_name(foreign(chr_agg), File, [extensions([Extension]), access(read)]),
    open_shared_object(File, Handle),
    call_shared_object_function(Handle, install_faults).

fail_allocation(Number, Left) :-
    Module = faults,
    Module:fail_allocation(Number, Left).

%   Each run has a new thread, whose engine has yet to allocate all that it needs. The second fault of a
%   pair often hits the repair after the first.

outcome(Scene, Faults, Events-Hit) :-
    thread_create(( run(Scene, Faults, Found, Struck), thread_exit(Found-Struck) ), Thread),
    thread_join(Thread, exited(Events-Hit)).

run(scene(Module, Chances, _-First, Variables-Second), Faults, Events, Hit) :-
    nb_setval(observer_events, 0),
    ignore(catch(Module:First, _, true)),
    maplist(try_with_fault(Module, Chances, Variables-Second), Faults, [Hit|_]),
    observe(Variables, Module:Second, store_of(Module), Events).

try_with_fault(Module, Chances, Variables-Query, Number, Hit) :-
    catch(collect_eagerly(Chances), error(resource_error(_), _), true),
    fail_allocation(Number, _),
    observe(Variables, Module:Query, store_of(Module), _),
    fail_allocation(0, Left),
    ( Number > 0, Left == 0 -> Hit = true ; Hit = false ).

scene(Family, Seed, scene(Module, Chances, First, Second)) :-
    random_case(Family, Seed, Case),
    Case = case(_, _, Queries),
    ( Seed mod 2 =:= 0 -> Extras = [attributed] ; Extras = [] ),
    ( Seed mod 3 =:= 0 -> Chances = 4 ; Chances = 0 ),
    load_case(Case, maintain, Extras, Module),
    ( Queries = [First, Second|_] ; Queries = [_, _, First, Second|_] ).

%   Tries ever later allocations, up to the last that the query makes.

verdict(Scene, Expected, Number, Verdict) :-
    Repair is Number mod 7,
    outcome(Scene, [Number, Repair], Events-Hit),
    Hit == true,
    (   ( Events == Expected -> Verdict = same ; Verdict = differs(Number) )
    ;   Next is Number + 1 + Number // 16,
        verdict(Scene, Expected, Next, Verdict)
    ).

:- begin_tests(allocation, [setup(install_faults)]).

test(store_survives, [forall(member(Family, [aggregates, negation, order, priorities])), Wrong == []]) :-
    seeds(60, Last),
    findall(Seed-Verdict,
            ( between(1, Last, Seed),
              scene(Family, Seed, Scene),
              outcome(Scene, [0], Expected-_),
              verdict(Scene, Expected, 1, Verdict)
            ),
            Verdicts),
    length(Verdicts, Count),
    format("~D failed allocations~n", [Count]),
    assertion(Count > 10 * Last),
    exclude(subsumes_term(_-same), Verdicts, Wrong).

:- end_tests(allocation).
