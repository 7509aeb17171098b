:- module(chr_agg_equal_nodes,
          [ node_classes/2              % +Graph, -Classes
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, numlist/3, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_values/2]).

/** <module> Find the nodes of a graph that unfold to equal trees

All nodes start in one class. A class is split when the arguments of its nodes
are in different classes. The largest part keeps the class's number, and only
the parents of the nodes that got a new one are looked at again. So no node
moves more than log n times.

The _partition_ is partition(Graph, Parents, Classes, Members). Members has
Size-Nodes for each class, and Nodes may include some that have left.
*/

%!  node_classes(+Graph:compound, -Classes:compound) is det.
%
%   The arguments of Graph are nodes as in term_graph.pl. Those of Classes are
%   the numbers of their classes, from 1.

node_classes(Graph, Classes) :-
    functor(Graph, _, Count),
    numlist(1, Count, Nodes),
    maplist(filled(Count), [[], 1, Count-Nodes], [Parents, Classes, Members]),
    maplist(note_parent(Graph, Parents), Nodes),
    refine(Nodes, partition(Graph, Parents, Classes, Members), 2).

filled(Count, Value, Array) :-
    length(Values, Count),
    maplist(=(Value), Values),
    compound_name_arguments(Array, array, Values).

note_parent(Graph, Parents, Node) :-
    arg(Node, Graph, _-Arguments),
    include(integer, Arguments, Children),
    maplist(add_parent(Parents, Node), Children).

add_parent(Parents, Node, Child) :-
    arg(Child, Parents, Others),
    setarg(Child, Parents, [Node|Others]).

refine([], _, _) :-
    !.
refine(Suspects, Partition, Fresh0) :-
    convlist(signed(Partition), Suspects, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(by_class, Groups, ByClass),
    group_pairs_by_key(ByClass, Splits),
    foldl(split(Partition), Splits, Fresh0-Moved, Fresh-[]),
    arg(2, Partition, Parents),
    maplist(at(Parents), Moved, Lists),
    append(Lists, All),
    sort(All, Next),
    refine(Next, Partition, Fresh).

at(Array, Number, Value) :-
    arg(Number, Array, Value).

signed(partition(Graph, _, Classes, Members), Node, sign(Class, Name, Signature)-Node) :-
    arg(Node, Classes, Class),
    arg(Class, Members, Size-_),
    Size > 1,
    arg(Node, Graph, Name-Arguments),
    maplist(class_of(Classes), Arguments, Signature).

class_of(Classes, Argument, Class) :-
    (   integer(Argument)
    ->  arg(Argument, Classes, Class)
    ;   Class = Argument
    ).

by_class(sign(Class, _, _)-Nodes, Class-Nodes).

%   The nodes of the class that are in none of the Groups make one more part.

split(Partition, Class-Groups, State0, State) :-
    Partition = partition(_, _, Classes, Members),
    map_list_to_pairs(length, Groups, Sized),
    sort(1, @>=, Sized, [Most-Largest|Smaller]),
    pairs_keys(Sized, Sizes),
    sum_list(Sizes, Grouped),
    arg(Class, Members, Size-Nodes),
    Others is Size - Grouped,
    (   Others >= Most
    ->  setarg(Class, Members, Others-Nodes),
        foldl(move(Partition), Groups, State0, State)
    ;   maplist(maplist(put(Classes, none)), Groups),
        include(at_is(Classes, Class), Nodes, Rest),
        maplist(put(Classes, Class), Largest),
        setarg(Class, Members, Most-Largest),
        pairs_values(Smaller, Parts),
        foldl(move(Partition), [Rest|Parts], State0, State)
    ).

put(Array, Value, Number) :-
    setarg(Number, Array, Value).

at_is(Array, Value, Number) :-
    arg(Number, Array, Value).

move(partition(_, _, Classes, Members), Nodes, Class-Moved0, Fresh-Moved) :-
    (   Nodes == []
    ->  Fresh-Moved = Class-Moved0
    ;   length(Nodes, Size),
        setarg(Class, Members, Size-Nodes),
        maplist(put(Classes, Class), Nodes),
        append(Nodes, Moved, Moved0),
        Fresh is Class + 1
    ).
