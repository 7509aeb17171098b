:- module(chr_agg_restore,
          [ restore/5                   % +Old, +Undeclared, +Duties, -Session, -Changes
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../runtime/driver', [finish/1, state/1]).
:- use_module('../runtime/foreign', [engine_hold_levels/1, engine_release_levels/2, engine_switch_tool/4]).
:- use_module('../runtime/programs', [has_faulty_program/1, observable_program/2, program_generation/2, tool_bit/2]).
:- autoload('../tools/evaluate', [aside/1]).
:- autoload('../tools/matches', [applicable_match/3]).
:- autoload('../tools/written', [written_rule/3]).
:- autoload(catalog, [catalog/2]).
:- use_module(file).
:- use_module(foreign).
:- use_module(new_rules, [expect_new_rules/1]).
:- use_module(transactions).

/** <module> Make a new session from a file, or from a session whose rules have been loaded again

  1. The constraints and the firings are put back. No rule runs.
  2. One transaction then catches up with the present program. It works out the derived constraints, tries the rules that the store
     has not met, and lets those with a priority fire.

The file is written only when that commits, and the old session is only read. So after an error nothing is lost.

Both are read as a _source_: file(File), or image(Rules, Rows, Firings) with what file.pl would give.
*/

%!  restore(+Old, +Undeclared:oneof([error, drop]), +Duties:list, -Session:blob, -Changes:list) is det.
%
%   Old is a Store of transactions.pl, whose session is not needed if it has a file. Duties and Changes are as for commit/3.

restore(store(Old, File), Undeclared, Duties, Session, Changes) :-
    wait_for_loading(Old),
    ( File == none -> findall(Image, image(Old, Image), [Source]) ; Source = file(File) ),
    setup_call_catcher_cleanup(store_new(Session),
                               fill(Source, Undeclared, store(Session, File), Duties, Changes),
                               Catcher,
                               ( memberchk(Catcher, [exit, !]) -> true ; free_session(Session) )).

%   Until its load has ended, other threads see the old clauses of a file. Prolog also counts its initialization as loading,
%   and that may never end.

wait_for_loading(Session) :-
    (   between(1, 6000, _),
        \+ ( is_being_loaded(Session), sleep(0.005) )
    ->  true
    ;   true
    ).

is_being_loaded(Session) :-
    layout(Session, Program, Catalog),
    _{file:File, generation:Generation} :< Catalog,
    \+ program_generation(Program, Generation),
    System = system,
    catch(System:'$loading_file'(File, _, Thread), error(existence_error(_, _), _), fail),
    \+ thread_self(Thread).

%   A slip in a program must not be taken for a wish to drop its constraints, or to forget its rules.

must_have_loaded(Module) :-
    (   has_faulty_program(Module)
    ->  throw(error(existence_error(chr_program, Module), context(_, 'its rules have errors, so the store waits until they load')))
    ;   true
    ).

fill(Source, Undeclared, Store, Duties, Changes) :-
    Store = store(Session, _),
    source_modules(Source, Modules),
    maplist(must_have_loaded, Modules),
    findall(Program, ( observable_program(Program, Module), memberchk(Module, Modules) ), Programs),
    quietly(Session, take_in_programs(Session, Programs)),
    findall(table(Program, Number, IsDerived), has_table(Session, Program, Number, IsDerived), Tables),
    restore_constraints(Source, Session-Tables, Undeclared, 0, Newest, Dropped),
    source_rules(Source, Known),
    findall(Row-(Program-Place-Order), known_history(Session, Known, Row, Program, Place, Order), Histories),
    forall(source_firings(Source, Firings), reading(Source, quietly(Session, maplist(restore_firing(Histories), Firings)))),
    file_duties(Source, Session, Known, Dropped, Writing),
    append(Writing, Duties, All),
    (   findall(Own, once(( begin(Session, true), catch_up(Session, Known, Newest), commit(Store, All, Own) )), [Later])
    ->  maplist(as_change, Dropped, Gone),
        append(Gone, Later, Changes)
    ;   throw(error(permission_error(open, chr_store, rules),
                    context(_, 'a new or changed rule fails on the stored constraints, which are left as they were')))
    ).

%   A transaction of which the file need not hear.

quietly(Session, Goal) :-
    \+ \+ ( begin(Session, _), Goal, commit(store(Session, none), [], _) ).

reading(image(_, _, _), Goal) :-
    call(Goal).
reading(file(File), Goal) :-
    catch(Goal, error(Formal, Context), unreadable(File, Formal, Context)).

unreadable(File, Formal, Context) :-
    (   memberchk(Formal, [domain_error(chr_stored_text, Culprit), type_error(_, Culprit), duplicate_key(Culprit)])
    ->  format(string(Detail), "it has ~W", [Culprit, [quoted(true), max_depth(8)]]),
        refuse(File, damaged, Detail)
    ;   throw(error(Formal, Context))
    ).

as_change(row(Id, Module, _, Term), went(_, _, Id, Module:Term)).

                /*******************************
                *            SOURCES           *
                *******************************/

image(Session, image(Rules, Rows, Firings)) :-
    begin(Session, _),
    state(State),
    store_changes(State, true, false, Changes),
    findall(Program-Catalog, layout(Session, Program, Catalog), Catalogs),
    findall(row(Module-Identity, Module, Identity, Remembers),
            ( member(_-Catalog, Catalogs), _{module:Module, rules:Own} :< Catalog, member(rule(Identity, _, Remembers), Own) ),
            Rules),
    convlist(image_row(Catalogs), Changes, Rows),
    convlist(image_firing(Catalogs), Changes, Firings).

image_row(Catalogs, came(Program, Number, Id, Module:Term), row(Id, Module, IsDerived, term(Term))) :-
    memberchk(Program-Catalog, Catalogs),
    ( memberchk(Number-derived, Catalog.symbols) -> IsDerived = 1 ; IsDerived = 0 ).

image_firing(Catalogs, fired(Program, Place, Heads, Results), firing(Module-Identity, Sorted, term(Results))) :-
    memberchk(Program-Catalog, Catalogs),
    _{module:Module, histories:Histories} :< Catalog,
    memberchk(history(Place, Identity, Order), Histories),
    in_order(Order, Heads, Sorted).

source_modules(file(File), Modules) :-
    file_modules(File, Modules).
source_modules(image(Rules, Rows, _), Modules) :-
    findall(Module, ( ( member(Row, Rules) ; member(Row, Rows) ), arg(2, Row, Module) ), All),
    sort(All, Modules).

source_rules(file(File), Rules) :-
    file_rules(File, Rules).
source_rules(image(Rules, _, _), Rules).

source_constraints(file(File), After, Rows) :-
    file_constraints(File, After, Rows).
source_constraints(image(_, All, _), After, Rows) :-
    ( After =:= 0 -> Rows = All ; Rows = [] ).

source_firings(file(File), Firings) :-
    file_firings(File, Firings).
source_firings(image(_, _, Firings), Firings).

                /*******************************
                *         PUTTING BACK         *
                *******************************/

has_table(Session, Program, Number, IsDerived) :-
    layout(Session, Program, Catalog),
    get_dict(symbols, Catalog, Symbols),
    member(Number-Kind, Symbols),
    memberchk(Kind-IsDerived, [ordinary-0, derived-1]).

%   A constraint that was derived and no longer is just goes.

restore_constraints(Source, Session-Tables, Undeclared, After, Newest, Dropped) :-
    findall(Last-Left,
            ( source_constraints(Source, After, Rows),
              last(Rows, Row),
              arg(1, Row, Last),
              begin(Session, _),
              state(State),
              reading(Source, store_restore(State, Tables, Rows, Left)),
              commit(store(Session, none), [], _)
            ),
            Batch),
    (   Batch = [Last-Left]
    ->  (   Undeclared == error,
            memberchk(row(_, Module, 0, Term), Left)
        ->  undeclared(Module, Term)
        ;   append(Left, Later, Dropped),
            restore_constraints(Source, Session-Tables, Undeclared, Last, Newest, Later)
        )
    ;   Newest-Dropped = After-[]
    ).

undeclared(Module, Term) :-
    ( compound(Term) -> compound_name_arity(Term, Name, Arity) ; Name/Arity = Term/0 ),
    format(string(Message), "the store has ~W, which no loaded program declares by chr_constraint. Load one that does, or open the store with undeclared(drop)",
           [Term, [quoted(true), max_depth(12)]]),
    throw(error(existence_error(chr_constraint, Module:Name/Arity), context(_, Message))).

known_history(Session, Known, Row, Program, Place, Order) :-
    layout(Session, Program, Catalog),
    _{module:Module, histories:Histories} :< Catalog,
    member(history(Place, Identity, Order), Histories),
    memberchk(row(Row, Module, Identity, 1), Known).

restore_firing(Histories, firing(Row, Sorted, Results)) :-
    (   memberchk(Row-(Program-Place-Order), Histories),
        in_order(Order, Heads, Sorted)
    ->  state(State),
        store_restore_firing(State, Program, Place, Heads, Results)
    ;   true
    ).

                /*******************************
                *          CATCHING UP         *
                *******************************/

catch_up(Session, Known, Newest) :-
    findall(Firing, implied_firing(Session, Known, Firing), Implied),
    maplist(take_as_fired, Implied),
    state(State),
    engine_hold_levels(State),
    request(store_revisit, [Newest, true]),
    request(store_settle_level_2, []),
    findall(Program-Position, ( Newest > 0, present_rule(Session, Program, Module, rule(Identity, Position, _)), \+ memberchk(row(_, Module, Identity, _), Known) ), New),
    try_new_rules(New, Newest),
    request(engine_release_levels, []).

request(Name, Arguments) :-
    state(State),
    append([[Name, State], Arguments, [Request]], Parts),
    Goal =.. Parts,
    call(Goal),
    finish(Request).

present_rule(Session, Program, Module, Rule) :-
    layout(Session, Program, Catalog),
    _{module:Module, rules:Rules} :< Catalog,
    member(Rule, Rules).

try_new_rules([], _) :-
    !.
try_new_rules(New, Newest) :-
    expect_new_rules(New),
    switch_new_rules(true),
    request(store_revisit, [Newest, false]),
    switch_new_rules(false).

switch_new_rules(IsOn) :-
    tool_bit(new_rules, Bit),
    state(State),
    engine_switch_tool(State, Bit, _, IsOn).

%   A known rule has seen all matches. If it had no need to remember them, and has now, those that apply count as fired.

implied_firing(Session, Known, fired(Program, Place, Heads)) :-
    present_rule(Session, Program, Module, rule(Identity, Position, 1)),
    memberchk(row(_, Module, Identity, 0), Known),
    once(written_rule(Program, Position, Rule)),
    get_dict(records, Rule, Records),
    aside(findall(Place-Ids, ( applicable_match(Rule, true, _), member(Place-Pairs, Records), pairs_keys(Pairs, Ids) ), Found)),
    member(Place-Heads, Found).

take_as_fired(fired(Program, Place, Heads)) :-
    state(State),
    store_restore_firing(State, Program, Place, Heads, term([])).

%   The rules of a module that is not loaded stay in the file.

file_duties(image(_, _, _), _, _, _, []).
file_duties(file(File), Session, Known, Dropped, Duties) :-
    forall(member(row(Row, Module, Identity, _), Known), assertz(rule_row(Session, Module, Identity, Row))),
    findall(write(chr_agg_store_file:Goal),
            (   member(row(Id, _, _, _), Dropped),
                Goal = delete_constraint(File, Id, true)
            ;   member(row(Row, Module, Identity, Before), Known),
                once(observable_program(_, Module)),
                (   present_rule(Session, _, Module, rule(Identity, _, Now))
                ->  Now \== Before,
                    Goal = set_remembers(File, Row, Now)
                ;   retract(rule_row(Session, Module, Identity, Row)),
                    Goal = delete_rule(File, Row)
                )
            ;   present_rule(Session, _, Module, rule(Identity, _, _)),
                \+ memberchk(row(_, Module, Identity, _), Known),
                Goal = true
            ),
            Duties).
