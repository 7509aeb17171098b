:- module(chr_agg_agent_listing,
          [ print_agents/1              % +Kept
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(listing), [portray_clause/3]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(occurs), [occurrences_of_var/3, sub_term/2]).
:- use_module('../backend', [agent_program/3]).

/** <module> Print the action rules of a program, with names for their variables */

%!  print_agents(+Kept:list(pair)) is semidet.

print_agents(Kept) :-
    agent_program(Kept, listing, Terms),
    memberchk(source-Source, Kept),
    _{module:Module, file:File} :< Source,
    format("% action_rules: module ~q, ~w~n~n", [Module, File]),
    forall(member(Directive, [ use_module(library(chr_agg/action_rules), []),
                               use_module(library(chr_agg/action_rules/support), []),
                               style_check(-singleton), style_check(-no_effect)
                             ]),
           format(":- ~W.~n", [Directive, [quoted(true), spacing(next_argument)]])),
    forall(member(origin(_, _, Written)-Term, Terms), print_clause(Written, Term)).

print_clause(Written, Term) :-
    term_variables(Term, Variables),
    include(is_repeated(Term), Variables, Repeated),
    foldl(add_name(Written, Term), Repeated, [], Names),
    nl,
    current_output(Out),
    portray_clause(Out, Term, [variable_names(Names), module(system), portray(false), spacing(next_argument)]).

is_repeated(Term, Variable) :-
    occurrences_of_var(Variable, Term, Count),
    Count > 1.

add_name(Written, Term, Variable, Names, [Name = Variable|Names]) :-
    (   role(Term, Variable, Stem)
    ->  true
    ;   member(Stem = Other, Written),
        Other == Variable
    ->  true
    ;   Stem = 'X'
    ),
    between(1, inf, Number),
    ( Number =:= 1 -> Name = Stem ; atom_concat(Stem, Number, Name) ),
    \+ memberchk(Name = _, Names),
    !.

role(Term, Variable, Role) :-
    sub_term(Part, Term),
    compound(Part),
    roles(Part, Roles),
    member(Other-Role, Roles),
    Other == Variable.

roles(Part, Roles) :-
    (   pattern(Pattern, Roles),
        subsumes_term(Pattern, Part),
        Pattern = Part
    ;   compound_name_arguments(Part, Name, Arguments),
        atomic_list_concat([_|Words], ' ', Name),
        last(Words, Word),
        ( sub_atom(Word, 0, _, _, #) -> Kind = occurrence ; Kind = Word ),
        generated(Kind, Arguments, Roles)
    ).

generated(occurrence, [Record], [Record-'C']).
generated(occurrence, [Record, Fired], [Record-'C', Fired-'Fired']).
generated(store, [Record], [Record-'C']).
generated(meets, [_, Self], [Self-'Self']).
generated(wakes, [Variables, _, Record], [Variables-'Variables', Record-'C']).
generated(rejoins, [Variables, _, Record], [Variables-'Variables', Record-'C']).

pattern(Record = constr(Id, Alive, _, Stored, _, Channels),
        [Record-'C', Id-'Id', Alive-'Alive', Stored-'Stored', Channels-'Channels']).
pattern(temp(Alive, Channel, _, _), [Alive-'Alive', Channel-'Channel']).
pattern(Temporary = temp(_, _, _, _), [Temporary-'Temp']).
pattern(channels(Channel), [Channel-'Channel']).
pattern(event(Channel, Message), [Channel-'Channel', Message-'Message']).
pattern(((_, var(Alive), _) => _), [Alive-'Alive']).
pattern(((_, _, var(Alive), _) => _), [Alive-'Alive']).
pattern(chr_ar:common_channel(_, Channel), [Channel-'Channel']).
pattern(chr_ar:keyed_channel(_, _, Channel), [Channel-'Channel']).
pattern(chr_ar:offer(Channel, _, _), [Channel-'Channel']).
pattern(chr_ar:watched(_, _, Variables), [Variables-'Variables']).
