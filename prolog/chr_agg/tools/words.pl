:- module(chr_agg_words,
          [ with_names/4,               % +Rule, @Fixed, +Term, -Named
            name_store_variables/2,     % +Term, -Named
            negated_term/2,             % +Negated, -Term
            written_form/2,             % +Aggregate, ?Form
            rule_name/3,                % +Origin, -Name, -Location
            rule_title/2,               % +Rule, -Title
            rule_title/3,               % +Name, +Location, -Title
            term_text/2,                % +Term, -Text
            terms_text/2,               % +Terms, -Text
            counted/3                   % +Count, +Noun, -Text
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module('../terms').
:- use_module('../compiler/aggregates/predefined', [aggregate_form/6, is_of_order/1, is_selection/1]).

/** <module> How the tools write rules and terms */

%!  with_names(+Rule:dict, @Fixed, +Term, -Named) is det.
%
%   Named is a copy of Term that has the user's names for the rule's unbound
%   variables, and shares those of Fixed, which are the store's.

with_names(Rule, Fixed, Term, Named) :-
    Rule.origin = origin(_, _, Names0),
    term_variables(Fixed, Variables),
    copy_term_nat(Variables-Names0-Term, Places-Names-Named),
    split_variables(Places, Named, _, Locals),
    maplist(name_of(Names), Locals, Words),
    Locals-Places = Words-Variables.

name_of([], _, '$VAR'('_')).
name_of([Name = Other|Names], Variable, Word) :-
    (   Other == Variable
    ->  Word = '$VAR'(Name)
    ;   name_of(Names, Variable, Word)
    ).

%!  name_store_variables(+Term, -Named) is det.
%
%   Named is a copy with _A, _B, ... for the variables of Term.

name_store_variables(Term, Named) :-
    copy_term_nat(Term, Named),
    term_variables(Named, Variables),
    foldl(name_store_variable, Variables, 0, _).

name_store_variable('$VAR'(Name), Number, Next) :-
    format(atom(Name), "_~W", ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

%!  negated_term(+Negated, -Term) is det.

negated_term(negated(Heads, Guard), Term) :-
    maplist(arg(2), Heads, Terms),
    conjunction(Terms, Conjunction),
    (   Guard == true
    ->  Term = Conjunction
    ;   Term = '|'(Conjunction, Guard)
    ).

%!  written_form(+Aggregate, ?Form:atom) is semidet.
%
%   Form is `selection`, `test` if it only holds or fails, or else `value`.

written_form(Aggregate, Form) :-
    functor(Aggregate, Name, Arity),
    functor(General, Name, Arity),
    (   is_of_order(General)
    ->  Form = value
    ;   aggregate_form([], General, Kind, _, _, _),
        ( is_selection(Kind) ; Kind = take(_) )
    ->  Form = selection
    ;   aggregate_form([], General, _, _, _, Result),
        var(Result)
    ->  Form = value
    ;   Form = test
    ).

%!  rule_name(+Origin, -Name, -Location) is det.
%
%   Name is the rule's number if it has no other.

rule_name(origin(What, Location, _), Name, Location) :-
    arg(1, What, Name).

%!  rule_title(+Rule:dict, -Title:string) is det.
%!  rule_title(+Name, +Location, -Title:string) is det.

rule_title(Rule, Title) :-
    rule_name(Rule.origin, Name, Location),
    rule_title(Name, Location, Title).

rule_title(Name, File:Line, Title) :-
    file_base_name(File, Base),
    name_store_variables(Name, Named),
    term_text(Named, Text),
    format(string(Title), "~w at ~w:~d", [Text, Base, Line]).

%!  term_text(+Term, -Text:string) is det.
%!  terms_text(+Terms:list, -Text:string) is det.
%
%   Deep terms and long lists are cut short with `...`.

term_text(Term, Text) :-
    Options = [ quoted(true), numbervars(true), portray(true), spacing(next_argument), max_depth(14), cycles(false),
                attributes(ignore), module(user)
              ],
    (   nonvar(Term),
        Term = '|'(Heads, Guard)
    ->  format(string(Text), "~W | ~W", [Heads, Options, Guard, Options])
    ;   format(string(Text), "~W", [Term, Options])
    ).

terms_text(Terms, Text) :-
    maplist(term_text, Terms, Texts),
    atomic_list_concat(Texts, ', ', Atom),
    atom_string(Atom, Text).

%!  counted(+Count:nonneg, +Noun:pair, -Text:string) is det.
%
%   Noun is Singular-Plural.

counted(Count, Singular-Plural, Text) :-
    (   Count =:= 1
    ->  Noun = Singular
    ;   Noun = Plural
    ),
    format(string(Text), "~D ~w", [Count, Noun]).
