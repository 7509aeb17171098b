:- module(chr_agg_transactions,
          [ begin/2,                    % +Session, -IsCurrent
            commit/3,                   % +Store, +Duties, -Changes
            take_in_programs/2,         % +Session, +Programs
            free_session/1,             % +Session
            layout/3,                   % ?Session, ?Program, ?Catalog
            rule_row/4,                 % ?Session, ?Module, ?Identity, ?Row
            in_order/3                  % +Order, ?Written, ?Sorted
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, same_length/2]).
:- use_module('../runtime/driver', [state/1]).
:- use_module('../runtime/globals', [enter_other_store/0]).
:- autoload(catalog, [catalog/2]).
:- use_module(file).
:- use_module(foreign).

/** <module> Begin and commit a transaction

A transaction runs in the thread of its caller, with the store's session in the place of the thread's own. It ends by
backtracking, which brings that one back:

    \+ \+ ( begin(Session, true), Goal, commit(Store, [], _) )

A Store is store(Session, File), with `none` for a File if it is in memory.
*/

%!  layout(?Session:blob, ?Program:atom, ?Catalog:dict) is nondet.
%!  rule_row(?Session:blob, ?Module:atom, ?Identity:string, ?Row:integer) is nondet.
%
%   The programs that the session has run, as they were then, and their rules in the file.

:- dynamic
    layout/3,
    rule_row/4,
    is_in_file/2.                       % Session, Program: all its rules are
:- volatile layout/3, rule_row/4, is_in_file/2.

%!  free_session(+Session:blob) is det.

free_session(Session) :-
    maplist(retractall, [layout(Session, _, _), rule_row(Session, _, _, _), is_in_file(Session, _)]),
    store_free(Session).

%!  begin(+Session:blob, -IsCurrent:boolean) is det.

begin(Session, IsCurrent) :-
    state(_Own),                        % Backtracking needs one to return to.
    store_begin(Session, State, IsCurrent),
    b_setval('$chr_agg_state', State),
    ( IsCurrent == true -> enter_other_store ; true ).

%!  commit(+Store, +Duties:list, -Changes:list) is det.
%
%   Among Duties, `tell` asks for the Changes, as store_changes/4 gives them with terms. And write(Goal) has Goal write to the file
%   first, as part of the same change.

commit(store(Session, File), Duties, Changes) :-
    ( File-Duties == none-[] -> MayCommit = true ; MayCommit = false ),
    state(State),
    store_prepare(State, MayCommit, Outcome),
    (   Outcome == committed
    ->  Changes = []
    ;   Outcome = ready(Programs)
    ->  take_in_programs(Session, Programs),
        ( memberchk(tell, Duties) -> store_changes(State, false, false, Changes) ; Changes = [] ),
        ( File == none -> store_commit(State) ; commit_to_file(Session, File, Duties) )
    ;   Outcome = open(Constraint),
        refuse_constraint(instantiation_error, Constraint, "is not ground")
    ).

%!  take_in_programs(+Session:blob, +Programs:list(atom)) is det.

take_in_programs(Session, Programs) :-
    forall(( member(Program, Programs), \+ layout(Session, Program, _), catalog(Program, Catalog) ),
           assertz(layout(Session, Program, Catalog))).

refuse_constraint(Formal, _:Constraint, Words) :-
    copy_term_nat(Constraint, Copy),
    ( acyclic_term(Copy) -> numbervars(Copy, 0, _, [singletons(true)]) ; true ),
    format(string(Message), "the transaction would leave ~W, which ~w", [Copy, [quoted(true), numbervars(true), max_depth(12)], Words]),
    throw(error(Formal, context(chr_call/2, Message))).

                /*******************************
                *            WRITING           *
                *******************************/

%   No signal may come between the commit of the file and that of the memory.

commit_to_file(Session, File, Duties) :-
    state(State),
    store_changes(State, false, true, Changes),
    (   memberchk(unwritable(Kind, Constraint), Changes)
    ->  unwritable(Kind, Constraint, Formal, Words),
        refuse_constraint(Formal, Constraint, Words)
    ;   \+ ( member(Change, Changes), is_kept(Session, Change) ),
        \+ memberchk(write(_), Duties)
    ->  store_commit(State)
    ;   sig_atomic(( write_all(Session, File, Duties, Changes), store_commit(State) ))
    ).

unwritable(cyclic, _:Constraint, type_error(acyclic_term, Constraint), "a file cannot hold, as it is cyclic").
unwritable(blob, _:Constraint, type_error(storable_term, Constraint), "a file cannot hold, as it has a stream or another blob").
unwritable(large, _, representation_error(chr_stored_text), "takes over 250 MB as text").

is_kept(Session, Change) :-
    arg(1, Change, Program),
    layout(Session, Program, _),
    !.

%   The facts about rows are kept only if the file is written.

write_all(Session, File, Duties, Changes) :-
    findall(Program-Catalog, layout(Session, Program, Catalog), Catalogs),
    Write = ( forall(member(write(Goal), Duties), Goal),
              maplist(add_rules(Session, File), Catalogs),
              maplist(write_change(Session, File, Catalogs), Changes)
            ),
    ( member(Program-_, Catalogs), \+ is_in_file(Session, Program) -> transaction(writing(File, Write)) ; writing(File, Write) ).

add_rules(Session, File, Program-Catalog) :-
    (   is_in_file(Session, Program)
    ->  true
    ;   _{module:Module, rules:Rules} :< Catalog,
        forall(( member(rule(Identity, _, Remembers), Rules), \+ rule_row(Session, Module, Identity, _) ),
               ( add_rule(File, rule(Module, Identity, Remembers), Row), assertz(rule_row(Session, Module, Identity, Row)) )),
        assertz(is_in_file(Session, Program))
    ).

write_change(Session, File, Catalogs, Change) :-
    arg(1, Change, Program),
    ( memberchk(Program-Catalog, Catalogs) -> write_in(Change, Session, File, Catalog) ; true ).

write_in(went(_, _, Id, _), _, File, Catalog) :-
    ( get_dict(histories, Catalog, []) -> MayHaveFired = false ; MayHaveFired = true ),
    delete_constraint(File, Id, MayHaveFired).
write_in(came(_, Number, Id, Text), _, File, Catalog) :-
    _{module:Module, symbols:Symbols} :< Catalog,
    ( memberchk(Number-derived, Symbols) -> IsDerived = 1 ; IsDerived = 0 ),
    add_constraint(File, row(Id, Module, IsDerived, Text)).
write_in(lapsed(_, Place, Heads, _), Session, File, Catalog) :-
    ( in_file(Session, Catalog, Place-Heads, Row-Sorted) -> delete_firing(File, Row, Sorted) ; true ).
write_in(fired(_, Place, Heads, Results), Session, File, Catalog) :-
    ( in_file(Session, Catalog, Place-Heads, Row-Sorted) -> add_firing(File, Row, Sorted, Results) ; true ).

in_file(Session, Catalog, Place-Heads, Row-Sorted) :-
    _{module:Module, histories:Histories} :< Catalog,
    memberchk(history(Place, Identity, Order), Histories),
    rule_row(Session, Module, Identity, Row),
    in_order(Order, Heads, Sorted).

%!  in_order(+Order:list(integer), ?Written:list, ?Sorted:list) is semidet.
%
%   Sorted has the heads of a firing in the Order of its catalog.

in_order(Order, Written, Sorted) :-
    same_length(Order, Written),
    maplist(element_of(Written), Order, Sorted).

element_of(List, Position, Element) :-
    nth1(Position, List, Element).
