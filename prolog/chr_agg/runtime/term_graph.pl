:- module(chr_agg_term_graph,
          [ term_graph/2,               % +Term, -Graph
            graph_term/2                % +Nodes, -Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- autoload(equal_nodes, [node_classes/2]).

/** <module> Terms with sharing or cycles, as graphs

The foreign interface cannot tell whether it has met a subterm before, so a
key that is larger as a tree than in memory is taken apart here.

A node is Name-Arguments. An argument is the number of a node, from 1, or
leaf(Term) for a variable, an atomic term or a compound with no arguments.
*/

%!  term_graph(+Term:compound, -Graph) is det.
%
%   If Term is finite, Graph is finite(Nodes), with each node after its
%   arguments. Otherwise it is cyclic(Nodes), with the root first, and is the
%   same for all terms that are ==/2.

term_graph(Term, Graph) :-
    private_copy(Term, Copy, Secret),
    visit(Secret, Copy, _, Numbered, []),
    foldl(number_node, Numbered, Nodes, 1, _),
    (   acyclic_term(Term)
    ->  Graph = finite(Nodes)
    ;   least_graph(Nodes, Least),
        Graph = cyclic(Least)
    ).

%   A visited subterm is marked by overwriting its first argument. That must
%   not hit the home of a variable, so variables are wrapped beforehand.

private_copy(Term, Copy, Secret-Originals) :-
    term_variables(Term, Variables),
    Originals =.. [variables|Variables],
    copy_term_nat(Variables-Term, Placeholders-Copy0),
    foldl(placeholder(Secret0), Placeholders, 1, _),
    duplicate_term(Secret0-Copy0, Secret-Copy).

placeholder(Secret, variable(Secret, Number), Number, Next) :-
    Next is Number + 1.

visit(Secret-Originals, Term, Argument) -->
    (   { compound(Term), arg(1, Term, First) }
    ->  (   { First == Secret }
        ->  { arg(2, Term, Number), arg(Number, Originals, Variable), Argument = leaf(Variable) }
        ;   { First = seen(Mark, Number), Mark == Secret }
        ->  { Argument = Number }
        ;   { compound_name_arguments(Term, Name, Subterms),
              setarg(1, Term, seen(Secret, Argument))
            },
            foldl(visit(Secret-Originals), Subterms, Arguments),
            [Argument-(Name-Arguments)]
        )
    ;   { Argument = leaf(Term) }
    ).

number_node(Number-Node, Node, Number, Next) :-
    Next is Number + 1.

%   It has a node for each class, numbered in the order in which a walk from the
%   root, the last node, meets them.

least_graph(Nodes, Least) :-
    compound_name_arguments(Graph, nodes, Nodes),
    node_classes(Graph, Classes),
    functor(Graph, _, Count),
    functor(Numbers, numbers, Count),
    renumber(Graph, Classes, Numbers, Count, _, 1-Least, _-[]).

renumber(Graph, Classes, Numbers, Argument, Renumbered, Next0-Nodes0, State) :-
    (   integer(Argument)
    ->  arg(Argument, Classes, Class),
        arg(Class, Numbers, Renumbered)
    ;   Renumbered = Argument
    ),
    (   nonvar(Renumbered)
    ->  State = Next0-Nodes0
    ;   Renumbered = Next0,
        Next is Next0 + 1,
        arg(Argument, Graph, Name-Arguments0),
        Nodes0 = [Name-Arguments|Nodes],
        foldl(renumber(Graph, Classes, Numbers), Arguments0, Arguments, Next-Nodes, State)
    ).

%!  graph_term(+Nodes:list, -Term) is det.
%
%   Term is the first of Nodes.

graph_term(Nodes, Term) :-
    maplist(skeleton, Nodes, Terms),
    Table =.. [terms|Terms],
    maplist(fill(Table), Nodes, Terms),
    Terms = [Term|_].

skeleton(Name-Arguments, Term) :-
    length(Arguments, Arity),
    compound_name_arity(Term, Name, Arity).

fill(Table, _-Arguments, Term) :-
    compound_name_arguments(Term, _, Subterms),
    maplist(subterm(Table), Arguments, Subterms).

subterm(Table, Argument, Term) :-
    (   Argument = leaf(Leaf)
    ->  Term = Leaf
    ;   arg(Argument, Table, Term)
    ).
