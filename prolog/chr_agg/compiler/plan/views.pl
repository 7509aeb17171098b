:- module(chr_agg_plan_views,
          [ add_view_symbols/2,         % +Program0, -Program
            view_attempt/4,             % +Program, -Event, -Symbol, -Attempt
            group/3,                    % +View, -Id, -Head
            match_steps//4,             % +View, +Owner, +Join, -Words
            needs_row//1,               % +View
            new_row//3,                 % +View, +Group, +Words
            working_value/5,            % +View, ?Group, ?Value, -Id, -Head
            call_back//1,               % +Ask
            collector/2                 % +View, -Name
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4, same_length/2]).
:- use_module('../../terms').
:- use_module('../read/declarations', [hidden_symbol/3]).

/** <module> Keep maintained aggregates up to date

A view has hidden constraints:

    '$group_N'(Key1, ..., KeyK)
    '$row_N'(Group, Id1, ..., IdM, Element, Payload..., PlaceInHeapOrWindow)
    '$value_N'(Group, WorkingValue)                     for aggregate/7

A group stands for a key that is maintained, and has a row for each match.
The runtime adds each row to its group's accumulator, and takes it out again.
A row is owned by its group and by the constraints that matched, so a removal
needs no code. The attempts here see to the rest:

  - When a constraint is stored or a binding changes it, its rows are dropped
    and its matches are joined anew.
  - When a constraint of a nested goal comes, changes or goes, the matches
    that agree with it get a new row. Inner views come first.
  - The rows of an aggregate/7 are not owned by their constraints, since a
    callback must run for each that goes.

cpp/runtime/aggregates/upkeep.hpp says when groups are made and dropped, and tallies.pl
which matches need no row.
*/

name(Prefix, View, Name) :-
    atom_concat(Prefix, View.number, Name).

is_users(View) :-
    _{kind:user(_, _, _)} :< View.

%!  group(+View:dict, -Id, -Head) is det.

group(View, Id, head(Id, Group, kept, [])) :-
    name('$group_', View, Name),
    Group =.. [Name|View.keys].

row(View, Group, Words, Place, Row) :-
    name('$row_', View, Name),
    (   ( memberchk(View.kind, [min, max, argmin, argmax]) ; View.window \== none )
    ->  append(Words, [Place], Arguments)
    ;   Arguments = Words
    ),
    Row =.. [Name, Group|Arguments].

%   A row of which only the members are named.

row_of(View, Group, Ids, Element, Row) :-
    same_length(View.heads, Ids),
    same_length(View.payload, Payload),
    append(Ids, [Element|Payload], Words),
    row(View, Group, Words, _, Row).

%!  working_value(+View:dict, ?Group, ?Value, -Id, -Head) is det.

working_value(View, Group, Value, Id, head(Id, Term, kept, [])) :-
    name('$value_', View, Name),
    Term =.. [Name, Group, Value].

%!  add_view_symbols(+Program0:dict, -Program:dict) is det.

add_view_symbols(Program0, Program) :-
    foldl(view_symbols, Program0.views, Hidden, []),
    append(Program0.symbols, Hidden, Symbols),
    Program = Program0.put(symbols, Symbols).

view_symbols(View) -->
    { group(View, _, head(_, Group, _, _)),
      symbol_of(Group, GroupSymbol),
      maplist(arg(2), View.heads, Terms),
      maplist(symbol_of, Terms, Members),
      length(Members, Count),
      length(View.payload, Payload),
      (   is_users(View)
      ->  Kind-Owners = count-[GroupSymbol]
      ;   functor(View.kind, Kind, _),
          Owners = [GroupSymbol|Members]
      ),
      (   View.upkeep == forced
      ->  Forced = true
      ;   Forced = false
      ),
      findall(Property, view_property(View, Property), Properties)
    },
    symbol(Group, [], key, [view(Kind, Count, Payload, Forced)|Properties]),
    (   { View.upkeep == none }
    ->  []
    ;   { row_of(View, _, _, _, Row) },
        symbol(Row, Owners, none, [holds_matches])
    ),
    (   { is_users(View) }
    ->  { working_value(View, _, _, _, head(_, Value, _, _)) },
        symbol(Value, [GroupSymbol], none, []),
        { collector(View, Collector) },
        symbol(Collector, [], none, [view(collect, Count, 0, false)])
    ;   []
    ).

view_property(View, Tally) :-
    _{tally:Tally} :< View,
    Tally \== none.
view_property(View, takes_terms) :-
    _{scale:standard} :< View.
view_property(View, window(Scale)) :-
    _{window:window(Scale, _, _)} :< View.
view_property(View, may_outgrow_store) :-
    _{upkeep:automatic, keys:Keys, heads:Heads, conditions:Conditions} :< View,
    (   split_variables(Keys, Conditions, [_|_], _)
    ->  true
    ;   term_variables(Heads, Matched),
        \+ all_known(Matched, Keys)
    ).

%!  collector(+View:dict, -Name:atom) is det.
%
%   An empty table that tells the runtime to put the elements of an aggregate/7
%   in a list.

collector(View, Name) :-
    name('$elements_', View, Name).

symbol(Sample, Owners, Inspection, Properties) -->
    { hidden_symbol(Sample, Owners, Symbol-Info),
      findall(Inspection, member(_, Info.modes), Inspections)
    },
    [Symbol-Info.put(_{inspections:Inspections, wakes_on_either_side:false, properties:Properties})].

%!  match_steps(+View:dict, +Owner, +Join, -Words:list)// is det.
%
%   After the step Join, these test the rest of the goal and find the Words of
%   the match, as Accumulator takes them.

match_steps(View, Owner, Join, Words) -->
    { _{heads:Heads, owner:Owner, conditions:Conditions, element:Element, payload:Payload, scale:Scale} :< View,
      maplist(arg(1), Heads, Ids),
      append(Ids, [Value|Payload], Words)
    },
    [Join],
    list(Conditions),
    element(Scale, Element, Value).

element(none, Element, Value) -->
    [match(Value, Element)].
element(standard, Element, Value) -->
    [interned(Value, Element)].
element(numeric, Element, Value) -->
    (   { compound(Element) }
    ->  [if([calculate(Value, Element)], [], [element(Value, Element)])]
    ;   [element(Value, Element)]
    ).

%!  needs_row(+View:dict)// is det.
%
%   Fails for a match that the view's tally counts.

needs_row(View) -->
    (   { _{tally:tally(_, _, _, _), heads:[head(Id, _, _, _)]} :< View }
    ->  { group(View, _, head(_, Term, _, _)), symbol_of(Term, Table) },
        [needs_row(Table, Id)]
    ;   []
    ).

%!  new_row(+View:dict, +Group, +Words:list)// is det.

new_row(View, Group, Words) -->
    { _{window:Window} :< View },
    position(Window, Position),
    { row(View, Group, Words, Position, Row) },
    [insert(_, Row)].

%   No comparison holds of an unbound number.

position(none, 0) -->
    [].
position(window(Scale, Subject, _), Position) -->
    (   { Scale == numeric, var(Subject) }
    ->  [type(nonvar, Subject)]
    ;   []
    ),
    element(Scale, Subject, Position).

%!  view_attempt(+Program:dict, -Event, -Symbol, -Attempt) is nondet.
%
%   In the order in which they must run.

view_attempt(Program, Event, Symbol, attempt(Origin, Id, Pattern, Steps)) :-
    member(View, Program.views),
    \+ get_dict(upkeep, View, none),
    get_dict(origin, View, origin(_, Location, Names)),
    Origin = origin(view(View.number), Location, Names),
    phrase(attempt(View, Event, Id, Pattern), Steps),
    symbol_of(Pattern, Symbol).

attempt(View, Event, Id, Pattern) -->
    { nth1(Position, View.heads, head(_, Term, _, _)),
      functor(Term, Name, Arity),
      functor(Pattern, Name, Arity),
      row_of(View, Group, Ids, Element, Row),
      nth1(Position, Ids, Id)
    },
    [join([head(RowId, Row, kept, [])], [], [])],
    (   { \+ is_users(View), Event = refresh },
        [remove(RowId)]
    ;   % A binding has changed the element under the working value.
        { is_users(View), Event = refresh },
        [remove(Group)]
    ;   { is_users(View), Event = removed },
        [remove(RowId)],
        update(View, 2, Group, Element)
    ),
    [fail].
attempt(View, refresh, Id, Pattern) -->
    { nth1(_, View.heads, Member, Others),
      Member = head(Id, Pattern, _, _)
    },
    needs_row(View),
    derive(View, Others, [Member]).
attempt(View, Event, _, Pattern) -->
    { _{inner:Inner, keys:Keys, heads:Heads} :< View,
      distinct_patterns(Inner, Keys-Heads, Patterns),
      member(Pattern, Patterns),
      member(Event, [refresh, removed])
    },
    derive(View, Heads, []).

distinct_patterns([], _, []).
distinct_patterns([First|Rest], Shared, Patterns) :-
    copy_sharing(Shared, First, Pattern),
    distinct_patterns(Rest, Shared, Others),
    (   member(Other, Others),
        Shared-Other =@= Shared-Pattern
    ->  Patterns = Others
    ;   Patterns = [Pattern|Others]
    ).

derive(View, Heads, Apart) -->
    { group(View, Group, GroupHead),
      arg(2, GroupHead, Term),
      symbol_of(Term, Table),
      Join = join([GroupHead|Heads], Apart, [free, each(count_upkeep_step(Table))]),
      phrase(match_steps(View, Group, Join, Words), [Join|Tests])
    },
    (   { Heads == [] }
    ->  []
    ;   [has_any(Table)]
    ),
    [Join],
    (   { View.inner == [] }
    ->  []
    ;   forget(View, Group)
    ),
    list(Tests),
    new_row(View, Group, Words),
    (   { is_users(View) }
    ->  { append(_, [Element], Words) },
        update(View, 1, Group, Element)
    ;   []
    ),
    [fail].

forget(View, Group) -->
    { maplist(arg(1), View.heads, Ids),
      term_variables(View.heads, Matched),
      % A constraint that makes a match by itself, and names its group, has one row. It owns that.
      ( Ids = [_], all_known(Matched, View.keys) -> Test = [same(Own, Group)] ; Own-Test = Group-[] ),
      row_of(View, Own, Ids, Element, Row),
      (   is_users(View)
      ->  phrase(update(View, 2, Group, Element), Update)
      ;   Update = []
      )
    },
    [if([join([head(RowId, Row, kept, [])], [], [])|Test], [remove(RowId)|Update], [])].

%   Runs the increment or the decrement. If that fails, or rules that it calls
%   change the value meanwhile, the group is dropped.

update(View0, Callback, Group, Element) -->
    { copy_term(View0, View),
      group(View, Group, head(_, Key, _, _)),
      arg(Callback, View.kind, call([Old, Element], New, Ask)),
      working_value(View, Group, Old, Id, Head),
      working_value(View, Group, New, _, head(_, Next, _, _)),
      phrase(( [load(Group, Key, []), join([Head], [], [])], call_back(Ask), [alive(Id)] ), Test)
    },
    [if([alive(Group)|Test], [remove(Id), insert(_, Next)], [remove(Group)])].

%!  call_back(+Ask)// is det.
%
%   A callback may be a constraint, which has to run at once, also inside an
%   atomic scope.

call_back(Ask) -->
    [close_scope(Scope), if([Ask], [open_scope(Scope)], [open_scope(Scope), fail])].
