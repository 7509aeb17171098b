% Negated heads. The tests named after a number show what that example of the negation report shows.
:- use_module(library(chr_agg)).
:- use_module(support).

leaves(Text, Goal, Store) :-
    run(Text, Goal, _),
    store(Store).

only(Name, Store, Selected) :-
    include({Name}/[C]>>functor(C, Name, _), Store, Selected).

%   Example 15: the cheapest offer, under withdrawal.

cheapest(":- chr_constraint offer/1, cheapest/1, withdraw/1.
          cheapest(P) \\\\ offer(P) <=> write(gone(P)).
          offer(P) \\\\ offer(Q) | Q < P ==> write(new(P)), cheapest(P).
          cheapest(P) \\ cheapest(Q) <=> P =< Q | write(beaten(Q)).
          withdraw(P), offer(P) <=> true.").

%   Examples 13 and 22: links between sites, with rules that drop dangling ones.

links(Rules, Text) :-
    string_concat(":- chr_constraint link/2, site/1, shut/1. shut(S), site(S) <=> true. ", Rules, Text).

:- begin_tests(report_examples).

test(1, [forall(member(Head, ["lent(B)", "lent(Other) | Other == B"])), Output == "free(b)"]) :-
    % The second form is Example 6.
    format(string(Text), ":- chr_constraint book/1, lent/1. book(B) \\\\ ~w ==> write(free(B)).", [Head]),
    run(Text, (lent(a), book(a), book(b)), Output).
test(2, Store == [survey, free('$VAR'(0))]) :-
    load_text(":- chr_constraint survey/0, lent/1, free/1. survey \\\\ lent(B) ==> free(B).", M, [message(warning, _, _)]),
    M:survey,
    store(Store).
test(3, Output == "c") :-
    run(":- chr_constraint seen/1, door/2. seen(A), door(A, B) \\\\ seen(B) ==> write(B).",
        (seen(b), door(a, b), door(a, c), seen(a)), Output).
test(4, Output == "1;") :-
    run(":- chr_constraint token/1. token(N) \\\\ token(_) ==> write(N), write(;).", (token(1), token(2)), Output).
test(5, Output == "near(a,b)alone(c)") :-
    run(":- chr_constraint ask/1, mast/1, gap/3.
         ask(A), mast(B), gap(A, B, D) ==> D < 5 | write(near(A, B)).
         ask(A) \\\\ mast(B), gap(A, B, D) | D < 5 ==> write(alone(A)).",
        (mast(b), gap(a, b, 1), gap(c, b, 9), ask(a), ask(c)), Output).
test(7, Output == "3") :-
    run(":- chr_constraint n/1, top/1. n(X) \\ top(T) \\\\ n(Y) | Y > X <=> T = X.",
        (n(2), n(3), n(1), top(T), write(T)), Output).
test(8, Kind == error) :-
    load_text(":- chr_constraint n/1, top/1. n(X) \\ top(T) \\\\ n(Y) <=> Y > X | T = X.", _, [message(Kind, _, _)]).
test(9, Output == "x-z") :-
    run(":- chr_constraint in/2, ask/0.
         ask, in(G, A), in(G, B) \\\\ in(H, A), in(H, B) | G \\== H ==> A @< B, B \\== y | write(A-B).",
        (in(1, w), in(1, x), in(2, w), in(2, x), in(3, x), in(3, z), ask), Output).
test(10, Output == "3") :-
    run(":- chr_constraint n/1, p/1, q/1. n(X) \\\\ p(X) \\\\ q(X) ==> write(X).", (p(1), q(2), n(1), n(2), n(3)), Output).
test(11, Output == "1-9") :-
    run(":- chr_constraint n/1, span/0. n(A), n(B) \\ span \\\\ n(C) | C < A \\\\ n(C) | C > B <=> write(A-B).",
        (n(4), n(9), n(1), span), Output).
test(12, Outputs == ["[a,b,c]", "[a,b,c]", "[a]", "[a,c]"]) :-
    example(reachability, M),
    M:(source(a), edge(a, b), edge(b, c), edge(a, d), edge(d, c), cut(a, d), edge(V, c), reachable(A)),
    M:(edge(c, b), reachable(B), cut(a, b), reachable(C), V = a, cut(c, b), reachable(D)),
    maplist(term_string, [A, B, C, D], Outputs).
test(13, [forall(dangling(Rules, Expected)), Links == Expected]) :-
    links(Rules, Text),
    leaves(Text, chr_atomically((maplist(site, [a, b, c, d]), maplist(link, [a, a, b, c, d], [a, b, c, d, d]), shut(c), shut(d))),
           Store),
    only(link, Store, Links).

dangling("link(A, _) \\\\ site(A) <=> true. link(_, B) \\\\ site(B) <=> true.", [link(a, a), link(a, b)]).
dangling("link(A, B) \\\\ site(A) \\\\ site(B) <=> true.", [link(a, a), link(a, b), link(b, c)]).
dangling("link(A, B) \\\\ site(A), site(B) <=> true.", [link(a, b)]).
dangling("link(A, B) \\\\ site(A), site(B) <=> A \\== B | true.", [link(a, a), link(a, b), link(d, d)]).

test(14, Output == "1 2 1 ") :-
    run(":- chr_constraint shelf/1, stock/1, sell/1.
         sell(X), stock(X) <=> true.
         shelf(X) \\\\ stock(X) ==> write(X), write(' '), stock(X).", (shelf(1), shelf(2), sell(1)), Output).
test(15, Best == [cheapest(5)]) :-
    cheapest(Text),
    leaves(Text, (offer(7), offer(3), offer(5), withdraw(3)), Store),
    only(cheapest, Store, Best).
test(16, Output == "first(a)|first(b)") :-
    run(":- chr_constraint w/2. w(N, X) \\\\ w(_, Y) | Y @< X ==> write(first(N)).",
        (w(a, V), w(b, m), write('|'), V = z), Output).
test('17 and the derivation of section 3.3', Output == "new(2)new(1)beaten(2)gone(1)new(2)") :-
    cheapest(Text),
    run(Text, (offer(2), offer(1), withdraw(1)), Output).
test(18, [forall(member(Pragma-Expected, [""-"offer(a)", "pragma passive(plan/2)"-""])), Output == Expected]) :-
    % With the pragma it is Example 19.
    format(string(Text), ":- chr_constraint user/1, plan/2, quit/1. quit(U), plan(U, _) <=> true.
                          user(U) \\\\ plan(U, _) ==> write(offer(U)) ~w.", [Pragma]),
    run(Text, (plan(a, 1), user(a), quit(a)), Output).
test(20, [forall(member(Pragma-Expected, [""-"offer(a)", "pragma atomic"-""])), Output == Expected]) :-
    format(string(Text), ":- chr_constraint user/1, plan/2, raise/1.
                          user(U) \\\\ plan(U, _) ==> write(offer(U)).
                          raise(U), plan(U, N) <=> M is N + 1, plan(U, M) ~w.", [Pragma]),
    run(Text, (plan(a, 1), user(a), raise(a)), Output).
test(21, [forall(member(Pragma-Expected, [""-"stray(f)", "pragma atomic"-""])), Output == Expected]) :-
    format(string(Text), ":- chr_constraint create/2, file/1, owner/2.
                          create(F, U) <=> file(F), owner(F, U) ~w.
                          file(F) \\\\ owner(F, _) ==> write(stray(F)).", [Pragma]),
    run(Text, create(f, u), Output).
test(22, [forall(duplicate(Options, Pragmas, Count)), true(length(Links, Count))]) :-
    % The last row is Example 23.
    format(string(Rules), ":- chr_option(negation_triggers, ~w).
                           link(A, B) ==> site(A), site(B) ~w.  site(A) \\ site(A) # _Id <=> true ~w.
                           link(_, B) \\\\ site(B) <=> true.", [Options|Pragmas]),
    links(Rules, Text),
    leaves(Text, (link(a, b), link(b, c)), Store),
    only(link, Store, Links).

duplicate(rule, ["", ""], 1).
duplicate(matching, ["", ""], 2).
duplicate(rule, ["pragma atomic", ""], 2).
duplicate(rule, ["", "pragma no_remove_trigger(_Id)"], 2).

:- end_tests(report_examples).

:- begin_tests(negation).

test(variable_from_the_positive_guard, Output == "3 1 ") :-
    run(":- chr_constraint n/1, drop/1. drop(X), n(X) <=> true.
         n(X) \\\\ n(Y) ==> Y is X + 1 | write(X), write(' ').",
        (chr_atomically((n(1), n(2), n(3))), drop(2)), Output).
test(with_an_aggregate, Output == "2 3 ") :-
    run(":- chr_constraint n/1, ask/0, mute/1.
         ask, count(n(_), N) \\\\ mute(N) ==> N > 1 | write(N), write(' ').",
        (ask, n(a), n(b), mute(2), n(c), n(d)), Output).
test(history_follows_backtracking, Output == "open|") :-
    run(":- chr_constraint door/0, lock/0, unlock/0, knock/0.
         door, knock # active \\\\ lock ==> write(open).  unlock, lock <=> true.",
        (door, \+ \+ lock, write('|'), knock), Output).
test(shared_history, Output == "first second ") :-
    run(":- chr_constraint a/0, b/0, block/0.
         a # A \\\\ block ==> write('first ') pragma history(h, [A]).
         a # A, b ==> write('second ') pragma history(h, [A]).", (a, b, block, b, b), Output).
test(first_witness_is_enough, Calls == 1) :-
    load_text(":- chr_constraint n/1, ask/0. ask \\\\ n(_) | flag(calls, C, C + 1) <=> true.", M, []),
    M:(n(1), n(2), n(3)),
    flag(calls, _, 0),
    M:ask,
    flag(calls, Calls, Calls).
test(removal_retries_only_what_it_blocked, [forall(member(Negated, ["uses(_, F)", "holds(P), uses(P, F)"])), Calls == 1]) :-
    format(string(Text),
           ":- chr_constraint file/1, uses/2, holds/1, quit/1.
            quit(P), holds(P), uses(P, _) <=> true.
            file(F) \\\\ ~w <=> flag(calls, C, C + 1) | true.", [Negated]),
    load_text(Text, M, []),
    numlist(1, 50, Ns),
    M:(maplist(holds, Ns), maplist(uses, Ns, Ns), maplist(file, Ns)),
    flag(calls, _, 0),
    M:quit(7),
    flag(calls, Calls, Calls),
    \+ find_chr_constraint(file(7)).
test(a_million_removals_deep, Store == []) :-
    leaves(":- chr_constraint chain/1, dir/2, rm/1.
            chain(0) <=> true.  chain(N) <=> M is N - 1, dir(N, M), chain(M).
            dir(_, Parent) # passive \\\\ dir(Parent, _) <=> true.
            rm(D), dir(D, _) <=> true.", (chain(1000000), rm(1)), Store).
test(history_is_freed_with_its_constraints, true(Bytes < 1 << 20)) :-
    load_text(":- chr_constraint hub/0, n/1, block/1, loop/1, drop/1.
               hub, n(X) \\\\ block(X) ==> true.  drop(X), n(X) <=> true.
               loop(0) <=> true.  loop(N) <=> n(N), drop(N), M is N - 1, loop(M).", M, []),
    bytes_after(M:(hub, loop(500000)), Bytes).

:- end_tests(negation).

:- begin_tests(atomic).

program(":- chr_constraint a/1, w/1, total/0.
         a(X) ==> write(a(X)).  w(X) <=> nonvar(X) | write(w(X)).
         total, count(a(_), N) ==> write(N) pragma refire.").

test(order_of_arising, Output == "|a(1)w(x)a(2)") :-
    program(Text),
    run(Text, (w(V), chr_atomically((a(1), V = x, chr_atomically(a(2)), write('|')))), Output).
test(aggregates_see_the_whole, Output == "0a(1)2a(2)") :-
    program(Text),
    run(Text, (total, chr_atomically((a(1), a(2)))), Output).
test(stored_at_once, Output == "a(1)a(1)") :-
    program(Text),
    run(Text, chr_atomically((a(1), find_chr_constraint(C), write(C))), Output).
test(each_solution, Output == "a(1)a(2)") :-
    program(Text),
    run(Text, forall(chr_atomically((member(X, [1, 2]), a(X))), true), Output).
test(exception_closes_the_scope, Output == "a(2)") :-
    program(Text),
    run(Text, (catch(chr_atomically((a(1), throw(ball))), ball, true), a(2)), Output).

:- end_tests(atomic).
