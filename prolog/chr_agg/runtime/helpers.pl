:- module(chr_agg_helpers, []).
:- set_module(base(system)).
:- autoload(library(terms), [term_size/2]).
:- autoload(linker, [linked_goal/7, linked_predicate/5]).

/** <module> What the C++ side calls for lack of a function in the foreign interface */

:- public
    collect_garbage/0,
    collection_cost/1,
    evaluate_for_order/1,
    evaluates/2,
    term_words/2,
    throw_busy/0,
    throw_memory_limit/0,
    throw_reloaded_in_transaction/0,
    throw_settle_in_guard/0,
    throw_settle_in_scope/0,
    throw_stale_body/0,
    throw_stale_state/0,
    throw_unloaded/0.

%   The first collection only finds that the old values of setarg/3 are not
%   needed. The second frees them.

collect_garbage :-
    garbage_collect,
    garbage_collect.

%   In bytes of the engine's trail that take about as long to make. Garbage does not count, as Prolog
%   has to collect that anyway.

collection_cost(Bytes) :-
    statistics(globalused, Global),
    statistics(localused, Local),
    statistics(trailused, Trail),
    statistics(garbage_collection, [_, _, _, Survived]),
    Bytes is 2 * (min(Global + Trail, Survived) + Local).

evaluates(Expression, Value) :-
    catch(Value is Expression, error(_, _), fail).

evaluate_for_order(Element) :-
    catch(_ is Element, error(type_error(Type, Culprit), context(Predicate, _)),
          throw(error(type_error(Type, Culprit),
                      context(Predicate, 'to compare an element X by the standard order of terms, write term(X)')))).

term_words(Term, Words) :-
    term_size(Term, Words).

throw_busy :-
    throw(error(permission_error(access, chr_store, busy),
                context(_, 'a signal handler cannot use the store while rules are running'))).

throw_reloaded_in_transaction :-
    throw(error(permission_error(access, chr_store, reloaded),
                context(chr_call/2, 'its rules were loaded again during this transaction, which changes nothing'))).

throw_settle_in_guard :-
    throw(error(permission_error(settle, chr_store, guard), context(chr_settle/0, 'a guard must not change the store'))).

throw_settle_in_scope :-
    throw(error(permission_error(settle, chr_store, atomic_scope),
                context(chr_settle/0, 'no rule runs before an atomic scope has ended'))).

throw_stale_body :-
    throw(error(permission_error(resume, chr_rule_body, undone),
                context(_, 'it was suspended by tabling or shift/1, and the store has backtracked since'))).

throw_stale_state :-
    throw(error(existence_error(chr_store, state),
                context(_, 'the state is a copy, or belongs to another thread'))).

throw_unloaded :-
    throw(error(permission_error(resume, chr_rule_body, unloaded),
                context(_, 'its file was loaded again while it was running'))).

throw_memory_limit :-
    throw(error(resource_error(chr_agg_memory),
                context(_, 'the rules need more than twice the flag stack_limit. Do they run for ever?'))).
