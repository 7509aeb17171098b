:- use_module(library(chr_agg)).
% A backtrace names the rule whose guard or body is running, also with the flag `optimise`.
:- use_module(library(prolog_stack)).
:- set_prolog_flag(optimise, true).
:- chr_constraint parcel/1, ship/1.

weigh @ parcel(Weight) <=> show_rule | show_rule, ship(Weight).
ship(_) <=> show_rule, parcel_left.

parcel_left.

% So that Prolog runs it.
:- dynamic show_rule/0.

show_rule :-
    get_prolog_backtrace(20, Frames),
    once(( member(Frame, Frames),
           prolog_stack_frame_property(Frame, predicate(Predicate)),
           strip_module(Predicate, _, Name/_),
           sub_atom(Name, 0, _, _, 'rule ')
         )),
    atomic_list_concat([Goal|_], ', part', Name),
    writeln(Goal).

main :- parcel(3).
