:- module(eager,
          [ collect_eagerly/1,          % +Chances
            collect_as_asked/0
          ]).
:- use_module(library(chr_agg), []).
:- use_module(library(chr_agg/runtime/driver), [state/1]).
:- use_module(library(chr_agg/runtime/foreign)).

/** <module> Have the engine collect all garbage at every chance

With the environment variable CHR_AGG_EAGER set to a number, each test, case and
random query does so at that many chances. A chance takes about a millisecond,
and some tests have millions.
*/

collect_eagerly(Chances) :-
    state(State),
    engine_collect_eagerly(State, Chances).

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
