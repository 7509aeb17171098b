:- module(chr_agg_changes,
          [ watch/1,                    % :IsRelevant
            change_count/1,             % -Count
            note_change/1,              % @Changed
            is_debugging/0
          ]).
:- set_module(base(system)).
:- autoload(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(foreign, [engine_note_load/0]).

/** <module> Notice that a static predicate may have changed

SWI-Prolog has no hook for this, and to ask it on every call would cost more than a helper
gains. But it changes static code in few places, so those are wrapped once rules
have been loaded. Every engine then looks again on its next entry.
*/

:- meta_predicate watch(1).

:- dynamic watcher/1.
:- volatile watcher/1.

%!  watch(:IsRelevant) is det.
%
%   From now on, notice the changes to any predicate for whose name call(IsRelevant, Name) holds.

watch(IsRelevant) :-
    (   watcher(_)
    ->  true
    ;   forall(( changer(Head, Changed), functor(Head, Name, Arity), current_predicate(system:Name/Arity) ),
               wrap_predicate(system:Head, chr_agg, Original,
                              ( Original, chr_agg_changes:note_change(Changed) ))),
        assertz(watcher(IsRelevant))
    ).

%   The second argument stays unbound where anything may have changed.

changer('$end_consult'(_), _).
changer('$qlf_load'(_, _), _).
changer('$unload_file'(_), _).
changer(abolish(Indicator), Indicator).
changer(abolish(Name, _), Name).
changer('$set_predicate_attribute'(Head, _, _), Head).
changer('$spy'(Head), Head).
changer('$c_wrap_predicate'(Head, _, _, _, _), Head).

%!  note_change(@Changed) is det.
%
%   Changed is a head or an indicator, or unbound if anything may have changed.

note_change(Changed) :-
    (   watcher(IsRelevant),
        \+ ( predicate_name(Changed, Name), \+ call(IsRelevant, Name) )
    ->  flag(chr_agg_changes, Count, Count + 1),
        engine_note_load
    ;   true
    ).

predicate_name(Qualified, Name) :-
    strip_module(Qualified, _, Plain),
    callable(Plain),
    (   ( Plain = Front/_ ; Plain = Front//_ )
    ->  strip_module(Front, _, Name)
    ;   functor(Plain, Name, _, _)
    ).

%!  change_count(-Count:nonneg) is det.

change_count(Count) :-
    get_flag(chr_agg_changes, Count).

%   A directive may run rules before its file has ended, and so may an expansion.

:- multifile system:term_expansion/4.

system:term_expansion(Term, _, _, _) :-
    watcher(_),
    changed_by(Term, Changed),
    note_change(Changed),
    fail.

changed_by((:- _), _) => true.
changed_by((?- _), _) => true.
changed_by((Front :- _), Head) => changed_by(Front, Head).
changed_by((Front => _), Head) => changed_by(Front, Head).
changed_by((Front --> _), Head) => changed_by(Front, Head).
changed_by((Front, _), Head) => changed_by(Front, Head).
changed_by(_:Term, Head) => changed_by(Term, Head).
changed_by(Term, Head) => Head = Term.

%!  is_debugging is semidet.
%
%   This thread is in debug mode. The flag cannot tell, as it is off in a call from the engine.

:- thread_local is_debugging/0.
:- volatile is_debugging/0.

note_debug_mode(Mode) :-
    retractall(is_debugging),
    ( Mode == on -> assertz(is_debugging) ; true ),
    engine_note_load.

:- multifile user:message_hook/3.

user:message_hook(debug_mode(Mode), silent, _) :-
    note_debug_mode(Mode),
    fail.

:- initialization(( current_prolog_flag(debug, true) -> note_debug_mode(on) ; true )).
