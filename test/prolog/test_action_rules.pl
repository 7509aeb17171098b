% The language of library(chr_agg/action_rules).
:- use_module(support).

agents(Text, Goal, Output) :-
    atom_concat(':- use_module(library(chr_agg/action_rules)). ', Text, Program),
    run(Program, Goal, Output).

echo("echo(Name, Channel, Stop), var(Stop), {event(Channel, Message), ins(Stop)} => format('~w:~w ', [Name, Message]).
      echo(Name, _, _) => format('~w:end ', [Name]).
      watch(Name, Term), {ins(Term)} => format('~w ', [Name]).").

prints((echo(a, C, _), echo(b, C, _), post_event(C, 1), post_event(C)), "a:1 b:1 a:[] b:[] ").
prints((echo(a, C, Stop), post_event(C, 1), Stop = now, post_event(C, 2)), "a:1 a:end ").
prints(echo(a, _, now), "a:end ").
prints(post_event(_, 1), "").
prints((echo(a, C, _), ( echo(b, C, _), fail ; post_event(C, 1) )), "a:1 ").
prints((echo(a, C, Stop), ( Stop = now, fail ; post_event(C, 1) )), "a:end a:1 ").
prints((echo(a, C, _), echo(b, D, _), echo(c, C, _), C = D, post_event(C, 1)), "a:1 b:1 c:1 ").
prints((echo(a, C, _), copy_term(C, Copy), post_event(Copy, 1), post_event(C, 2)), "a:2 ").
prints((get_channel(news, C), echo(a, C, _), get_channel(news, D), get_channel(f(1), E), post_event(D, 1), post_event(E, 2)), "a:1 ").
prints((get_channel(k, f(1), C), echo(a, C, _), forall(member(N-K, [k-f(1), k-f(2), j-f(1), k-f(_)]), ( get_channel(N, K, D), post_event(D, K) ))),
       "a:f(1) ").
prints((get_channel(k, X, C), echo(a, C, _), get_channel(k, Y, D), echo(b, D, _), post_event(C, 1), X = Y, post_event(C, 2),
        X = 7, get_channel(k, 7, E), post_event(E, 3)),
       "a:1 a:2 b:2 a:3 b:3 ").
prints((watch(a, X), watch(b, f(X, Y)), X = 1, write('| '), Y = 2), "a b | b ").
prints((watch(a, X), X = f(Y), write('| '), Y = 1), "a | a ").
prints((watch(a, X), X = _, write('| '), watch(b, Y), X = Y, write('| '), X = 1), "| a b | a b ").
prints((watch(a, X), copy_term(X, 1)), "").
prints((freeze(X, write('frozen ')), watch(a, X), watch(b, Y), X-Y = 1-2), "a b frozen ").

faulty("p(X), {ins(Y)} => X = Y.", "neither in the head nor in the guard").
faulty("p(X), {inz(X)} => true.", "Did you mean ins?").
faulty("p(X), {ins(X)}, var(X) => true.", "must come last").
faulty("p(_), {} => true.", "hold no event").
faulty("p(X), {event(X, f(_))} => true.", "a new variable").
faulty("p(X, Y), {event(X, A), event(Y, B)} => A = B.", "the same variable").
faulty("p(X, Y), {event(X, A), ins(Y)} => print(A).", "the guard needs var(Y)").
faulty("p(_), {event(news)} => true.", "is a variable, not news").
faulty("3, {generated} => true.", "3").
faulty("p(X), {ins(X)} => 3.", "3").
faulty("atom_length(X, _), {ins(X)} => true.", "built-in").
faulty(":- agent_order(p).", "a list of Name/Arity").

:- begin_tests(action_rules).

test(events, [forall(prints(Goal, Expected)), Output == Expected]) :-
    echo(Program),
    agents(Program, Goal, Output).

test(matching_is_one_way, Output == "other same f other ") :-
    agents("p(X, X) => write('same ').  p(f(_), _) => write('f ').  p(X, _), X = g(_) => write('g ').  p(_, _) => write('other ').",
           ( p(A, B), A \== B, p(A, A), p(f(1), 2), p(A, 1), var(A) ), Output).

test(no_rule_applies) :-
    agents("p(1) => true.  q(X), var(X), {ins(X)} => true.", ( \+ p(_), \+ p(2), q(X), \+ X = 1 ), _).

test(generated, Output == "0 1 2 done") :-
    agents("p(X, Y), \\+ ground(X-Y), {generated, ins(X), ins(Y)} => ( var(X) -> write('0 ') ; nonvar(Y) -> write('2 ') ; write('1 ') ).
            p(_, _) => write(done).",
           ( p(X, Y), X = a, Y = f(Z), Z = b ), Output).

test(an_agent_moves_on_to_a_later_action_rule, Output == "second second ") :-
    agents("p(X, C), var(X), {event(C), ins(X)} => write('first ').  p(_, C), {event(C)} => write('second ').",
           ( p(X, C), X = 1, post_event(C), post_event(C) ), Output).

test(conjunction_of_channels, Output == "ab abc | abc | ") :-
    agents("one(N, A), {event(A)} => format('~w ', [N]).
            two(N, A, B), {event(A), event(B)} => format('~w ', [N]).
            three(N, A, B, C), {event(A), event(B), event(C)} => format('~w ', [N]).",
           ( get_channel(k, 1, C), one(a, A), two(ab, A, B), three(abc, A, B, C), one(b, B),
             post_event(A /\ B), write('| '), post_event(A /\ B /\ C), write('| '), post_event(A /\ _)
           ),
           Output).

test(a_new_agent_misses_the_running_event, Output == "xxx") :-
    agents("p(C), {event(C)} => write(x), p(C).", ( p(C), post_event(C), post_event(C) ), Output).

test(actions_leave_choice_points, Pairs == [1-1, 1-2, 2-1, 2-2]) :-
    agents("p(C, X), {event(C)} => member(X, [1, 2]).", findall(X-Y, ( p(C, X), p(C, Y), post_event(C) ), Pairs), _).

test(agent_order, Output == "r q p ") :-
    agents(":- agent_order([q/1, p/1]).
            p(X), {ins(X)} => write('p ').  q(X), {ins(X)} => write('q ').  r(X), {ins(X)} => write('r ').",
           ( p(X), q(X), r(X), X = 1 ), Output).

test(not_a_channel, error(type_error(channel, news))) :-
    agents("", post_event(news), _).

test(name_is_not_ground, error(instantiation_error)) :-
    agents("", get_channel(f(_), _), _).

test(keys_show_no_goals, Goals == []) :-
    agents("p(C), {event(C)} => true.", ( get_channel(k, X, C), p(C), copy_term(X, _, Goals) ), _).

%   Each agent holds 800 bytes, and has a channel of its own too.

test(ended_agents_are_freed, [forall(member(Events, ["", ", ins(Stop)"])), true(Bytes-Entries = small-small)]) :-
    format(string(Program),
           "p(C, K, Stop, _), var(Stop), {event(C), event(K)~w} => true.  p(_, _, _, _) => true.
            churn(_, 0) :- !.
            churn(C, N) :- get_channel(k, N, K), functor(Load, f, 100), p(C, K, Stop, Load), Stop = now, M is N - 1, churn(C, M).",
           [Events]),
    agents(Program,
           ( get_channel(k, 0, Kept), p(C, Kept, _, x), churn(C, 30000),
             garbage_collect, statistics(globalused, Used),
             chr_agg:chr_statistics(Statistics), get_dict(constraints, Statistics, Count), post_event(C)
           ),
           _),
    ( Used < 5 000 000 -> Bytes = small ; Bytes = Used ),
    ( Count < 3000 -> Entries = small ; Entries = Count ).

test(live_channels_survive_a_sweep, Heard == Expected) :-
    agents("p(K, Stop, Name), var(Stop), {event(K, Reply)} => Reply = Name.  p(_, _, _) => true.
            start(N) :- get_channel(k, N, K), p(K, Stop, N), ( N mod 500 =:= 0 -> true ; Stop = now ).
            hear(N, Name) :- get_channel(k, N, K), post_event(K, Name), nonvar(Name).",
           ( numlist(1, 5000, All), maplist(start, All), convlist(hear, All, Heard) ), _),
    findall(N, ( between(1, 10, I), N is 500 * I ), Expected).

test(malformed, [forall(faulty(Rule, Words)), Line == 3]) :-
    format(string(Text), ":- use_module(library(chr_agg/action_rules)).~ngood(_) => true.~n~w~n", [Rule]),
    load_text(Text, _, [message(error, Line, Message)]),
    assertion(sub_string(Message, _, _, _, Words)).

test(other_files_keep_their_meaning, Output == "no_rule failed") :-
    in_folder([ 'a.pl'-":- use_module(library(chr_agg/action_rules)). :- ensure_loaded(b). a(1) => true.",
                'b.pl'-"b(1) => true."
              ],
              ['-g', "catch(b(2), error(existence_error(matching_rule, _), _), write('no_rule ')), \\+ a(2), write(failed)", '-t', halt, 'a.pl'],
              "", Output).

test(loaded_only_when_asked, Output == "[]") :-
    in_folder(['a.pl'-":- use_module(library(chr_agg)). :- chr_constraint a/1. a(1) <=> true."],
              ['-g', "a(2), findall(F, (source_file(F), sub_atom(F, _, _, _, action_rules)), Fs), print(Fs)", '-t', halt, 'a.pl'],
              "", Output).

:- end_tests(action_rules).
