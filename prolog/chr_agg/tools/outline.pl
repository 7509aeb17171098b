:- module(chr_agg_outline,
          [ outline/3,                  % +Derivation, -Outline, -IsWhole
            print_derivation/1          % +Derivation
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(words).

/** <module> As much of a derivation as a person can read

An _outline_ is node(Label, Children). A label is one of

  - constraint(Id, Term, Status, Cause)
    Cause is `called`, `unrecorded`, `derived`, rule(Name, Location, Summaries), or `above` if the
    outline has told it already. Summaries tell the rule's firings apart.
  - aggregate(Term, Count), element(Value), absent(Term)
    There is an element/1 only where a match has several parts.
  - more(Count, Noun)
    For children that are left out.
*/

most_nodes(60).
most_elements(10).
deepest(8).

%!  outline(+Derivation, -Outline, -IsWhole:boolean) is det.
%
%   Outline goes as deep as it can without having too many nodes. Its variables
%   are named.

outline(Derivation, Outline, IsWhole) :-
    deepest(Deepest),
    most_nodes(Most),
    empty_assoc(Told),
    (   between(2, Deepest, Less),
        Depth is Deepest + 2 - Less,
        node(Depth, Derivation, Found, cut(Most, Told, true), cut(_, _, IsWhole))
    ->  true
    ;   node(1, Derivation, Found, cut(inf, Told, true), cut(_, _, IsWhole))
    ),
    name_store_variables(Found, Outline).

%   The state is cut(Room, Told, IsWhole). Fails if there is no room.

node(Depth, Reason, node(Label, Children), cut(Room0, Told0, IsWhole), State) :-
    Room is Room0 - 1,
    Room >= 0,
    label(Reason, Told0, Label, Parts, Noun),
    (   Reason = why(Id, _, _, _),
        Parts \== [],
        Depth > 0
    ->  put_assoc(Id, Told0, true, Told)
    ;   Told = Told0
    ),
    children(Depth, Parts, Noun, Children, cut(Room, Told, IsWhole), State).

label(why(Id, Term, Status, Cause), Told, constraint(Id, Term, Status, Shown), Parts, reason-reasons) :-
    (   get_assoc(Id, Told, _)
    ->  Shown-Parts = above-[]
    ;   Cause = rule(Name, Location, Parts)
    ->  maplist(summary, Parts, Summaries),
        Shown = rule(Name, Location, Summaries)
    ;   Shown-Parts = Cause-[]
    ).
label(aggregate(Term, Elements), _, aggregate(Term, Count), Parts, element-elements) :-
    length(Elements, Count),
    maplist(element, Elements, Parts).
label(element(Value, Parts), _, element(Value), Parts, part-parts).
label(absent(Term), _, absent(Term), [], none).

summary(why(Id, _, _, _), Id).
summary(aggregate(Term, _), Term).
summary(absent(_), absent).

element(element(Value, Derivations), Part) :-
    (   Derivations = [Part]
    ->  true
    ;   Part = element(Value, Derivations)
    ).

children(Depth, Parts, Noun, Children, State0, State) :-
    (   Depth =:= 0
    ->  Limit = 0
    ;   Noun == element-elements
    ->  most_elements(Limit)
    ;   length(Parts, Limit)
    ),
    Below is Depth - 1,
    length(Front, Limit),
    (   append(Front, [First|Others], Parts)
    ->  length([First|Others], Count),
        foldl(node(Below), Front, Shown, State0, cut(Room, Told, _)),
        append(Shown, [node(more(Count, Noun), [])], Children),
        State = cut(Room, Told, false)
    ;   foldl(node(Below), Parts, Children, State0, State)
    ).

%!  print_derivation(+Derivation) is det.

print_derivation(Derivation) :-
    outline(Derivation, Outline, IsWhole),
    print_node(0, Outline),
    (   IsWhole == true
    ->  true
    ;   format("The tree is cut short. chr_why/2 gives all of it.~n")
    ),
    (   has_unrecorded(Outline)
    ->  format("Firings are recorded only after set_prolog_flag(chr_provenance, true).~n")
    ;   true
    ).

has_unrecorded(node(Label, Children)) :-
    (   Label = constraint(_, _, _, unrecorded)
    ->  true
    ;   member(Child, Children),
        has_unrecorded(Child)
    ->  true
    ).

print_node(Indent, node(Label, Children)) :-
    phrase(line(Label), Parts),
    tab(Indent),
    maplist(write, Parts),
    nl,
    Inner is Indent + 2,
    maplist(print_node(Inner), Children).

line(constraint(_, Term, Status, Cause)) -->
    term(Term),
    ( { Status == removed } -> [' (removed)'] ; [] ),
    cause(Cause).
line(aggregate(Term, Count)) -->
    term(Term),
    ( { Count =:= 0 } -> [', with no match'] ; [] ).
line(element(_)) -->
    ['a match of'].
line(absent(Term)) -->
    ['no '], term(Term).
line(more(Count, Noun)) -->
    { counted(Count, Noun, Text) },
    ['... ', Text, ' left out'].

cause(called) --> [', called from Prolog'].
cause(unrecorded) --> [', not recorded'].
cause(derived) --> [', derived from what has since changed'].
cause(above) --> [', as above'].
cause(rule(Name, Location, _)) -->
    { rule_title(Name, Location, Title) },
    [', by rule ', Title].

term(Term) -->
    { term_text(Term, Text) },
    [Text].
