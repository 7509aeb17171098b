% An error at run time names the rule in which it was raised, and is otherwise Prolog's.
:- use_module(support).

%   raises(Text, Goal, Formal): the rule `culprit` is on line 2.

raises("culprit @ a(X) <=> X > 1 | b(X).",                       a(x),          type_error(evaluable, x/0)).
raises("culprit @ a(X) <=> X > 1 | b(X).",                       a(_),          instantiation_error).
raises("culprit @ a(X) <=> Y is 1 / X, b(Y).",                   a(0),          evaluation_error(zero_divisor)).
raises("culprit @ a(X), b(Y) ==> X + Y > 1 | true.",             (b(1), a(x)),  type_error(evaluable, x/0)).
raises("culprit @ a(X) <=> atom_length(X, 1) | b(X).",           a(f(_)),       type_error(_, f(_))).
raises("culprit @ a(X) <=> b(X), atom_length(X, _).",            a(_),          instantiation_error).
raises("culprit @ a(X) <=> b(X), atom_length(X, _), b(X).",      a(_),          instantiation_error).
raises("culprit @ a(X) <=> half(X, Y), b(Y). half(X, Y) :- Y is X / 2.", a(x),  type_error(evaluable, x/0)).
raises("culprit @ a(X) <=> big(X) | b(X). big(X) :- X > 9.",     a(x),          type_error(evaluable, x/0)).
raises("culprit @ a(X) <=> nonesuch(X).",                        a(1),          existence_error(procedure, _)).
raises("culprit @ a(X) <=> nonvar(X) | Y is X + 1, b(Y).",       (a(V), V = x), type_error(evaluable, x/0)).
raises("culprit @ a(_), sum(X, b(X), S) # on_demand ==> S > 1 | true.", (b(x), a(1)), type_error(_, _)).
raises("culprit @ a(_), sum(X, b(X), S) # maintain ==> S > 1 | true.", (a(1), b(x)), type_error(_, _)).
raises("culprit @ a(_), count((b(X), X > 1), N) ==> N > 1 | true.", (b(x), a(1)), type_error(evaluable, x/0)).
raises("culprit @ a(_) \\\\ b(X) | X > 1 ==> true.",             (b(x), a(1)),  type_error(evaluable, x/0)).
raises("culprit @ b(X) <=> X > 1 | true.\nouter @ a(X) <=> once(call(b, X)), b(2).", a(x), type_error(evaluable, x/0)).

ball_of(Text, Goal, Ball) :-
    string_concat(":- chr_constraint a/1, b/1.\n", Text, Program),
    load_text(Program, Module, []),
    catch(( Module:Goal, Ball = none ), Ball, true).

:- begin_tests(rule_errors).

test(named, [forall(( raises(Text, Goal, Formal), member(Option, ["", " :- chr_option(disable, native_goals)."]) )),
             true(subsumes_term(Formal, Found))]) :-
    string_concat(Text, Option, Program),
    ball_of(Program, Goal, error(Found, context(_, Comment))),
    assertion(sub_atom(Comment, _, _, _, 'rule culprit at ')),
    assertion(sub_atom(Comment, _, _, _, ':2')).
test(other_balls_pass, [forall(member(Ball, [stop, error(mine, here), my(error(a, context(b, c)))])), Found == Ball]) :-
    ball_of("a(X) <=> b(X), throw(X).", a(Ball), Found).
test(caught_in_the_body, Output == "unnamed") :-
    run(":- chr_constraint a/1.
         a(X) <=> catch(atom_length(X, _), error(_, context(_, C)), ( var(C) -> write(unnamed) ; write(C) )).", a(_), Output).
test(comment_stays, true(( sub_atom(Comment, _, _, _, 'No such file'), sub_atom(Comment, _, _, _, culprit) ))) :-
    ball_of("culprit @ a(X) <=> open(X, read, _).", a('/no/such/file'), error(_, context(_, Comment))).

:- end_tests(rule_errors).
