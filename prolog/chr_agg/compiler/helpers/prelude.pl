:- module(chr_agg_prelude,
          [ built_in/2                  % ?Head, ?Body
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).

/** <module> Prolog's built-in predicates, as the engine runs them

Each is a clause that takes the common case, and leaves the rest, with all
errors, to Prolog:

    built_in(system:msort(List, Sorted),
             ( primitive(sort, [0, @=<, List], [Result]) -> Sorted = Result ; in_prolog )).

Besides what any helper may call, a body has these:

  - primitive(Name, Inputs, Outputs)
    A function of cpp/runtime/machine/primitives.hpp. Outputs are new variables. It
    fails if the case is not one that it takes.
  - directly(Goal)
    The engine calls Prolog from C++, which is cheaper than a request and also works
    in a guard. Goal must have no side effect, no second answer, and bind only new variables.
  - in_prolog, in_prolog(Goal)
    A request for the call as it was made, or for Goal.
*/

%!  built_in(?Head, ?Body) is nondet.
%
%   Head is qualified with the module that defines it.

built_in(system:functor(Term, Name, Arity),
         (   primitive(name_and_arity, [Term], [N, A])
         ->  Name-Arity = N-A
         ;   var(Term), primitive(new_compound, [Name, Arity], [New])
         ->  Term = New
         ;   in_prolog
         )).
built_in(system:arg(Place, Term, Argument),
         (   primitive(argument, [Place, Term], [Found])
         ->  Argument = Found
         ;   compound(Term), primitive(name_and_arity, [Term], [_, Arity]),
             ( var(Place) -> true ; integer(Place), Place >= 0 )
         ->  var(Place), count_up(1, Arity, I), primitive(argument, [I, Term], [Found]), Place-Argument = I-Found
         ;   in_prolog
         )).
built_in(system:(Term =.. List),
         (   primitive(term_to_list, [Term], [Parts]), primitive(skip_list, [List], [_, End]), is_list_end(End)
         ->  List = Parts
         ;   var(Term), primitive(list_to_term, [List], [New])
         ->  Term = New
         ;   in_prolog
         )).
built_in(system:callable(Term),
         (   ( atom(Term) -> true ; compound(Term), primitive(name_and_arity, [Term], [_, _]) )
         ->  true
         ;   nonvar(Term), directly(callable(Term))
         )).
built_in(system:compare(Order, A, B),
         (   ( var(Order) -> true ; Order == (<) -> true ; Order == (=) -> true ; Order == (>) )
         ->  primitive(order, [A, B], [Found]),
             Order = Found
         ;   in_prolog
         )).
built_in(system:copy_term(Term, Copy),
         ( primitive(copy, [Term], [New]) -> Copy = New ; in_prolog )).
built_in(system:copy_term_nat(Term, Copy),
         ( primitive(copy, [Term], [New]) -> Copy = New ; in_prolog )).
built_in(system:term_variables(Term, Variables),
         ( var(Variables), primitive(variables, [Term], [Found]) -> Variables = Found ; in_prolog )).
built_in(system:'$skip_list'(Length, List, End),
         (   primitive(skip_list, [List], [N, Rest])
         ->  Length-End = N-Rest
         ;   directly('$skip_list'(N, List, Rest)), Length-End = N-Rest
         )).
built_in(system:'$seek_list'(Index, List, RestIndex, Rest),
         (   primitive(seek_list, [Index, List], [Left, Tail]), Left < 8
         ->  RestIndex-Rest = Left-Tail
         ;   in_prolog
         )).
built_in(system:is_list(List),
         ( '$skip_list'(_, List, End), End == [] )).
built_in(system:length(List, Length),
         (   var(List), primitive(new_list, [Length], [New])
         ->  List = New
         ;   '$skip_list'(N, List, End),
             ( End == [], ( var(Length) -> true ; integer(Length), Length >= 0 ) -> Length = N ; in_prolog )
         )).
built_in(system:memberchk(Element, List),
         find_element(List, Element, 64)).
built_in(system:msort(List, Sorted),
         ( primitive(sort, [0, @=<, List], [Result]) -> Sorted = Result ; in_prolog )).
built_in(system:sort(List, Sorted),
         ( primitive(sort, [0, @<, List], [Result]) -> Sorted = Result ; in_prolog )).
built_in(system:sort(Key, Order, List, Sorted),
         ( primitive(sort, [Key, Order, List], [Result]) -> Sorted = Result ; in_prolog )).
built_in(system:keysort(List, Sorted),
         ( primitive(keysort, [List], [Result]) -> Sorted = Result ; in_prolog )).
built_in(system:between(Low, High, X),
         (   integer(Low), integer(High), var(X)
         ->  count_up(Low, High, X)
         ;   integer(Low), integer(High), integer(X)
         ->  Low =< X, X =< High
         ;   in_prolog
         )).
built_in(system:succ(A, B),
         (   integer(A), A >= 0, ( var(B) -> true ; integer(B), B >= 0 )
         ->  B is A + 1
         ;   var(A), integer(B), B >= 0
         ->  B > 0, A is B - 1
         ;   in_prolog
         )).
built_in(system:plus(A, B, Sum),
         ( integer(A), integer(B), var(Sum) -> Sum is A + B ; in_prolog )).
built_in(error:must_be(Type, Term),
         ( atom(Type), has_type(Type, Term) -> true ; in_prolog )).
built_in(assoc:get_assoc(Key, Tree, Value),
         ( ( Tree == t -> true ; nonvar(Tree), Tree = t(_, _, _, _, _) ) -> find_key(Tree, Key, Value) ; in_prolog )).
built_in(system:Goal, Body) :-
    function(Goal, Results),
    function_body(Results, Goal, General),
    findall(Goal-(Result-Shortcut), shortcut(Goal, Result, Shortcut), Shortcuts),
    foldl(try_first(Goal), Shortcuts, General, Body).
built_in(system:Goal, directly(Goal)) :-
    member(Goal, [_ =@= _, _ \=@= _, ?=(_, _)]).

%   Any one of these arguments is a function of the others.

function(atom_length(_, Length), [Length]).
function(string_length(_, Length), [Length]).
function(atom_concat(A, B, Both), [Both, A, B]).
function(string_concat(A, B, Both), [Both, A, B]).
function(atomic_list_concat(_, Atom), [Atom]).
function(atomic_list_concat(Parts, _, Atom), [Atom, Parts]).
function(split_string(_, _, _, Parts), [Parts]).
function(upcase_atom(_, Upper), [Upper]).
function(downcase_atom(_, Lower), [Lower]).
function(string_upper(_, Upper), [Upper]).
function(string_lower(_, Lower), [Lower]).
function(term_hash(_, Hash), [Hash]).
function(code_type(_, _), []).
function(char_type(_, _), []).
function(sub_atom(_, _, _, _, _), []).
function(atom_chars(A, B), [B, A]).
function(atom_codes(A, B), [B, A]).
function(atom_number(A, B), [B, A]).
function(atom_string(A, B), [B, A]).
function(char_code(A, B), [B, A]).
function(number_codes(A, B), [B, A]).
function(string_chars(A, B), [B, A]).
function(string_codes(A, B), [B, A]).
function(string_to_atom(A, B), [B, A]).

%   The engine has these functions itself, for ASCII text.

shortcut(atom_length(Text, Length), Length, New^( atom(Text), primitive(text_length, [Text], [New]) )).
shortcut(string_length(Text, Length), Length, New^primitive(text_length, [Text], [New])).
shortcut(atom_concat(A, B, Both), Both, New^primitive(join_to_atom, [[A, B], ''], [New])).
shortcut(string_concat(A, B, Both), Both, New^primitive(join_to_string, [[A, B], ''], [New])).
shortcut(atomic_list_concat(Parts, Atom), Atom, New^primitive(join_to_atom, [Parts, ''], [New])).
shortcut(atomic_list_concat(Parts, Between, Atom), Atom, New^primitive(join_to_atom, [Parts, Between], [New])).
shortcut(atom_string(Atom, Text), Atom, New^primitive(join_to_atom, [[Text], ''], [New])).
shortcut(atom_string(Text, String), String, New^primitive(join_to_string, [[Text], ''], [New])).
shortcut(atom_codes(Text, Codes), Codes, New^primitive(text_to_codes, [Text], [New])).
shortcut(string_codes(Text, Codes), Codes, New^primitive(text_to_codes, [Text], [New])).
shortcut(atom_chars(Text, Chars), Chars, New^primitive(text_to_chars, [Text], [New])).
shortcut(string_chars(Text, Chars), Chars, New^primitive(text_to_chars, [Text], [New])).

try_first(Goal, Goal-(Result-New^Steps), Else, ( var(Result), Steps -> Result = New ; Else )).

function_body([], Goal, ( ground(Goal) -> directly(Goal) ; in_prolog )).
function_body([Result|Results], Goal, ( Tests -> directly(Call), Result = New ; Else )) :-
    Goal =.. [Name|Arguments],
    given_arguments(Arguments, Result, New, Passed, Tests),
    Call =.. [Name|Passed],
    function_body(Results, Goal, Else).

given_arguments([], _, _, [], true).
given_arguments([Argument|Arguments], Result, New, [Passed|Others], (Test, Tests)) :-
    (   Argument == Result
    ->  Passed-Test = New-var(Argument)
    ;   Passed-Test = Argument-ground(Argument)
    ),
    given_arguments(Arguments, Result, New, Others, Tests).

                /*******************************
                *   WHAT THOSE BODIES CALL     *
                *******************************/

%   Only the engine runs these.

:- public
    check_phrase/2,
    count_up/3,
    find_element/3,
    find_key/3,
    has_type/2,
    is_list_end/1.

:- dynamic
    primitive/3,
    in_prolog/1.

count_up(Low, High, X) :-
    (   Low < High
    ->  (   X = Low
        ;   Next is Low + 1,
            count_up(Next, High, X)
        )
    ;   Low =:= High,
        X = Low
    ).

%   After some rounds Prolog takes over, as the list may be cyclic.

find_element(List, Element, Rounds) :-
    primitive(skip_clashes, [Element, List], [Rest]),
    (   Rest == []
    ->  fail
    ;   Rounds > 0,
        nonvar(Rest),
        Rest = [First|Others]
    ->  (   Element = First
        ->  true
        ;   Fewer is Rounds - 1,
            find_element(Others, Element, Fewer)
        )
    ;   in_prolog(memberchk(Element, Rest))
    ).

find_key(Tree, Key, Value) :-
    nonvar(Tree),
    Tree = t(Own, Found, _, Left, Right),
    primitive(order, [Key, Own], [Order]),
    (   Order == (=)
    ->  Value = Found
    ;   Order == (>)
    ->  find_key(Right, Key, Value)
    ;   find_key(Left, Key, Value)
    ).

has_type(integer, Term) :- integer(Term).
has_type(nonneg, Term) :- integer(Term), Term >= 0.
has_type(positive_integer, Term) :- integer(Term), Term > 0.
has_type(number, Term) :- number(Term).
has_type(atom, Term) :- atom(Term).
has_type(atomic, Term) :- atomic(Term).
has_type(nonvar, Term) :- nonvar(Term).
has_type(ground, Term) :- ground(Term).
has_type(list, Term) :- is_list(Term).
has_type(assoc, Term) :- nonvar(Term), ( Term == t -> true ; Term = t(_, _, _, _, _) ).

is_list_end(End) :-
    ( var(End) -> true ; End == [] ).

check_phrase(List, Rest) :-
    (   can_be_list(List), can_be_list(Rest)
    ->  true
    ;   in_prolog(phrase([], List, Rest))
    ).

can_be_list(Term) :-
    ( is_list_end(Term) -> true ; Term = [_|_] ).
