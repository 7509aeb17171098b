% chr_profile and chr_dot.
:- encoding(utf8).
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint item/2, pair/1, total/1, loop/1, text/1, seen/1, lonely/1.

pairs  @ pair(X), item(K, _) ==> K * K > X | format(atom(_), "~w", [K]).
keyed  @ pair(X), item(X, _) ==> true.
total  @ total(R), sum(V, item(_, V), S) # maintain, count(item(_, _), N) # on_demand <=> R = S-N.
stop   @ loop(0) <=> true.
loop   @ loop(N) <=> M is N - 1, loop(M).
'say "hi" \\ <b>&amp;' @ text(T) \\ seen(T) ==> once(lonely(T)).

%   The cells of the rows that start with this word.

row(Output, Word, Cells) :-
    split_string(Output, "\n", "", Lines),
    member(Line, Lines),
    sub_string(Line, 0, _, _, Word),
    atomic_list_concat(Parts, '  ', Line),
    convlist([Part, Cell]>>( normalize_space(atom(Cell), Part), Cell \== '' ), Parts, Cells).

profiled(Goal, Output) :-
    with_output_to(string(Output), chr_profile(Goal)).

items :-
    item(1, 10), item(2, 20), item(3, 30).

%   The texts of the picture, as Graphviz has read them.

rendered(Picture, Texts) :-
    with_folder([], _,
                ( chr_dot(Picture, 'picture.dot'),
                  process_create(path(dot), ['-Tsvg', 'picture.dot'], [stdout(pipe(Out))]),
                  set_stream(Out, encoding(utf8)),
                  read_string(Out, _, Svg),
                  close(Out)
                )),
    split_string(Svg, "\n", "", Lines),
    findall(Text, ( member(Line, Lines), split_string(Line, "<>", "", ["", _, Text, "/text", ""]) ), Texts).

:- begin_tests(profile).

test(counts, [Pairs, Keyed] == [['1', '2', '3', '2'], ['1', '1', '1', '0']]) :-
    items,
    profiled(pair(1), Output),
    once(row(Output, "pairs", [_|PairsCells])),
    once(row(Output, "keyed", [_|KeyedCells])),
    maplist([Cells, Counts]>>once(append(Counts, [_], Cells)), [PairsCells, KeyedCells], [Pairs, Keyed]).
test(points_out_scans, Rows = [['item(K, _)', _, '1', '3']]) :-
    items,
    profiled(pair(1), Output),
    findall(Cells, row(Output, "item(", Cells), Rows).
test(strategies, [Sum, Count] == [[maintained, '2', '2'], ['on demand', '2', '0']]) :-
    items,
    profiled(( total(_), total(60-3) ), Output),
    once(row(Output, "sum(", [_, _|Sum])),
    once(row(Output, "count(", [_, _|Count])).
test(counts_what_is_undone, Firings == '4') :-
    items,
    with_output_to(string(Output), \+ chr_profile(( between(1, 2, _), pair(1), fail ))),
    once(row(Output, "pairs", [_, _, Firings|_])).
test(after_an_exception, Firings == '5') :-
    with_output_to(string(Output), catch(chr_profile(( loop(5), throw(ball) )), ball, true)),
    once(row(Output, "loop", [_, _, Firings|_])).
test(each_call_starts_at_zero, Firings == '2') :-
    profiled(loop(5), _),
    loop(7),
    profiled(loop(2), Output),
    once(row(Output, "loop", [_, _, Firings|_])).
test(last_calls_stay, true(Bytes < 4 << 20)) :-
    bytes_after(profiled(loop(1000000), _), Bytes).
test(nothing_ran, Output == "No rule was tried.\n") :-
    profiled(true, Output).

:- end_tests(profile).

:- begin_tests(pictures).

test(program, Missing == []) :-
    rendered(program(user), Texts),
    subtract(["item/2", "sum", "count", "keyed at test_profile.pl:9"], Texts, Missing).
test(edges, Counts == [1, 2, 3]) :-
    with_output_to(string(Dot), ( current_output(Out), chr_dot(program, Out) )),
    maplist({Dot}/[Style, Count]>>aggregate_all(count, sub_string(Dot, _, _, _, Style), Count),
            ["arrowhead=tee", "style=dashed", "penwidth"], Counts).
test(escaped, Missing == []) :-
    setup_call_cleanup(set_prolog_flag(chr_provenance, true), text("a\"]; x -> y\n\\N é 合"), set_prolog_flag(chr_provenance, false)),
    rendered(why(lonely(_)), Texts),
    subtract([ "text(&quot;a\\&quot;]; x &#45;&gt; y\\n\\\\N é 合&quot;)",
               "&#39;say &quot;hi&quot; \\\\ &lt;b&gt;&amp;amp;&#39; at test_profile.pl:13"
             ],
             Texts, Missing).
test(one_box_for_a_firing, Boxes == 1) :-
    load_text(":- chr_constraint go/0, a/0, b/0, done/0. both @ go <=> a, b. a, b <=> done.", Module, []),
    setup_call_cleanup(set_prolog_flag(chr_provenance, true), Module:go, set_prolog_flag(chr_provenance, false)),
    rendered(why(done), Texts),
    aggregate_all(count, ( member(Text, Texts), sub_string(Text, 0, _, _, "both") ), Boxes).
test(unknown, error(domain_error(chr_picture, store))) :-
    chr_dot(store, user_output).

:- end_tests(pictures).
