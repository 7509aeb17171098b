:- module(chr_ar,
          [ constraint_id/1,            % -Id
            common_channel/2,           % +Name, -Channel
            keyed_channel/3,            % +Name, ?Key, -Channel
            offer/3,                    % +Channel, +Message, @Alive
            offer_by_key/4,             % +Name, ?Key, +Message, @Alive
            watched/3,                  % @Trusted, @Others, -Variables
            has_fired/2,                % +History, +Constraints
            record_firing/2,            % +History, +Constraints
            first_meeting/3,            % +History, +Active, +Constraints
            first_time/1,               % +Name
            make_variables/1,           % ?Variables
            declare_store/2,            % +Visible, +Channels
            store_clauses/4             % +Module, +Visible, +Channels, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module('../runtime/atomic', [must_be_outside_scope/1]).
:- use_module('../runtime/bridge', []).
:- use_module(agents, [live_agents/2, next_id/1, on_event/3]).
:- use_module(channel_tables, [keyed_queue/3]).
:- use_module(channels, [channel_queue/2, get_channel/2]).
:- use_module(watchers, []).

:- set_prolog_flag(optimise, true).

/** <module> What CHR needs when it runs as action rules

Compiled programs call these as chr_ar:Goal. A constraint is

    constr(Id, Alive, History, Stored, Term, Channels)

Alive is bound when it is removed. History has the firings in which it was the
newest head, or is `[]`. Stored is unbound until it has its agents, and then
`wakeful` or `quiet`. Channels are its private ones.
*/

%!  constraint_id(-Id:positive_integer) is det.
%
%   @error permission_error inside chr_atomically/1.

constraint_id(Id) :-
    must_be_outside_scope('chr_option(backend, action_rules)'),
    next_id(Id).

%!  common_channel(+Name:atom, -Channel) is det.
%!  keyed_channel(+Name:atom, ?Key, -Channel) is det.
%
%   As get_channel/2,3. The first keeps its answer in the global variable Name.

common_channel(Name, Channel) :-
    (   nb_current(Name, holder(Known))
    ->  Channel = Known
    ;   get_channel(Name, Channel),
        b_setval(Name, holder(Channel))
    ).

keyed_channel(Name, Key, '$channel'(Name, Key)).

%!  offer(+Channel, +Message, @Alive) is nondet.
%!  offer_by_key(+Name:atom, ?Key, +Message, @Alive) is nondet.
%
%   As post_event/2, but in the order in which CHR tries partners, newest first,
%   and only while Alive is unbound.

offer(Channel, Message, Alive) :-
    (   channel_queue(Channel, Queue)
    ->  offer_after(Queue, Message, Alive)
    ;   true
    ).

offer_by_key(Name, Key, Message, Alive) :-
    (   keyed_queue(Name, Key, Queue)
    ->  offer_after(Queue, Message, Alive)
    ;   true
    ).

%   The second argument of both a queue and a list cell is a list of agents.

offer_after(Before, Message, Alive) :-
    arg(2, Before, Cell),
    (   Cell = [Agent|Rest],
        var(Alive)
    ->  Agent = agent(Closure, _, _),
        (   Closure == ended
        ->  setarg(2, Before, Rest),
            offer_after(Before, Message, Alive)
        ;   on_event(Closure, Agent, Message),
            offer_after(Cell, Message, Alive)
        )
    ;   true
    ).

%!  watched(@Trusted:list, @Others:list, -Variables:list) is det.
%
%   Variables are those in Others, and the elements of Trusted that are unbound.

watched(Trusted, Others, Variables) :-
    unbound(Trusted, Others, All),
    term_variables(All, Variables).

unbound([], Others, Others).
unbound([Term|Terms], Others, All) :-
    (   var(Term)
    ->  unbound(Terms, [Term|Others], All)
    ;   unbound(Terms, Others, All)
    ).

%!  has_fired(+History:atomic, +Constraints:list) is semidet.
%!  record_firing(+History:atomic, +Constraints:list) is semidet.
%
%   The second fails if the firing is there already. The order of Constraints
%   counts.

has_fired(History, Constraints) :-
    keeper(Constraints, Ids, _, Firings),
    get_assoc([History|Ids], Firings, _).

record_firing(History, Constraints) :-
    keeper(Constraints, Ids, Keeper, Firings0),
    \+ get_assoc([History|Ids], Firings0, _),
    put_assoc([History|Ids], Firings0, true, Firings),
    setarg(3, Keeper, Firings).

keeper([First|Others], [Id|Ids], Keeper, Firings) :-
    arg(1, First, Id),
    newest(Others, Ids, Id, First, Keeper),
    (   arg(3, Keeper, [])
    ->  empty_assoc(Firings)
    ;   arg(3, Keeper, Firings)
    ).

newest([], [], _, Newest, Newest).
newest([Constraint|Constraints], [Id|Ids], Latest, Newest0, Newest) :-
    arg(1, Constraint, Id),
    (   Id > Latest
    ->  newest(Constraints, Ids, Id, Constraint, Newest)
    ;   newest(Constraints, Ids, Latest, Newest0, Newest)
    ).

%!  first_meeting(+History:atomic, +Active, +Constraints:list) is semidet.
%
%   As record_firing/2. Constraints that cannot wake meet first when the newest is
%   active, and need no record.

first_meeting(History, Active, Constraints) :-
    (   all_quiet(Constraints)
    ->  arg(1, Active, Id),
        none_newer(Constraints, Id)
    ;   record_firing(History, Constraints)
    ).

all_quiet([]).
all_quiet([constr(_, _, _, quiet, _, _)|Constraints]) :-
    all_quiet(Constraints).

none_newer([], _).
none_newer([constr(Id, _, _, _, _, _)|Constraints], Latest) :-
    Id =< Latest,
    none_newer(Constraints, Latest).

%!  first_time(+Name:atom) is semidet.
%
%   Succeeds once for each Name, until that is undone by backtracking.

first_time(Name) :-
    get_channel(Name, Flag),
    var(Flag),
    Flag = used.

%!  make_variables(?Variables:list) is det.

make_variables(_).

%!  declare_store(+Visible:boolean, +Channels:list(pair)) is det.
%
%   A directive, which lets find_chr_constraint/1 and the top level see the program.
%   Channels are Symbol-Name. One agent of each stored constraint listens to the
%   channel Name, and has the constraint as its last argument.

declare_store(_, _) :-
    throw(error(context_error(nodirective, declare_store/2), _)).

:- multifile system:term_expansion/2.

system:term_expansion((:- chr_ar:declare_store(Visible, Channels)), Clauses) :-
    prolog_load_context(module, Module),
    store_clauses(Module, Visible, Channels, Clauses).

%!  store_clauses(+Module:atom, +Visible:boolean, +Channels:list(pair), -Clauses:list) is det.
%
%   What that directive stands for.

store_clauses(Module, Visible, Channels,
              [ chr_agg_bridge:agent_store(Module, Visible, chr_ar:stored(Channels)),
                (:- multifile('$enumerate_constraints'/1)),
                ('$enumerate_constraints'(Constraint) :- chr_ar:stored(Channels, Constraint, All), lists:member(Constraint, All))
              ]).

:- public stored/3.

stored(Channels, Pattern, Constraints) :-
    include(may_match(Pattern), Channels, Wanted),
    foldl(stored_on, Wanted, Constraints, []).

may_match(Pattern, Name/Arity-_) :-
    ( var(Pattern) -> true ; callable(Pattern), functor(Pattern, Name, Arity, _) ).

stored_on(_-Name) -->
    { get_channel(Name, Channel) },
    (   { channel_queue(Channel, Queue) }
    ->  { live_agents(Queue, Agents) },
        foldl(term_of, Agents)
    ;   []
    ).

term_of(agent(Closure, _, _)) -->
    { functor(Closure, _, Last),
      arg(Last, Closure, constr(_, _, _, _, Term, _))
    },
    [Term].
