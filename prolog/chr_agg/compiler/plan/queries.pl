:- module(chr_agg_plan_queries,
          [ query_procedure/3,          % +Program, +Query, -Procedure
            build_procedure/2           % +View, -Procedure
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/2, append/3, last/2, nth1/3, same_length/2]).
:- use_module('../../terms').
:- use_module('../aggregates/predefined', [is_selection/1]).
:- use_module('../aggregates/prefixes', [prefix_length//2]).
:- use_module(limits, [limit_words//3]).
:- use_module(views).

/** <module> The procedure that gives an aggregate's value

Its arguments are the group whose upkeep asks, or `[]`, and those of the
query. It reads the group for its key if there is one. Otherwise it builds
one if it is forced to, and else computes the value on demand and builds a
group if Upkeep finds that worthwhile. It gives no answer if the aggregate is
undefined.

Loops count and gather in registers that are written more than once: see
counter/2 and set/2 in plan/occurrences.pl.
*/

%!  query_procedure(+Program:dict, +Query, -Procedure) is det.

query_procedure(Program, query(Number, ViewNumber, Strategy, Stop0),
                procedure(query, Number, [attempt(Origin, _, Pattern, Steps)])) :-
    nth1(ViewNumber, Program.views, View0),
    copy_term(View0-Stop0, View-Stop),
    _{origin:origin(_, Location, Names), inputs:Keys, upkeep:Upkeep0} :< View,
    Origin = origin(view(ViewNumber), Location, Names),
    (   Stop = fold(Keys, Extras, _, _, _)
    ->  true
    ;   Stop = prefix(Extras, _, _)
    ->  true
    ;   Stop = stop(Extras, _, Owner, _)
    ),
    append(Keys, Extras, Arguments),
    Pattern =.. [query, Owner|Arguments],
    upkeep(Strategy, Upkeep0, Upkeep),
    phrase(query(View, Upkeep, Stop, Owner), Steps).

%!  build_procedure(+View:dict, -Procedure) is semidet.
%
%   Its arguments are a key, which it gives a group: see cpp/runtime/machine/machine_groups.cpp.
%   Fails if the view has no groups, or if a program could tell when they are built.

build_procedure(View0, procedure(build, Table, [attempt(Origin, _, Pattern, Steps)])) :-
    _{pure:true, upkeep:Upkeep, number:Number} :< View0,
    Upkeep \== none,
    copy_term(View0, View),
    _{origin:origin(_, Location, Names)} :< View,
    Origin = origin(view(Number), Location, Names),
    group(View, _, Head),
    Head = head(_, Pattern, _, _),
    table(View, Table),
    phrase(build(View, none, _), Build),
    Steps = [if([join([Head], [], [])], [], Build)].

%   What this query does about groups.

upkeep(on_demand, _, none) :- !.
upkeep(follow, automatic, reads) :- !.
upkeep(_, Upkeep, Upkeep).

query(View0, Upkeep, Stop, Owner) -->
    parameters(View0, Stop, Owner, View),
    (   { Upkeep == none }
    ->  []
    ;   { group(View, Group, Head),
          phrase(read_group(View, Group, Owner), Read)
        },
        [if([join([Head], [], [])], Read, [])]
    ),
    (   { Upkeep == forced }
    ->  { phrase(read_group(View, Built, Owner), ReadBuilt),
          phrase(( build(View, Stop, Built), [if([alive(Built)], ReadBuilt, [])] ), Build)
        },
        unless_built(View, Build)
    ;   []
    ),
    on_demand(View, Upkeep, Stop, Owner).

%   View has just the list of them as its `parameters`.

parameters(View0, Stop, Owner, View) -->
    { _{parameters:parameters(Owner, Checks, Own)} :< View0 },
    list(Checks),
    (   { Stop = prefix(_, _, _) }
    ->  prefix_length(Stop, Length),
        { append(Own, [Length], Parameters) }
    ;   { Parameters = Own }
    ),
    { View = View0.put(parameters, Parameters) }.

%   A window may be there, and have declined.

unless_built(View, Build) -->
    (   { _{window:none} :< View }
    ->  list(Build)
    ;   { group(View, _, Head) },
        [if([join([Head], [], [])], [], Build)]
    ).

%   Each use of the goal has variables of its own.

instance(View0, View) :-
    _{inputs:Inputs, parameters:Parameters} :< View0,
    copy_sharing(Inputs-Parameters, View0, View).

results(View, Results) :-
    (   is_selection(View.kind)
    ->  same_length(View.payload, Results)
    ;   Results = [_]
    ).

table(View, Table) :-
    group(View, _, head(_, Term, _, _)),
    symbol_of(Term, Table).

read_group(View, Group, Owner) -->
    (   { _{window:window(Scale, _, Limits)} :< View }
    ->  { phrase(( limit_words(Scale, Limits, Words), [narrow(Group, Words)] ), Narrow),
          phrase(read_value(View, Group, Owner), Read)
        },
        [if(Narrow, Read, [])]
    ;   read_value(View, Group, Owner)
    ).

read_value(View, Group, Owner) -->
    { results(View, Results), _{parameters:Parameters} :< View },
    [read(Group, Parameters, Owner, Results)],
    (   { View.kind = user(_, _, _) }
    ->  { working_value(View, Group, Value, _, Head) },
        [join([Head], [], [])],
        finish(View, Value)
    ;   [answer(Results)]
    ).

finish(View0, Value) -->
    { instance(View0, View),
      View.kind = user(_, _, call([Value], Result, Ask))
    },
    call_back(Ask),
    [answer([Result])].

build(View0, Stop, Group) -->
    { instance(View0, View),
      group(View, _, head(_, Term, _, _)),
      table(View, Table),
      Join = join(View.heads, [], [free, each(if([count_building_step(Group)], [], [break]))]),
      phrase(( match_steps(View, Group, Join, Words), needs_row(View), new_row(View, Group, Words) ), Loop)
    },
    [count_upkeep_step(Table), insert(Group, Term), for_all(Loop)],
    (   { Stop = fold(_, _, _, _, _) }
    ->  first_working_value(View0, Stop, Group)
    ;   []
    ).

first_working_value(View, Stop0, Group) -->
    { Stop0 = fold(Keys, Extras, _, _, _),
      copy_sharing(Keys-Extras, Stop0, Stop),
      working_value(View, Group, Value, _, head(_, Term, _, _)),
      phrase(( fold(View, Stop, Group, Value), [insert(_, Term)] ), Steps)
    },
    [if(Steps, [], [if([alive(Group)], [remove(Group), return], [])])].

fold(View0, fold(_, _, Elements, Value, Ask), Owner, Value) -->
    { instance(View0, View),
      collector(View, Name),
      phrase(( match_steps(View, Owner, join(View.heads, [], [free]), Words), [gather(Matches, Words)] ), Loop)
    },
    [counter(Matches, []), for_all(Loop), reduce(Name/0, Matches, [], Owner, [Elements])],
    call_back(Ask).

on_demand(View, _, Stop, Owner) -->
    { Stop = fold(_, _, _, _, _) },
    !,
    fold(View, Stop, Owner, Value),
    finish(View, Value).
on_demand(View0, Upkeep, Stop, Owner) -->
    { instance(View0, Instance),
      View = Instance.put(conditions, Instance.tests),
      table(View, Table),
      results(View, Results),
      (   Upkeep == automatic
      ->  Options = [free, each(count_visit(Visited))],
          phrase(build(View0, Stop, _), Plain),
          phrase(unless_built(View0, Plain), Build),
          Before = [counter(Visited, 0)],
          After = [if([is_worth_maintaining(Table, Visited)], Build, [])]
      ;   Options-Before-After = [free]-[]-[]
      ),
      phrase(match_steps(View, Owner, join(View.heads, [], Options), Words), Match),
      Reduce = reduce(Table, Matches, View.parameters, Owner, Results),
      accumulation(View, Stop, Words, Reduce, Matches, Start, Step, End),
      append(Match, Step, Loop),
      append([Before, Start, [for_all(Loop)], After, End], Steps)
    },
    list(Steps).

%   The steps before the loop, in it, and after it.

accumulation(View, stop(_, Count, _, Stop), _, _, _, [counter(Count, 0)], Step, [answer([Count])]) :-
    _{kind:count} :< View,
    !,
    append([count(Count)|Stop], [break], Step).
accumulation(View, Given, Words, Reduce, Matches, Start, Step, End) :-
    Reduce = reduce(_, _, _, _, Results),
    (   _{kind:collect, conditions:[]} :< View,
        Given = prefix(_, Length, any),
        integer(Length)
    ->  Start = [counter(Matches, []), counter(Count, 0)],
        Step = [gather(Matches, Words), count(Count), compare(>=, Count, Length), break],
        End = [Reduce, answer(Results)]
    ;   Given = stop(_, Running, _, Stop),
        Stop \== [fail],
        last(Words, Element),
        _{kind:Kind, scale:numeric} :< View,
        running(Kind, Before, Element, First, Next)
    ->  Start = [counter(Matches, []), counter(Before, First), counter(Stopped, false)],
        Advance = [type(integer, Element), if([same(Before, none)], [match(Running, Element)], [calculate(Running, Next)])],
        Update = if(Advance, [set(Before, Running)], [set(Before, unknown), fail]),
        append([gather(Matches, Words), Update|Stop], [set(Stopped, true), break], Step),
        End = [if([same(Stopped, true)], [answer([Before])], []), Reduce, answer(Results)]
    ;   Start = [counter(Matches, [])],
        Step = [gather(Matches, Words)],
        End = [Reduce, answer(Results)]
    ).

%   A running value is kept only while the elements are integers, for which it
%   is exact.

running(sum, Before, Element, 0, Before + Element).
running(prod, Before, Element, 1, Before * Element).
running(min, Before, Element, none, min(Before, Element)).
running(max, Before, Element, none, max(Before, Element)).
