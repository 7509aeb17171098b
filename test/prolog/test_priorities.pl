% Rules with a priority: what the random programs do not reach.
:- use_module(library(chr_agg)).
:- use_module(support).

load_error("p(X) ==> true pragma priority(X + Y).", "the variable Y, which is in no ordinary head").
load_error("p(_), count(q(_), N) ==> true pragma priority(N).", "the variable N").
load_error("p(_) ==> true pragma priority(high).", "high, which is no number").
load_error("p(_) ==> true pragma priority(1 / 0).", "cannot be evaluated").
load_error("p(_) ==> true pragma priority(1), priority(2).", "two priorities").
load_error("p(_), q(_) # passive ==> true pragma priority(1).", "Leave out the passive").
load_error("p(_), q(_) # removal ==> true pragma priority(1).", "cannot react to the event").
load_error("p(_) ==> true pragma priority(1). :- chr_option(backend, action_rules).", "action_rules").

jobs(":- chr_constraint job/2, worker/0, do/1.
      work @ job(P, Name), worker <=> write(Name) pragma priority(P).
      do(Goal) <=> Goal.").

:- begin_tests(priorities).

test(load_error, forall(load_error(Rules, Words))) :-
    format(string(Text), ":- chr_constraint p/1, q/1.~n~w", [Rules]),
    load_text(Text, Module, Messages),
    format(string(Place), "~w:2:", [Module]),
    once(( member(message(error, _, Message), Messages), sub_string(Message, _, _, _, Words), sub_string(Message, _, _, _, Place) )).

test(all_kinds_of_numbers, Output == "abcdefg") :-
    jobs(Text),
    Big is 10 ** 30, Least is -inf,
    run(Text, ( job(Big, f), job(1r2, c), job(inf, g), job(0.75, d), job(1 + 1, e), job(-Big, b), job(Least, a),
                worker, worker, worker, worker, worker, worker, worker
              ), Output).

test(waits_until_ground, Output == "b-a") :-
    jobs(Text),
    run(Text, ( job(P + 1, a), job(5, b), worker, worker, write(-), P = 0 ), Output).

test(no_number_raises_only_if_the_match_applies, Output == "waited work") :-
    jobs(Text),
    run(Text, ( job(soon, a), write('waited '),
                catch(worker, error(type_error(evaluable, soon/0), context(_, Where)), ( sub_atom(Where, _, _, _, work), write(work) ))
              ), Output).

test(error_of_a_guard_waits_for_its_turn, Output == "removed") :-
    run(":- chr_constraint p/1.
         p(X) ==> 1 / X > 0 | write(late) pragma priority(2).
         p(0) <=> write(removed) pragma priority(1).", p(0), Output).

test(body_is_not_interrupted, Output == "start ordinary end urgent") :-
    run(":- chr_constraint go/0, p/0.
         go <=> write('start '), p, chr_settle, write('end ') pragma priority(5).
         p ==> write(urgent) pragma priority(1).
         p ==> write('ordinary ').", go, Output).

test(one_unification_is_one_step, Output == "ba") :-
    jobs(Text),
    run(Text, ( job(X, a), job(Y, b), worker, worker, X-Y = 2-1 ), Output).

test(across_files, Output == "b1 a2 b2 a3 ") :-
    Header = ":- use_module(library(chr_agg)). :- chr_constraint p/1.",
    format(string(A), ":- module(a, []). ~w p(X) <=> format('a~~w ', [X]) pragma priority(X).", [Header]),
    format(string(B), ":- module(b, []). ~w p(X) <=> format('b~~w ', [X]) pragma priority(X).", [Header]),
    in_folder(['a.pl'-A, 'b.pl'-B],
              ['-g', 'use_module(a), use_module(b), chr_agg:chr_atomically((b:p(2), a:p(3), b:p(1), a:p(2)))', '-t', halt], "", Output).

test(choice_points_of_a_body, Found == [1-1, 1-2, 2-1, 2-2]) :-
    load_text(":- chr_constraint pick/2. pick(P, X) <=> member(X, [1, 2]) pragma priority(P).", M, []),
    findall(X-Y, chr_atomically(M:( pick(2, Y), pick(1, X) )), Found).

test(no_agenda_of_all_matches) :-
    load_text(":- chr_constraint job/1, worker/1.
               job(P), worker(_) <=> true pragma priority(P).
               fill(N) :- numlist(1, N, All), chr_atomically(( maplist(job, All), maplist(worker, All) )).", M, []),
    bytes_after(M:fill(20000), Bytes),
    assertion(Bytes < 40 000 000).

test(shut_gate_ends_the_search, [forall(( member(Left, ["job(P) \\\\ running(_) <=>", "job(P), count(running(_), N) <=> N < 1 |"]),
                                          member(Priority, ['P', 1])
                                        ))]) :-
    format(string(Text), ":- chr_constraint job/1, running/1, finish/0. finish, running(_) <=> true.
                          start @ ~w running(P) pragma priority(~w).", [Left, Priority]),
    load_text(Text, M, []),
    numlist(1, 500, Jobs),
    maplist(M:job, Jobs),
    with_output_to(string(Profile), chr_profile(M:finish)),
    split_string(Profile, "\n", "", Lines),
    once(( member(Line, Lines), split_string(Line, " ", " ", ["start"|Cells]), exclude(==(""), Cells, [_, _, _, "1", Partners|_]) )),
    number_string(Count, Partners),
    assertion(Count < 50).

test(why_not, forall(member(Goal-Words, [ do(( job(2, a), job(1, b), worker, chr_why_not(work, job(2, a)) ))-
                                            "goes first, with priority 1 for job(1, b), worker",
                                          do(( job(2, a), worker, chr_why_not(work) ))-"priority 2, and is next",
                                          ( job(_, a), worker, chr_why_not(work) )-"It waits until priority(_A) is ground",
                                          ( chr_leash(none), job(1, a), chr_trace, worker )-"pragma priority(1)",
                                          chr_dot(program, user_output)-"priority P"
                                        ]))) :-
    jobs(Rules),
    string_concat(":- use_module(library(chr_agg)). ", Rules, Text),
    term_to_atom(Goal, Query),
    in_folder(['a.pl'-Text], ['-g', Query, '-t', halt, 'a.pl'], "", Output),
    assertion(sub_string(Output, _, _, _, Words)).

:- end_tests(priorities).
