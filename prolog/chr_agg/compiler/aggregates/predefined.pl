:- module(chr_agg_predefined,
          [ aggregate_form/6,           % +Symbols, @Term, -Kind, -Element, -Goal, -Result
            aggregate_symbol/1,         % -Symbol
            aggregate_pattern/2,        % +Name, -Pattern
            is_of_order/1,              % @Term
            element_scale/4,            % +Kind, @Written, -Scale, -Element
            is_selection/1,             % +Kind
            is_arithmetic/1             % +Kind
          ]).
:- set_module(base(system)).
:- use_module('../read/declarations', [declared/3]).

/** <module> Table 1 of "Aggregates in CHR", aggregate/7, and the aggregates of order */

%!  aggregate_form(+Symbols:list, @Term, -Kind, -Element, -Goal, -Result) is semidet.
%
%   Term is an aggregate. A declared constraint of the same name is none.

aggregate_form(Symbols, Term, Kind, Element, Goal, Result) :-
    compound(Term),
    \+ declared(Symbols, Term, _),
    compound_name_arguments(Term, Written, Arguments),
    (   synonym(Written, Name)
    ->  true
    ;   Name = Written
    ),
    compound_name_arguments(Standard, Name, Arguments),
    form(Standard, Kind, Element, Goal, Result),
    \+ is_likely_constraint(Symbols, Term, Goal).

%   Whoever writes set(Key, Value, Time) has forgotten to declare it.

is_likely_constraint(Symbols, Term, Goal) :-
    is_of_order(Term),
    \+ callable(Goal),
    \+ ( arg(_, Term, Argument), declared(Symbols, Argument, _) ).

%!  aggregate_symbol(-Symbol) is nondet.
%
%   Name/Arity of an aggregate, under its main name.

aggregate_symbol(Name/Arity) :-
    form(Term, _, _, _, _),
    functor(Term, Name, Arity).

%!  aggregate_pattern(+Name:atom, -Pattern:compound) is semidet.
%
%   Pattern shows how the aggregate is written, such as sum('Element', 'Goal', 'Result').

aggregate_pattern(Written, Pattern) :-
    ( synonym(Written, Name) -> true ; Name = Written ),
    form(Form, Kind, Element, Goal, Result),
    Form =.. [Name|Arguments],
    !,
    Pattern =.. [Written|Arguments],
    ignore(Kind = user('Init', 'Inc', 'Dec', 'Final')),
    ignore(memberchk(Kind, [top('K'), bottom('K'), quantile('Q')])),
    ignore(Element = 'Element'),
    ignore(Result = 'Result'),
    ( Goal = 'Goal' -> true ; Goal = ('Goal', '$no'('Condition')) ).

synonym(nb, count).
synonym(findall, collect).
synonym(\+, no).
synonym(none, no).
synonym('$no', no).
synonym(implies, forall).
synonym(minimum, min).
synonym(maximum, max).
synonym(findmin, argmin).
synonym(findmax, argmax).
synonym(rmin, takemin).
synonym(rmax, takemax).
synonym(product, prod).
synonym(average, avg).
synonym(variance, var).

form(count(G, N), count, 0, G, N).
form(exists(G), exists, 0, G, true).
form(no(G), count, 0, G, 0).
form(forall(G, C), count, 0, (G, '$no'(C)), 0).
form(collect(X, G, L), collect, X, G, L).
form(sum(X, G, R), sum, X, G, R).
form(prod(X, G, R), prod, X, G, R).
form(avg(X, G, R), avg, X, G, R).
form(var(X, G, R), var, X, G, R).
form(stddev(X, G, R), stddev, X, G, R).
form(min(X, G, R), min, X, G, R).
form(max(X, G, R), max, X, G, R).
form(argmin(X, G), argmin, X, G, _).
form(argmax(X, G), argmax, X, G, _).
form(takemin(X, G), take(argmin), X, G, _).
form(takemax(X, G), take(argmax), X, G, _).
form(aggregate(Init, Inc, Dec, Final, X, G, R), user(Init, Inc, Dec, Final), X, G, R).
form(Term, Kind, X, G, R) :-
    form_of_order(Term, Kind, X, G, R).

form_of_order(count_distinct(X, G, N), count_distinct, X, G, N).
form_of_order(set(X, G, L), set, X, G, L).
form_of_order(top(K, X, G, L), top(K), X, G, L).
form_of_order(bottom(K, X, G, L), bottom(K), X, G, L).
form_of_order(median(X, G, M), median, X, G, M).
form_of_order(quantile(Q, X, G, V), quantile(Q), X, G, V).

%!  is_of_order(@Term) is semidet.
%
%   Term has the name and arity of an aggregate that gives way, inside a goal, to a predicate of that name.

is_of_order(Term) :-
    compound(Term),
    \+ \+ ( compound_name_arity(Term, Name, Arity), functor(General, Name, Arity), form_of_order(General, _, _, _, _) ).

%!  element_scale(+Kind, @Written, -Scale, -Element) is det.
%
%   Scale is `numeric` if Element is evaluated, `standard` if it goes by the standard order of terms, and
%   otherwise `none`. In max(term(Date), ...), the Element is Date.

element_scale(Kind, Written, Scale, Element) :-
    (   memberchk(Kind, [min, max, argmin, argmax, top(_), bottom(_), quantile(_)]),
        subsumes_term(term(_), Written)
    ->  Scale-Written = standard-term(Element)
    ;   Element = Written,
        (   is_arithmetic(Kind)
        ->  Scale = numeric
        ;   memberchk(Kind, [set, count_distinct])
        ->  Scale = standard
        ;   Scale = none
        )
    ).

%!  is_selection(+Kind) is semidet.
%
%   Its result is one of its matches.

is_selection(argmin).
is_selection(argmax).

%!  is_arithmetic(+Kind) is semidet.
%
%   Its elements are evaluated, unless they are written term(X).

is_arithmetic(Kind) :-
    memberchk(Kind, [sum, prod, avg, var, stddev, min, max, argmin, argmax, top(_), bottom(_), median, quantile(_)]).
