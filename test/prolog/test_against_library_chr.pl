% Seeded random programs do on chr_agg what they do on library(chr), firing by firing.
%
% Far more seeds can be run with test/random/run_cases.pl. About one in 500 then differs, where SWI-Prolog 9.0.4
% compiles the body `( ..., X ... ; ... ), c(X, X)` for library(chr) with two variables in the last call.
:- use_module(support).

lines(Library, Family, Settings, Lines) :-
    lines(Library, Family, Settings, Lines, _).

%   Share is that of the programs in which the engine has run at least 4 of 5 Prolog goals of rules.

lines(Library, Family, Settings, Lines, Share) :-
    project_file('test/random/run_cases.pl', Script),
    seeds(120, Last),
    swipl([Script, Library, Family, 1, Last|Settings], "", Output, Status),
    assertion(Status == exit(0)),
    split_string(Output, "\n", "", All),
    % library(chr) has things to say about silly programs.
    include([Line]>>( string_code(1, Line, Code), code_type(Code, digit) ), All, Lines),
    length(Lines, Count),
    assertion(Count =:= 6 * Last),
    aggregate_all(count, ( member(Text, All), is_mostly_in_engine(Text) ), InEngine),
    Share is InEngine / Last.

is_mostly_in_engine(Line) :-
    string_concat("counts(", _, Line),
    term_string(counts(Runs, Crossings), Line),
    Runs > 4 * Crossings.

:- table expected/2.

expected(Family, Lines) :-
    lines(chr, Family, [], Lines).

setting(Family, Settings) :-
    member(Family, [ground, open, aliasing]),
    member(Settings, [ [machine_code], [translated], [attributed, translated],
                       [late_storage, indexes, history_by_age, passive_heads, early_guards, dispatch, update_in_place],
                       [native_goals, dense_keys, attributed_data, direct_rules, translated], [attributed, conversion_removal]
                     ]).
setting(wide_ground, Settings) :-
    member(Settings, [[translated], [attributed], [scouts]]).

:- begin_tests(against_library_chr).

test(same_firings, [forall(setting(Family, Settings)), Differences == []]) :-
    expected(Family, Expected),
    lines(chr_agg, Family, Settings, Lines),
    subtract(Lines, Expected, Differences).

% After aliasing, library(chr) has its own order of partners. So the plain loops stand in for it.
test(scouts_change_no_firing, [forall(member(Settings, [[], [attributed, translated]])), Differences == []]) :-
    lines(chr_agg, wide_open, [scouts], Expected),
    lines(chr_agg, wide_open, Settings, Lines),
    subtract(Lines, Expected, Differences).

test(same_helpers, [forall(member(Family-Reference, [helpers-chr, helpers_beyond-chr_agg])), Differences == []]) :-
    ( Reference == chr -> Settings = [] ; Settings = [native_helpers] ),
    lines(Reference, Family, Settings, Expected),
    lines(chr_agg, Family, [machine_code], Interpreted, Share),
    assertion(Share > 0.6),
    lines(chr_agg, Family, [translated], Translated),
    append(Interpreted, Translated, Lines),
    subtract(Lines, Expected, Differences).

:- end_tests(against_library_chr).
