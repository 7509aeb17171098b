% Uses each part of the library once, and the same under any flag: no string, and nothing autoloaded.
:- module(tour, [main/0]).
:- set_prolog_flag(var_prefix, false).
:- use_module(library(chr_agg)).
:- use_module(library(lists)).
:- chr_option(debug, on).
:- chr_type colour ---> red ; green.
:- chr_constraint item((?colour), (?int)).
:- chr_constraint report/0, total/1, leq/2, mark/1, gone/1.
:- chr_meta((marked(X) <=> mark(X))).

total @ report, sum(N, item(_, N), Sum), argmax(M, item(Colour, M)) \\ mark(_) <=> doubled(Sum, Twice), total(Colour-Twice).
leq(X, X) <=> true.
leq(X, Y), leq(Y, X) <=> X = Y.
mark(a), item(C, _) # removal ==> gone(C).
marked(b), item(red, _) <=> true.
mark(broken) <=> atom_length(_, _).
mark(slow(X)) <=> X > 1 | true.

doubled(Number, Twice) :-
    sum_list([Number, Number], Twice).

main :-
    set_prolog_flag(chr_provenance, true),
    item(red, 1), item(green, 2), report, mark(a), mark(b), mark(slow(0)),
    leq(A, B), leq(B, A), A == B,
    chr_show_store(tour),
    chr_why(total(_)),
    chr_why_not(total),
    chr_why_not(total(_)),
    catch(item(blue, 1), error(Wrong, _), ( print(Wrong), nl )),
    catch(mark(broken), error(_, context(_, Place)), true),
    sub_atom(Place, 0, 20, _, Start), print(Start), nl,
    with_output_to(atom(_), ( chr_profile(leq(_, _)), chr_listing(code), chr_statistics(_) )),
    once(current_chr_constraint(tour:total(_))).
