:- module(chr_agg_dot,
          [ draw/2                      % +Picture, +File
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(error), [domain_error/2, must_be/2]).
:- use_module(library(lists), [list_to_set/2, member/2, nth1/3]).
:- use_module('../terms').
:- use_module('../compiler/read/heads', [is_occasion/1, read_heads/4]).
:- use_module('../runtime/programs', [observable_program/2]).
:- use_module(additions, [may_add/2]).
:- use_module(outline, [outline/3]).
:- use_module(provenance, [first_derivation/2]).
:- use_module(words).
:- use_module(written).

/** <module> Pictures in the DOT language of Graphviz

A picture is first a list of node(Name, Style, Label) and edge(From, To, Style,
Label). A name is any ground term.
*/

%!  draw(+Picture, +File) is semidet.

draw(Picture, File) :-
    must_be(nonvar, Picture),
    must_be(nonvar, File),
    picture(Picture, Direction, Found),
    list_to_set(Found, Parts),
    (   is_stream(File)
    ->  write_graph(File, Direction, Parts)
    ;   setup_call_cleanup(open(File, write, Stream, [encoding(utf8)]), write_graph(Stream, Direction, Parts), close(Stream))
    ).

picture(why(Constraint), Direction, Parts) =>
    first_derivation(Constraint, Derivation),
    outline(Derivation, Outline, _),
    Direction = 'TB',
    phrase(derivation([], Outline, _), Found),
    list_to_set(Found, Distinct),
    foldl(settle_note(Distinct), Distinct, Parts, []).
picture(program, Direction, Parts) =>
    picture(program(_), Direction, Parts).
picture(program(Module), Direction, Parts) =>
    Direction = 'LR',
    findall(Part, ( observable_program(Program, Module), program_part(Program, Part) ), Parts).
picture(Other, _, _) =>
    domain_error(chr_picture, Other).

                /*******************************
                *          DERIVATIONS         *
                *******************************/

%   Place is the path to a node of the outline, and names it if nothing else does.

derivation(_, node(constraint(Id, Term, Status, Cause), Children), Id) -->
    !,
    { term_text(Term, Text),
      ( Status == stored, observable_program(Program, _), is_derived_in(Program, Term) -> Style = derived ; Style = Status )
    },
    [node(Id, Style, Text)],
    (   { Cause = rule(Name, Location, _) }
    ->  { rule_title(Name, Location, Title) },
        [node(Cause, rule, Title), edge(Cause, Id, plain, "")],
        reasons(Children, 1, Cause)
    ;   []
    ).
derivation(Place, node(Label, Children), Place) -->
    { style(Label, Style, Text) },
    [node(Place, Style, Text)],
    reasons(Children, 1, Place).

reasons([], _, _) -->
    [].
reasons([node(more(Count, Noun), _)], Number, Parent) -->
    !,
    { Total is Number - 1 + Count },
    [cut_short(Parent, Total, Noun)].
reasons([Child|Children], Number, Parent) -->
    derivation([Number|Parent], Child, Name),
    { ( Child = node(absent(_), _) -> Style = negated ; Style = plain ),
      Next is Number + 1
    },
    [shown(Parent, Number), edge(Name, Parent, Style, "")],
    reasons(Children, Next, Parent).

%   The outline has a firing once for each constraint that it added, and may show more of it in one place
%   than in another.

settle_note(Parts, cut_short(Parent, Total, Noun)) -->
    !,
    { aggregate_all(count, member(shown(Parent, _), Parts), Shown), Count is Total - Shown },
    (   { Count > 0 }
    ->  { style(more(Count, Noun), Style, Text) },
        [node(note(Parent), Style, Text), edge(note(Parent), Parent, plain, "")]
    ;   []
    ).
settle_note(_, shown(_, _)) -->
    !.
settle_note(_, Part) -->
    [Part].

style(aggregate(Term, _), aggregate, Text) :-
    term_text(Term, Text).
style(element(_), aggregate, "match").
style(absent(Term), absent, Text) :-
    term_text(Term, Absent),
    string_concat("no ", Absent, Text).
style(more(Count, Noun), note, Text) :-
    counted(Count, Noun, Counted),
    string_concat(Counted, " left out", Text).

                /*******************************
                *           PROGRAMS           *
                *******************************/

program_part(Program, node(Program-Symbol, Style, Text)) :-
    written_symbol(Program, Symbol, _),
    ( written_node(Program, Symbol, _, _) -> Style = derived ; Style = stored ),
    format(string(Text), "~q", [Symbol]).
program_part(Program, Part) :-
    written_rule(Program, Position, Rule),
    Name = Program-Position,
    (   rule_label(Rule, Text),
        Part = node(Name, rule, Text)
    ;   reads(Rule, Term, Style, Label),
        symbol_of(Term, Symbol),
        Part = edge(Program-Symbol, Name, Style, Label)
    ;   may_add(Rule, Module:Goal),
        Module == Rule.module,
        symbol_of(Goal, Symbol),
        written_symbol(Program, Symbol, _),
        Part = edge(Name, Program-Symbol, plain, "")
    ).

rule_label(Rule, Label) :-
    rule_title(Rule, Title),
    (   get_dict(priority, Rule, Expression)
    ->  with_names(Rule, [], Expression, Named),
        term_text(Named, Priority),
        format(string(Label), "~w~npriority ~w", [Title, Priority])
    ;   Label = Title
    ).

reads(Rule, Term, Style, "") :-
    member(head(_, Term, Fate, _), Rule.constraints),
    ( Fate == removed -> Style = removes ; Style = plain ).
reads(Rule, Term, reads, Label) :-
    member(aggregate(head(_, Written, _, _), query(Number, _, _, _), _, _), Rule.aggregates),
    functor(Written, Label, _),
    written_query(Rule.program, Number, _, View),
    ( member(head(_, Term, _, _), View.heads) ; member(Term, View.inner) ).
reads(Rule, Term, negated, "") :-
    member(negated(Heads, _), Rule.negated),
    member(head(_, Term, _, _), Heads).
reads(Rule, Term, reads, Note) :-
    member(Head, Rule.heads),
    is_occasion(Head),
    Head = head(_, Conjunction, _, Notes),
    member(Note, Notes),
    read_heads(Rule.origin, kept, Conjunction, Heads),
    member(head(_, Term, _, _), Heads).

                /*******************************
                *            WRITING           *
                *******************************/

node_style(stored,    'shape=box, style="rounded,filled", fillcolor="#dbeafe", color="#1d4ed8"').
node_style(derived,   'shape=box, style="rounded,filled", fillcolor="#ede9fe", color="#6d28d9", peripheries=2').
node_style(removed,   'shape=box, style="rounded,dashed", color="#6b7280", fontcolor="#4b5563"').
node_style(rule,      'shape=box, style=filled, fillcolor="#fef3c7", color="#b45309"').
node_style(aggregate, 'shape=box, style="rounded,filled", fillcolor="#dcfce7", color="#15803d"').
node_style(absent,    'shape=box, style="rounded,filled", fillcolor="#fee2e2", color="#b91c1c"').
node_style(note,      'shape=plaintext').

edge_style(plain,   'color="#374151"').
edge_style(removes, 'color="#374151", penwidth=2.5').
edge_style(reads,   'color="#15803d", fontcolor="#15803d", style=dashed').
edge_style(negated, 'color="#b91c1c", arrowhead=tee').

write_graph(Stream, Direction, Parts) :-
    format(Stream, "digraph chr {~n  rankdir=~w;~n", [Direction]),
    format(Stream, "  node [fontname=Helvetica, fontsize=11, height=0.3];~n  edge [fontname=Helvetica, fontsize=10];~n", []),
    findall(Name, member(node(Name, _, _), Parts), Names),
    forall(member(Part, Parts), write_part(Stream, Names, Part)),
    format(Stream, "}~n", []).

write_part(Stream, Names, node(Name, Style, Label)) :-
    once(nth1(Number, Names, Name)),
    node_style(Style, Attributes),
    format(Stream, "  n~d [label=\"~@\", ~w];~n", [Number, escaped(Label), Attributes]).
write_part(Stream, Names, edge(From, To, Style, Label)) :-
    once(nth1(Tail, Names, From)),
    once(nth1(Head, Names, To)),
    edge_style(Style, Attributes),
    format(Stream, "  n~d -> n~d [label=\"~@\", ~w];~n", [Tail, Head, escaped(Label), Attributes]).

%   Graphviz reads entities in labels too, and refuses a very long one.

escaped(Text) :-
    (   sub_atom(Text, 0, 200, After, Front),
        After > 0
    ->  atom_concat(Front, '...', Short)
    ;   Short = Text
    ),
    atom_chars(Short, Characters),
    maplist(write_escaped, Characters).

write_escaped(Character) :-
    (   memberchk(Character-Escape, ['"'-'\\"', (\)-'\\\\', (&)-'&amp;', '\n'-'\\n'])
    ->  write(Escape)
    ;   char_type(Character, cntrl)
    ->  write(' ')
    ;   write(Character)
    ).
