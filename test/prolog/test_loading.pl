% All the ways in which a program gets into a process, and out of it again.
:- encoding(utf8).
:- use_module(support).
:- use_module(library(chr_agg)).

coins(":- use_module(library(chr_agg)).
       :- chr_constraint coin/1, wait/1.
       coin(A), coin(B) <=> plus(A, B, S), coin(S).
       wait(X) <=> nonvar(X) | coin(X).
       main :- coin(1), wait(X), X = 2, chr_show_store(user).
      ").

main_prints(Files, Output) :-
    Files = [First|_],
    once(( First = Name-_-_ ; First = Name-_ )),
    in_folder(Files, ['-g', main, '-t', halt, Name], "", Output).

saved(Text, [encoding(utf8), bom(true)], Text).
saved(Text, [encoding(utf16le), bom(true)], Text).
saved(Text, [encoding(utf16be), bom(true)], Text).
saved(Text, [encoding(utf8), bom(true), newline(dos)], Text).
saved(Text, [encoding(iso_latin_1)], Declared) :-
    string_concat(":- encoding(iso_latin_1).\n", Text, Declared).

reload(Module, Text) :-
    format(string(Source), ":- use_module(library(chr_agg)). ~w", [Text]),
    setup_call_cleanup(open_string(Source, Stream), load_files(Module:Module, [stream(Stream)]), close(Stream)).

:- begin_tests(sources).

test(chr_extension, Output == "coin(3)\n") :-
    coins(Text),
    main_prints(['main.pl'-":- ['coins.chr'].", 'coins.chr'-Text], Output).
test(include_and_if, Output == "yes") :-
    main_prints(['main.pl'-":- use_module(library(chr_agg)). :- include(part). :- chr_constraint go/0. main :- go.",
                 'part.pl'-":- if(fail).\ngo <=> write(no).\n:- else.\ngo <=> write(yes).\n:- endif.\n"],
                Output).
test(term_expansion, Output == "12") :-
    run("term_expansion(say(C, N), [(:- chr_constraint C/0), (C <=> write(N))]). say(a, 1). say(b, 2).", ( a, b ), Output).
test(dropped_expansion, Output == "1") :-
    run("term_expansion(say(N), []) :- expand_term((a <=> write(N)), _). :- chr_constraint a/0. say(1).", a, Output).
test(dicts, Output == "3") :-
    run(":- chr_constraint a/1. a(D) <=> D.x > 1 | write(D.put(y, 3).y).", ( a(_{x:1}), a(_{x:2}) ), Output).
test(another_hook_sees_the_end, Output == "added") :-
    main_prints(['main.pl'-":- use_module(library(chr_agg)). :- chr_constraint a/0.
                            system:term_expansion(end_of_file, [(main :- a, write(added)), end_of_file]) :-
                                prolog_load_context(module, user)."],
                Output).
test(encodings, [forall(saved(":- use_module(library(chr_agg)).\n:- chr_constraint café/1.\n% é\ncafé('ü') <=> write(ok).
                               main :- atom_codes(A, [0xfc]), café(A).\n", Options, Text)),
                 Output == "ok"]) :-
    main_prints(['main.pl'-Text-Options], Output).
test(any_script, Store == [число(1), 合計("三", 3)]) :-
    run(":- chr_constraint число/1, 合計/2, πάμε/0. κανόνας @ πάμε, sum(Х, число(Х), С) <=> Т is С * 3, 合計(\"三\", Т).",
        ( число(1), πάμε, with_output_to(string(_), chr_listing(code)) ), _),
    store(Store).
test(near_miss_in_any_script, true(sub_string(Text, _, _, _, "Did you mean число/1?"))) :-
    load_text(":- chr_constraint число/1. чилсо(_) <=> true.", _, [message(error, 1, Text)]).
test(rdf_operator, Output == "named infix literal ") :-
    run(":- op(110, xfx, @). :- op(700, xfx, leq). :- chr_constraint a/1, b/0, leq/2.
         one @ a(1), b \\ a(2) # I <=> write('named ') pragma passive(I).
         two @ X leq X <=> write('infix ').
         \"x\"@en leq _ <=> write('literal ').",
        ( b, a(2), a(1), leq(1, 1), leq(@("x", en), 1) ), Output).

:- end_tests(sources).

:- begin_tests(compiled).

test(qlf, Output == "coin(3)\n") :-
    coins(Text),
    with_folder(['p.pl'-Text], _,
                ( swipl(['-g', 'qcompile(p)', '-t', halt], "", "", exit(0)),
                  delete_file('p.pl'),
                  swipl(['-g', 'load_files(\'p.qlf\', []), main', '-t', halt], "", Output, exit(0))
                )).
test(saved_state, Output == "coin(3)\n") :-
    coins(Text),
    with_folder(['p.pl'-Text], _,
                ( swipl(['-g', 'coin(10), qsave_program(state, [goal(main), toplevel(halt)])', '-t', halt, 'p.pl'], "", _, exit(0)),
                  current_prolog_flag(executable, Swipl),
                  process_create(Swipl, ['-x', state], [stdout(pipe(Out))]),
                  read_string(Out, _, Output),
                  close(Out)
                )).

:- end_tests(compiled).

:- begin_tests(reloading).

test(make, Output == "old new ") :-
    Old = ":- use_module(library(chr_agg)). :- chr_constraint go/0. go <=> write('old ').",
    New = ":- use_module(library(chr_agg)). :- chr_constraint go/0. go <=> write('new ').",
    Goal = 'go, rename_file(\'new.pl\', \'p.pl\'), get_time(T), U is T + 9, set_time_file(\'p.pl\', _, [modified(U)]), make, go',
    in_folder(['p.pl'-Old, 'new.pl'-New], ['-g', Goal, '-t', halt, 'p.pl'], "", Output).
test(empties_the_store, [forall(member(Again, [":- chr_constraint a/1. a(1) <=> fail.", ":- chr_constraint a/1.", "b."])),
                         Store == []]) :-
    reload(emptied, ":- chr_constraint a/1. a(1) <=> fail."),
    Module = emptied,
    Module:a(X),
    reload(emptied, Again),
    X = 1,
    store(Store).
test(backtracking_over_a_reload, Store == [b(1)]) :-
    run(":- chr_constraint b/1. b(2) <=> fail.", b(X), _),
    Module = backtracked,
    reload(Module, ":- chr_constraint a/1. a(1) <=> fail."),
    Module:a(X),
    (   Module:a(X), reload(Module, ":- chr_constraint a/1."), Module:a(X), fail
    ;   collecting_eagerly(X = 1)
    ),
    store(Store).
test(while_its_body_runs, error(permission_error(resume, chr_rule_body, unloaded))) :-
    Module = running,
    reload(Module, ":- chr_constraint a/1, b/0. a(Goal) <=> true | Goal, b."),
    Module:a(user:reload(Module, ":- chr_constraint a/1, b/0.")).
test(frees_the_old_code, Growth == 0) :-
    Module = freed,
    findall(Programs,
            ( between(1, 30, N),
              format(string(Text), ":- chr_constraint a/1. a(~d) <=> fail.", [N]),
              reload(Module, Text),
              Module:a(_),
              chr_statistics(Statistics),
              get_dict(programs, Statistics, Programs)
            ),
            [First|Others]),
    last(Others, Last),
    Growth is Last - First.

:- end_tests(reloading).
