% The tracer: beside that of library(chr), with its own ports, and in a terminal.
:- use_module(library(chr_agg)).
:- use_module(support).

program(Library, Text) :-
    format(string(Text),
           ":- use_module(library(~w)).
            :- chr_constraint a/1, b/1, c/1.
            first  @ a(X) \\ b(Y) <=> X < Y | c(X), ( true ; c(9) ).
            second @ c(X) ==> nonvar(X) | b(0).",
           [Library]).

%   Each port with its depth and its first word. library(chr) gives Fail the depth of the caller.

ports(Library, Ports) :-
    program(Library, Text),
    Goal = 'chr_leash(none), chr_trace, \\+ ( b(1), b(2), c(Z), Z = 5, a(1), fail )',
    in_folder(['p.pl'-Text], ['-g', Goal, '-t', halt, 'p.pl'], "", Output),
    split_string(Output, "\n", "", Lines),
    convlist(port, Lines, Ports).

port(Line, Port-Depth-Name) :-
    normalize_space(string(Spaced), Line),
    split_string(Spaced, " ", "", ["CHR:", Level, Port, Word|_]),
    sub_string(Word, 0, 1, _, Name),
    ( Port == "Fail:" -> Depth = any ; Depth = Level ).

:- thread_local line/1, key/1.
:- multifile user:message_hook/3, chr:debug_ask_continue/1.

user:message_hook(chr_agg(port(_, _, _)), trace, Lines) :-
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    assertz(line(Text)).
user:message_hook(chr_agg(command(_)), trace, _).

chr:debug_ask_continue(Command) :-
    retract(key(Command)),
    !.

%   Keys answer the leashed ports.

traced(Rules, Leash, Keys, Goal, Lines) :-
    string_concat(":- chr_constraint a/1, b/1, go/0.\n", Rules, Text),
    forall(member(Key, Keys), assertz(key(Key))),
    chr_leash(Leash),
    call_cleanup(run(Text, Goal, _), chr_notrace),
    assertion(\+ key(_)),
    findall(Line, retract(line(Line)), Lines).

port_names(Lines, Names) :-
    findall(Name, ( member(Line, Lines), port(Line, Port-_-_), atom_concat(Name, :, Port) ), Names).

has_line(Lines, Parts) :-
    member(Line, Lines),
    forall(member(Part, Parts), sub_string(Line, _, _, _, Part)),
    !.

tmux(Arguments, Output) :-
    process_create(path(tmux), ['-f', '/dev/null', '-S', terminal|Arguments], [stdout(pipe(Out))]),
    read_string(Out, _, Output),
    close(Out).

%   The server that this starts would hold a pipe open.

open_terminal(Command) :-
    process_create(path(tmux), ['-f', '/dev/null', '-S', terminal, 'new-session', '-d', '-x', 200, '-y', 100|Command], []).

%   Types the keys, and waits for the text to be on the screen's last lines.

type(Keys-Text) :-
    tmux(['send-keys'|Keys], _),
    (   between(1, 400, _),
        tmux(['capture-pane', '-p', '-J'], Screen),
        normalize_space(string(Spaced), Screen),
        (   sub_string(Spaced, _, _, 0, Text)
        ->  true
        ;   sleep(0.05),
            fail
        )
    ->  true
    ;   tmux(['capture-pane', '-p'], Screen),
        throw(no_such_text(Text, Screen))
    ).

in_terminal(Dialogue) :-
    program(chr_agg, Text),
    current_prolog_flag(executable, Swipl),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    string_concat(Text, " :- chr_constraint spin/0. spin <=> spin.", Whole),
    with_folder(['p.pl'-Whole], _,
                setup_call_cleanup(open_terminal([Swipl, '-q', '-f', none, '-p', Path, 'p.pl']),
                                   maplist(type, [[]-"?-"|Dialogue]),
                                   tmux(['kill-server'], _))).

:- begin_tests(tracer).

test(as_library_chr, Ours == Stock) :-
    ports(chr, Stock),
    assertion(( memberchk("Redo:"-_-_, Stock), memberchk("Wake:"-_-_, Stock) )),
    ports(chr_agg, Ours).
test(names_and_lines, true(has_line(Lines, ["Apply: a(1) # <", "> \\\\ b(Y) | Y>1 ==> Z is 1+1, b(Z).", "rule r at", ":2"]))) :-
    traced("r @ a(X) \\\\ b(Y) | Y > X ==> Z is X + 1, b(Z).", none, [], ( chr_trace, a(1) ), Lines).
test(trigger, true(has_line(Lines, ["Trigger: b(1) # <", "is gone, and retries rule r", "for a(1)"]))) :-
    traced("r @ a(X) \\\\ b(X) <=> true. go, b(_) <=> true.", none, [], ( b(1), a(1), chr_trace, go ), Lines).
test(aggregate_changes, Values == ["is 0\n", "is 2, and was 0\n"]) :-
    traced("go, sum(X, a(X), S) ==> S > 9 | true.", none, [], ( chr_trace, go, a(2), a(0) ), Lines),
    findall(Value, ( member(Line, Lines), has_line([Line], ["Aggregate: sum(X, a(X), S)"]),
                     sub_string(Line, Before, _, _, " is "), Start is Before + 1, sub_string(Line, Start, _, 0, Value) ),
            Values).
test(switched_inside_a_body, Names == ['Insert', 'Call', 'Exit']) :-
    traced("go <=> a(1), chr_trace, a(2), chr_notrace, a(3).", none, [], go, Lines),
    port_names(Lines, Names).
test(atomic_scope, Names == ['Insert', 'Insert', 'Call', 'Exit', 'Call', 'Exit']) :-
    traced("", none, [], ( chr_trace, chr_atomically(( a(1), b(1) )) ), Lines),
    port_names(Lines, Names).
test(skip, Names == ['Insert', 'Call', 'Exit']) :-
    traced("go <=> a(1), b(2).", call, [skip], ( chr_trace, go ), Lines),
    port_names(Lines, Names).
test(fail_at_try, Store == [go]) :-
    traced("go <=> a(1).", [try], [fail], ( chr_trace, go ), _),
    store(Store).
test(bad_port, error(domain_error(chr_port, enter))) :-
    chr_leash([call, enter]).
test(terminal, true) :-
    in_terminal([ ['chr_trace, b(2), a(1).', 'Enter']-"(1) Call: b(2) # <2> ?",
                  [x]-"help CHR: (1) Call: b(2) # <2> ?",
                  ['Space']-"(1) Exit: b(2) # <2> ?",
                  ['Enter']-"> ?",
                  [c]-"% rule first at p.pl:3 ?",
                  [b]-"?-",
                  ['find_chr_constraint(b(N)), !.', 'Enter']-"?-",
                  ['C-d']-"% rule first at p.pl:3 ?",
                  [g]-"% rule first at p.pl:3 ?",
                  [n]-"b(0), c(1)",
                  ['.']-"?-",
                  ['spin.', 'Enter']-"spin.",
                  ['C-c']-"(h for help) ?",
                  [a]-"abort ?-"
                ]).

:- end_tests(tracer).
