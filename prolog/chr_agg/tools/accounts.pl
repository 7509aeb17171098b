:- module(chr_agg_accounts,
          [ add_accounts/2,             % +Program0, -Program
            account_field/2             % ?Name, ?Offset
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3]).

/** <module> Have the code count what each rule costs

The program gets `counters`, how many the engine is to keep, and `legend`, a list
of Meaning-Place pairs that say where to find

  - rule(Position), view(Number), model
    An account, as in cpp/runtime/machine/profiler.hpp. An aggregate that is computed
    on demand is charged to the rule that asks for it, and upkeep to its view. A definition "fires" for
    each support that it finds, and the rest of level 2 is charged to `model`.
  - scan(Account, Pattern-Names)
    Two counters for a look-up that has no index: its starts and its partners.
  - query(Number)
    Two counters: its readings, and those of a maintained value.
*/

%!  account_field(?Name:atom, ?Offset:nonneg) is nondet.

account_field(time, 0).
account_field(tries, 1).
account_field(firings, 2).
account_field(partners, 3).
account_field(goals, 4).

%!  add_accounts(+Program0:dict, -Program:dict) is det.

add_accounts(Program0, Program) :-
    foldl(procedure, Program0.procedures, Procedures, 0-[], Counters-Legend),
    Program = Program0.put(_{procedures:Procedures, counters:Counters, legend:Legend}).

place(Meaning, Size, Place, Next0-Legend0, State) :-
    (   ground(Meaning),
        memberchk(Meaning-Place, Legend0)
    ->  State = Next0-Legend0
    ;   Place = Next0,
        Next is Next0 + Size,
        State = Next-[Meaning-Place|Legend0]
    ).

procedure(procedure(Event, Symbol, Attempts0), procedure(Event, Symbol, Attempts)) -->
    foldl(attempt(Event, Symbol), Attempts0, Attempts).

%   In a context, `clock` has the steps that open the account again after others
%   may have had their turn, `firing` those for a commit, and `read` for a read.

attempt(Event, Symbol, attempt(Origin, Id, Pattern, Steps0), attempt(Origin, Id, Pattern, Steps)) -->
    (   { account(Origin, Account, Names) }
    ->  start(Event, Symbol, Origin, Account, Start, Context),
        steps(Steps0, Context.put(_{account:Account, names:Names}), Counted),
        {   memberchk(fallback, Steps0)     % Its shortcut has made the start.
        ->  Steps = Counted
        ;   append(Start, Counted, Steps)
        }
    ;   { Steps = Steps0 }
    ).

account(origin(view(Number), _, Names), view(Number), Names).
account(Rule, rule(Position), Names) :-
    is_dict(Rule),
    _{position:Position, origin:origin(_, _, Names)} :< Rule.
account(Rule, model, []) :-
    is_dict(Rule),
    get_dict(origin, Rule, origin(stratum(_), _, _)).

start(query, Number, _, _, [profile(increment_counter(Readings))], _{clock:[], firing:[], read:[profile(increment_counter(Maintained))]}) -->
    !,
    place(query(Number), 2, Readings),
    { Maintained is Readings + 1 }.
start(_, _, Origin, Account, [Clock|Try], _{clock:[Clock], firing:Firing, read:[]}) -->
    { aggregate_all(count, account_field(_, _), Size) },
    place(Account, Size, Place),
    { Clock = profile(open_account(Place)),
      (   is_dict(Origin),
          ( memberchk(derives, Origin.flags) ; \+ memberchk(upkeep, Origin.flags) )
      ->  maplist(tally, [tries, firings], [Try, Firing])
      ;   Try-Firing = []-[]
      )
    }.

tally(Field, [profile(count_in_account(Offset))]) :-
    account_field(Field, Offset).

steps([], _, []) -->
    [].
steps([Range, Loop|Steps0], Context, [Range, each_partner([count_in_account(Offset)]), Loop|Steps]) -->
    { Range = range(_, _, _) },
    !,
    { account_field(partners, Offset) },
    steps(Steps0, Context, Steps).
steps([Step0|Steps0], Context, Steps) -->
    step(Step0, Context, Front),
    {   Steps0 \== [return],
        memberchk(Step0, [post(_), unify(_, _), notify(_, _, _), query(_, _, _, _), activate_waiting(_)])
    ->  append(Front, Context.clock, Own)
    ;   Own = Front
    },
    steps(Steps0, Context, Rest),
    { append(Own, Rest, Steps) }.

step(partner(Id, Pattern, Keys, Distinct), Context, Steps) -->
    !,
    { account_field(partners, Offset),
      Loop = partner(Id, Pattern, Keys, Distinct)
    },
    (   { Keys == [], compound(Pattern) }
    ->  place(scan(Context.account, Pattern-Context.names), 2, Starts),
        { Visits is Starts + 1,
          Steps = [profile(increment_counter(Starts)), each_partner([count_in_account(Offset), increment_counter(Visits)]), Loop]
        }
    ;   { Steps = [each_partner([count_in_account(Offset)]), Loop] }
    ).
step(if(Test0, Then0, Else0), Context, [if(Test, Then, Else)]) -->
    !,
    steps(Test0, Context, Test),
    steps(Then0, Context, Then),
    steps(Else0, Context, Else).
step(for_all(Steps0), Context, [for_all(Steps)]) -->
    !,
    steps(Steps0, Context, Steps).
step(scout(Number, Unwatched, Steps0), Context, [scout(Number, Unwatched, Steps)]) -->
    !,
    steps(Steps0, Context, Steps).
step(Step, Context, Steps) -->
    {   memberchk(Step, [call_prolog(_, _, _), test_in_prolog(_, _, _)])
    ->  Steps = [Step|Context.clock]
    ;   Step == commit
    ->  Steps = [commit|Context.firing]
    ;   Step = read(_, _, _, _)
    ->  append(Context.read, [Step], Steps)
    ;   Steps = [Step]
    }.
