:- module(chr_agg_tools_agenda,
          [ first_in_line/1             % -First
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../runtime/programs', [observable_program/2]).
:- use_module(evaluate, [aside/1]).
:- use_module(matches, [applicable_match/3, has_fired/1]).
:- use_module(words, [name_store_variables/2, rule_title/2]).
:- use_module(written, [written_rule/3]).

/** <module> Which rule with a priority is to fire next

The engine keeps no list of matches, so they are searched for here.
*/

%!  first_in_line(-First) is semidet.
%
%   First is first(Priority, match(Program, Position, Identifiers), Title, Constraints), for a match that applies with the
%   least priority, of the earliest such rule.

first_in_line(First) :-
    aside(findall(Match, waiting(Match), Matches)),
    aggregate_all(min(Priority), member(first(Priority, _, _, _), Matches), Least),
    once(( member(First, Matches), arg(1, First, Own), Own =:= Least )).

waiting(first(Priority, match(Program, Position, Ids), Title, Constraints)) :-
    observable_program(Program, _),
    written_rule(Program, Position, Rule),
    get_dict(priority, Rule, Expression),
    rule_title(Rule, Title),
    applicable_match(Rule, ( ground(Expression), \+ has_fired(Rule) ), _),
    catch(Priority is Expression, error(_, _), fail),
    get_dict(constraints, Rule, Heads),
    maplist(arg(1), Heads, Pairs),
    pairs_keys_values(Pairs, Ids, Terms),
    name_store_variables(Terms, Constraints).
