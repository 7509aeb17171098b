:- module(random_transactions,
          [ store_disagreement/4        % +Family, +Seed, +Between, -Disagreement
          ]).
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- use_module('../prolog/support').
:- use_module(against_reference).
:- use_module(observer).

/** <module> Run each goal of a random query as a transaction, and compare with the reference interpreter

The reference knows nothing of what happens between two transactions, so that must make no difference. It is one of

  | nothing  | |
  | collect  | The next one collects garbage at every chance |
  | reopen   | The store has a file, and is closed and opened |
  | reload   | Now and then the rules are loaded again, with another strategy and other optimisations |
*/

store_disagreement(Family, Seed, Between, disagreement(Family, Seed, Between, Number)) :-
    random_case(Family, Seed, Case),
    findall(Text, ( member(Strategy-Extras, [automatic-[], maintain-[history_by_age, attributed]]), case_text(Case, Strategy, Extras, Text) ),
            Texts),
    random_member(First, Texts),
    load_text(First, Module, _),
    arg(3, Case, Queries),
    nth1(Number, Queries, Variables-Query),
    maplist(random_between(0, 2), Variables),
    comma_list(Query, Goals),
    maplist([Goal, transaction(Goal)]>>true, Goals, Transactions),
    comma_list(Expected, Transactions),
    with_folder([], _, found(Between, Module-Texts, Goals, Events)),
    \+ agrees(Case, []-Expected, Events).

found(Between, Module-Texts, Goals, Events) :-
    ( Between == reopen -> Options = [file('random.db'), sync(false)] ; Options = [] ),
    setup_call_cleanup(chr_open(random, Options),
                       observe([], maplist(transact(Between, Options, Module-Texts), Goals), whole_store(Module), Events),
                       chr_close(random)).

whole_store(Module, Constraints) :-
    chr_call(random, store_of(Module, Constraints)).

transact(Between, Options, Module-Texts, Goal) :-
    ( Between == collect -> Call = collecting_eagerly(Module:Goal) ; Call = Module:Goal ),
    catch(ignore(chr_call(random, Call)), error(instantiation_error, context(chr_call/2, _)), true),
    (   Between == reopen
    ->  chr_close(random),
        chr_open(random, Options)
    ;   Between == reload,
        maybe(0.1)
    ->  random_member(Text, Texts),
        reload_text(Text, Module, _)
    ;   true
    ).
