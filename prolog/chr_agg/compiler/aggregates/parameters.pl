:- module(chr_agg_parameters,
          [ check_parameter/4,          % +Origin, +Term, +Kind, +Shared
            has_parameter_bound/1,      % +Kind
            parameter_conditions/4      % +Kind, +Owner, -Conditions, -Parameters
          ]).
:- set_module(base(system)).
:- use_module('../../terms').
:- use_module('../report/problems').

/** <module> The K of `top` and `bottom`, and the Q of `quantile`

A number is checked when the rule is read. A shared variable is checked at each reading, and the aggregate is
undefined while that is unbound.
*/

%!  check_parameter(+Origin, +Term, +Kind, +Shared:list) is semidet.

check_parameter(Origin, Term, Kind, Shared) :-
    (   parameter(Kind, Sort, Given)
    ->  demand(( has_variable(Shared, Given) ; is_right(Sort, Given) ), Origin, bad_parameter(Sort, Given, Term))
    ;   true
    ).

parameter(top(K), count, K).
parameter(bottom(K), count, K).
parameter(quantile(Q), share, Q).

is_right(count, K) :-
    integer(K),
    K >= 0.
is_right(share, Q) :-
    number(Q),
    Q >= 0,
    Q =< 1.

%!  parameter_conditions(+Kind, +Owner, -Conditions:list, -Parameters:list) is det.
%
%   After Conditions, Parameters are as the engine takes them: see cpp/runtime/aggregates/accumulator.hpp.

parameter_conditions(Kind, Owner, Conditions, Parameters) :-
    (   parameter(Kind, Sort, Given)
    ->  conditions(Sort, Given, Owner, Conditions, Parameter),
        Parameters = [Parameter]
    ;   Conditions-Parameters = []-[]
    ).

conditions(count, K, Owner, Conditions, K) :-
    (   integer(K)
    ->  Conditions = []
    ;   Check = chr_agg_parameters:has_parameter_bound(top(K)),
        Conditions = [if([type(integer, K), compare(>=, K, 0)], [], [soft(Check, Owner)])]
    ).
conditions(share, Q, Owner, Conditions, Share) :-
    (   number(Q)
    ->  Conditions = [],
        Share is rationalize(Q)
    ;   Conditions = [soft((chr_agg_parameters:has_parameter_bound(quantile(Q)), Share is rationalize(Q)), Owner)]
    ).

%!  has_parameter_bound(+Kind) is semidet.
%
%   Fails if Kind has a parameter that is unbound.
%
%   @error type_error or domain_error if it is wrong.

has_parameter_bound(Kind) :-
    (   parameter(Kind, Sort, Given)
    ->  nonvar(Given),
        must_be_right(Sort, Given)
    ;   true
    ).

must_be_right(Sort, Given) :-
    wanted(Sort, Type, Domain, Comment),
    (   is_right(Sort, Given)
    ->  true
    ;   call(Type, Given)
    ->  throw(error(domain_error(Domain, Given), context(_, Comment)))
    ;   throw(error(type_error(Type, Given), context(_, Comment)))
    ).

wanted(count, integer, not_less_than_zero, 'the K of top/4 or bottom/4').
wanted(share, number, between(0, 1), 'the Q of quantile/4').
