:- module(eager,
          [ collect_eagerly/1,          % +Chances
            collect_as_asked/0,
            translating_at/2            % +Heat, :Goal
          ]).
:- use_module(library(chr_agg), []).
:- use_module(library(chr_agg/runtime/driver), [state/1]).
:- use_module(library(chr_agg/runtime/foreign)).

/** <module> Have the engine collect all garbage at every chance, or make machine code at once

With the environment variable CHR_AGG_EAGER set to a number, each test, case and
random query does so at that many chances. A chance takes about a millisecond,
and some tests have millions.
*/

collect_eagerly(Chances) :-
    state(State),
    engine_collect_eagerly(State, Chances).

%   With 0, each procedure gets machine code before it first runs. With -1, none does.

:- meta_predicate translating_at(+, 0).

translating_at(Heat, Goal) :-
    (   getenv('CHR_AGG_HOT', Text)
    ->  atom_number(Text, Usual)
    ;   Usual = 1000
    ),
    setup_call_cleanup(translate_at(Heat), once(Goal), translate_at(Usual)).

translate_at(Heat) :-
    state(State),
    engine_translate_at(State, Heat).

collect_as_asked :-
    (   getenv('CHR_AGG_EAGER', Text)
    ->  atom_number(Text, Chances),
        collect_eagerly(Chances)
    ;   true
    ).

:- multifile user:message_hook/3.

user:message_hook(plunit(Message), _, _) :-
    functor(Message, begin, _),
    collect_as_asked,
    fail.

:- initialization(collect_as_asked).
