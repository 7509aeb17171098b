% A small solver for finite domains, written in Action Rules. It solves SEND + MORE = MONEY and places queens.
%
%     scripts/run examples/domains.pl [QUEENS]

:- use_module(library(chr_agg/action_rules)).

% An unknown is fd(Value, Domain, Changes). Changes is the channel on which its propagators wait.

unknown(Values, fd(_, Values, _)).

bounds(fd(_, Values, _), Low, High) :-
    Values = [Low|_],
    last(Values, High).

% Keeps the values that pass Test, and tells the propagators if any went.

narrow(Unknown, Test) :-
    Unknown = fd(Value, Before, Changes),
    include(Test, Before, After),
    (   After == Before
    ->  true
    ;   After = [First|Others],
        setarg(2, Unknown, After),
        ( Others == [] -> Value = First ; true ),
        post_event(Changes)
    ).

% X + Offset is not Y. The agent sleeps until one of them is known, and then ends.

differ(fd(X, _, _), _, fd(Y, _, _)), var(X), var(Y), {ins(X), ins(Y)} => true.
differ(fd(X, _, _), Offset, Other), nonvar(X) => narrow(Other, =\=(X + Offset)).
differ(Other, Offset, fd(Y, _, _)) => narrow(Other, =\=(Y - Offset)).

all_different([]).
all_different([X|Xs]) :-
    maplist(differ(X, 0), Xs),
    all_different(Xs).

% The sum of Coefficient*Unknown is 0. Each term has an agent, which narrows all when its unknown changes.

linear(Terms) :-
    maplist(term_of(Terms), Terms).

term_of(Terms, _*fd(X, _, Changes)), var(X), {generated, event(Changes), ins(X)} => balance(Terms).
term_of(Terms, _) => balance(Terms).

balance(Terms) :-
    maplist(fit(Terms), Terms).

fit(Terms, Coefficient*Unknown) :-
    foldl(add_range, Terms, 0-0, AllLow-AllHigh),
    add_range(Coefficient*Unknown, 0-0, Low-High),
    narrow(Unknown, within(Coefficient, High - AllHigh, Low - AllLow)).

add_range(Coefficient*Unknown, Low0-High0, Low-High) :-
    bounds(Unknown, Least, Most),
    Low is Low0 + min(Coefficient * Least, Coefficient * Most),
    High is High0 + max(Coefficient * Least, Coefficient * Most).

within(Coefficient, Low, High, Value) :-
    Coefficient * Value >= Low,
    Coefficient * Value =< High.

label(Unknown, Value) :-
    arg(2, Unknown, Values),
    member(Value, Values),
    narrow(Unknown, ==(Value)).

money(Digits) :-
    Letters = [S, E, N, D, M, O, R, Y],
    numlist(0, 9, All),
    maplist(unknown(All), Letters),
    narrow(S, <(0)),
    narrow(M, <(0)),
    all_different(Letters),
    linear([1000*S, 91*E, -90*N, 1*D, -9000*M, -900*O, 10*R, -1*Y]),
    maplist(label, Letters, Digits).

queens(Count, Columns) :-
    numlist(1, Count, All),
    length(Queens, Count),
    maplist(unknown(All), Queens),
    all_different(Queens),
    off_diagonals(Queens),
    maplist(label, Queens, Columns).

off_diagonals([]).
off_diagonals([Queen|Queens]) :-
    foldl(off_diagonal(Queen), Queens, 1, _),
    off_diagonals(Queens).

off_diagonal(Queen, Other, Distance, Next) :-
    differ(Queen, Distance, Other),
    differ(Other, Distance, Queen),
    Next is Distance + 1.

main :-
    current_prolog_flag(argv, Arguments),
    ( Arguments = [Text|_] -> atom_to_term(Text, Count, _) ; Count = 8 ),
    must_be(positive_integer, Count),
    forall(money([S, E, N, D, M, O, R, Y]), format("~d~d~d~d + ~d~d~d~d = ~d~d~d~d~d~n", [S, E, N, D, M, O, R, E, M, O, N, E, Y])),
    aggregate_all(count, queens(Count, _), Ways),
    format("~d queens can stand in ~D ways.~n", [Count, Ways]).
