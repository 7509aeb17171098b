:- module(chr_agg_stores,
          [ chr_open/2,                 % +Name, +Options
            chr_call/2,                 % +Name, :Goal
            chr_close/1,                % +Name
            current_chr_store/1         % ?Name
          ]).
:- set_module(base(system)).
:- use_module(runtime/module, [why_unusable/1]).

/** <module> Stores that outlive the query, the thread and the process

```
:- use_module(library(chr_agg/stores)).

main :-
    chr_open(bank, [file('bank.db')]),
    forall(member(Amount, [10, 20]), chr_call(bank, deposit(ann, Amount))).
```

After each commit that changes a store, library(broadcast) is told chr_changed(Name, Came, Went). Those are lists
of Module:Constraint. See docs/stores.md.
*/

:- if(why_unusable(_)).

:- use_module(runtime/unusable).
:- stand_in_for(chr_agg_stores).

:- else.

:- use_module(library(apply), [convlist/3, maplist/2]).
:- use_module(library(broadcast), [broadcast/1, listening/3]).
:- use_module(library(error), [domain_error/2, existence_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module(runtime/bridge, [has_stock_stores/0, stock_constraint/2]).
:- use_module(runtime/flags, []).
:- use_module(runtime/globals, [global_value/3]).
:- use_module(stores/file, [close_file/2, open_file/3, refuse/3]).
:- use_module(stores/foreign, [store_new/1]).
:- use_module(stores/restore, [restore/5]).
:- use_module(stores/transactions, [begin/2, commit/3, free_session/1]).

:- meta_predicate chr_call(+, 0).

%   A name is taken while its store is opened, is open, and is closed. Only the holder of its Mutex uses or changes the rest.

:- dynamic
    taken/3,                            % Name, Mutex, Path
    opened/3.                           % Mutex, Store, Undeclared
:- volatile taken/3, opened/3.

%!  chr_open(+Name:ground, +Options:list) is det.
%
%   Opens a store, which is empty unless it has a file. The options are:
%
%     - file(+Path)
%       Keeps it in this SQLite database, which is made if it is not there.
%     - sync(+Boolean)
%       With `false`, a commit does not wait for the disk. A loss of power may then take the last ones.
%     - undeclared(+Action)
%       For a stored constraint that is no longer declared: `error`, the default, or `drop`.
%
%   @error permission_error(open, chr_store, Name) if that name is open.

chr_open(Name, Options) :-
    must_be(ground, Name),
    must_be(list, Options),
    maplist(must_be_option, Options),
    ( option(file(Spec), Options) -> absolute_file_name(Spec, Absolute), Path = path(Absolute) ; Path = none ),
    mutex_create(Mutex),
    with_mutex(Mutex, setup_call_catcher_cleanup(with_mutex(chr_agg_stores, take_name(Name, Mutex, Path)),
                                                 open_store(Name, Mutex, Path, Options),
                                                 _,
                                                 ( opened(Mutex, _, _) -> true ; retractall(taken(_, Mutex, _)) ))).

must_be_option(Option) :-
    must_be(ground, Option),
    (   ( Option = (Name = Value) ; Option =.. [Name, Value] ),
        memberchk(Name-Type, [file-any, sync-boolean, undeclared-oneof([error, drop])])
    ->  must_be(Type, Value)
    ;   domain_error(chr_store_option, Option)
    ).

take_name(Name, Mutex, Path) :-
    (   taken(Name, _, _)
    ->  throw(error(permission_error(open, chr_store, Name), context(chr_open/2, 'it is open already')))
    ;   Path = path(Own),
        taken(_, _, path(Other)),
        same_file(Own, Other)
    ->  refuse(file(Own, _), locked, "")
    ;   assertz(taken(Name, Mutex, Path))
    ).

open_store(Name, Mutex, Path, Options) :-
    option(undeclared(Undeclared), Options, error),
    (   Path = path(Absolute)
    ->  option(sync(Syncs), Options, true),
        setup_call_catcher_cleanup(open_file(Absolute, Syncs, File),
                                   renew(Name, Mutex, store(none, File), Undeclared),
                                   _,
                                   ( opened(Mutex, _, _) -> true ; close_file(File, false) ))
    ;   store_new(Session),
        assertz(opened(Mutex, store(Session, none), Undeclared))
    ).

renew(Name, Mutex, Store, Undeclared) :-
    Store = store(Old, File),
    duties(Name, Duties),
    holding(running(Name), restore(Store, Undeclared, Duties, Session, Changes), Session-Changes),
    sig_atomic(( asserta(opened(Mutex, store(Session, File), Undeclared)),
                 ( Old == none -> true ; retract(opened(Mutex, Store, _)), free_session(Old) )
               )),
    tell_changes(Name, Changes).

%!  chr_call(+Name:ground, :Goal) is semidet.
%
%   Runs once(Goal) in that store, as one transaction. If Goal succeeds, its changes stay, and its bindings come back as
%   copies. Otherwise nothing has changed. Calls on one store take turns.
%
%   @error instantiation_error if a constraint that is not ground would stay.
%   @error permission_error(access, chr_store, Name) inside a transaction of another store.

chr_call(Name, Goal) :-
    ( ground(Name) -> true ; must_be(ground, Name) ),
    global_value('$chr_agg_holding', nothing, Held),
    (   Held == running(Name)
    ->  once(Goal)
    ;   ( Held == nothing ; Held == telling(Name) )
    ->  mutex_of(Name, Mutex),
        term_variables(Goal, Variables),
        copy_term_nat(Variables-Goal, Template-Copy),
        with_mutex(Mutex, take_turn(Name, Mutex, Template, Copy, Answer)),
        Variables = Answer
    ;   refuse_while(Held, access, Name)
    ).

mutex_of(Name, Mutex) :-
    ( taken(Name, Found, _) -> Mutex = Found ; existence_error(chr_store, Name) ).

refuse_while(Held, Action, Name) :-
    arg(1, Held, Other),
    format(string(Message), "this thread is in a transaction of the store ~q", [Other]),
    throw(error(permission_error(Action, chr_store, Name), context(_, Message))).

%   Goal is undone, but for Template.

holding(Held, Goal, Template) :-
    findall(Template, ( b_setval('$chr_agg_holding', Held), Goal -> true ), [Template]).

take_turn(Name, Mutex, Template, Goal, Answer) :-
    ( opened(Mutex, Found, Undeclared) -> Store = Found ; existence_error(chr_store, Name) ),
    findall(Outcome, transact(Name, Store, Template, Goal, Outcome), [Outcome]),
    (   Outcome = done(Answer, Changes)
    ->  tell_changes(Name, Changes)
    ;   renew(Name, Mutex, Store, Undeclared),
        take_turn(Name, Mutex, Template, Goal, Answer)
    ).

transact(Name, Store, Template, Goal, Outcome) :-
    arg(1, Store, Session),
    begin(Session, IsCurrent),
    (   IsCurrent == true
    ->  b_setval('$chr_agg_holding', running(Name)),
        ( has_stock_stores -> once_on_engine(Goal) ; once(Goal) ),
        copy_term_nat(Template, Answer),
        duties(Name, Duties),
        commit(Store, Duties, Changes),
        Outcome = done(Answer, Changes)
    ;   Outcome = outdated
    ).

%   The constraints of library(chr) would be gone without a word.

once_on_engine(Goal) :-
    stock_constraints(Before),
    once(Goal),
    stock_constraints(After),
    (   member(Constraint, After),
        \+ ( member(Old, Before), Old =@= Constraint )
    ->  throw(error(permission_error(store, chr_constraint, Constraint),
                    context(chr_call/2, 'a lasting store cannot hold one of library(chr)')))
    ;   true
    ).

stock_constraints(Constraints) :-
    findall(Copy, ( stock_constraint(_, Constraint), copy_term_nat(Constraint, Copy) ), Constraints).

duties(Name, Duties) :-
    ( listening(_, chr_changed(Name, _, _), _) -> Duties = [tell] ; Duties = [] ).

%   The commit stands, so the error of a listener is not the caller's.

tell_changes(_, []) :-
    !.
tell_changes(Name, Changes) :-
    convlist(constraint_that(came), Changes, Came),
    convlist(constraint_that(went), Changes, Went),
    (   Came-Went == []-[]
    ->  true
    ;   Error = error(_, _),
        holding(telling(Name), catch(broadcast(chr_changed(Name, Came, Went)), Error, print_message(warning, Error)), told)
    ).

constraint_that(Kind, Change, Constraint) :-
    Change =.. [Kind, _, _, _, Constraint].

%!  chr_close(+Name:ground) is det.
%
%   Waits for the running transaction, and frees the store. Its file stays.

chr_close(Name) :-
    must_be(ground, Name),
    global_value('$chr_agg_holding', nothing, Held),
    ( Held == nothing -> true ; refuse_while(Held, close, Name) ),
    mutex_of(Name, Mutex),
    ( with_mutex(Mutex, sig_atomic(close_store(Mutex))) -> true ; existence_error(chr_store, Name) ).

close_store(Mutex) :-
    retract(opened(Mutex, store(Session, File), _)),
    !,
    free_session(Session),
    ( File == none -> true ; close_file(File, true) ),
    retractall(taken(_, Mutex, _)).

%!  current_chr_store(?Name:ground) is nondet.

current_chr_store(Name) :-
    ( ground(Name) -> once(is_open(Name)) ; is_open(Name) ).

is_open(Name) :-
    taken(Name, Mutex, _),
    \+ \+ opened(Mutex, _, _).

%   A store whose transaction does not end stays open. Its file is whole all the same.

:- at_halt(close_all).

close_all :-
    global_value('$chr_agg_holding', nothing, Held),
    forall(( taken(Name, Mutex, _), Held \== running(Name), soon_locked(Mutex) ), ( ignore(close_store(Mutex)), mutex_unlock(Mutex) )).

soon_locked(Mutex) :-
    between(1, 2000, _),
    ( mutex_trylock(Mutex) -> ! ; sleep(0.0005), fail ).

:- endif.
