% The engine runs a helper as it is defined at the time of the call, and on the terms as they are then.
:- use_module(support).

%   Each story is told by a new process, which has loaded this and the story's own text.

preamble(":- use_module(library(chr_agg)).
          :- chr_constraint ask/1, do/1, keep/1, look/1, around/3.
          ask(X) <=> outer(X).
          do(Goal) <=> call(Goal).
          keep(Closure) \\ look(X) <=> call(Closure, X).
          around(Goal, X, Y) <=> outer(X), call(Goal), outer(Y).
          outer(X) :- inner(X), true.
          show :- show(ask(X), X).
          show(Goal, X) :- catch(( Goal -> print(X) ; write(no) ), error(E, _), ( functor(E, Name, _), write(Name) )), write(' ').
          save(File, Text) :- setup_call_cleanup(open(File, write, S), write(S, Text), close(S)).
          define(Text) :- save('inner.pl', Text), consult(inner).
          in_thread(Goal) :- thread_create(Goal, Thread), thread_join(Thread).
         ").

%   story(Name, Text, Goal, Output)

story(defined_later, "", "show, define('inner(1).'), show", "existence_error 1").
story(asserted_later, "", "show, assertz(inner(1)), show, retract(inner(1)), show", "existence_error 1 no").
story(reloaded, "", "define('inner(1).'), show, define('inner(2).'), show", "1 2").
story(reloaded_with_a_clause_less, "", "define('inner(1). inner(2).'), show, define('inner(2).'), show", "1 2").
story(reloaded_without_it, "", "define('inner(1).'), show, define('other.'), show", "1 existence_error").
story(reloaded_in_another_order, "", "define('inner(1). inner(2).'), show, define('inner(2). inner(1).'), show", "1 2").
story(unloaded, "", "define('inner(1).'), show, unload_file(inner), show", "1 existence_error").
story(made, "",
      "define('inner(1).'), show, save('inner.pl', 'inner(2).'), get_time(Now), Later is Now + 10,
       set_time_file('inner.pl', _, [modified(Later)]), make, show",
      "1 2").
story(from_qlf, "",
      "save('inner.pl', 'inner(2).'), qcompile(inner), rename_file('inner.qlf', kept),
       define('inner(1).'), show, delete_file('inner.pl'), rename_file(kept, 'inner.qlf'), load_files('inner.qlf', []), show", "1 2").
story(from_a_stream, "",
      "forall(member(T, ['inner(1).', 'inner(2).']), ( open_string(T, S), load_files(text, [stream(S)]), show ))", "1 2").
story(reloaded_by_another_thread, "", "define('inner(1).'), show, in_thread(define('inner(2).')), show", "1 2").
story(reloaded_by_a_body, "", "define('inner(1).'), show(around(define('inner(2).'), X, Y), X-Y)", "1-2").
story(reloaded_in_a_helper, "both(X-Y) :- inner(X), define('inner(2).'), inner(Y).",
      "define('inner(1).'), show(do(both(X)), X)", "1-2").
story(reloaded_during_its_search, "",
      "define('inner(1). inner(2).'), forall(ask(X), ( define('inner(3).'), show(true, X), show ))", "1 3 2 3").
story(grows_between_directives, ":- discontiguous inner/1. inner(1). :- show(findall(X, ask(X), L), L). inner(2).
                                 :- show(findall(X, ask(X), L), L).",
      "true", "[1] [1,2]").
story(grows_between_expansions, ":- discontiguous inner/1. term_expansion(now, []) :- show(findall(X, ask(X), L), L).
                                 inner(1). now. inner(2). now.",
      "true", "[1] [1,2]").
story(abolished, "inner(1).", "show, abolish(inner/1), show", "1 existence_error").
story(abolished_by_name, "inner(1).", "show, abolish(inner, 1), show", "1 existence_error").
story(made_dynamic, "inner(1).", "show, dynamic(inner/1), asserta(inner(2)), show", "1 2").
story(made_dynamic_with_options, "inner(1).", "show, dynamic([inner/1], []), asserta(inner(2)), show", "1 2").
story(made_static, ":- dynamic inner/1. inner(1).", "show, asserta(inner(2)), compile_predicates([inner/1]), show", "1 2").
story(dynamic, ":- dynamic inner/1. inner(1).", "show, asserta(inner(2)), show, retractall(inner(_)), show", "1 2 no").
story(multifile, ":- multifile inner/1. inner(1).",
      "show, define(':- multifile inner/1. inner(2).'), show(findall(X, ask(X), L), L)", "1 [1,2]").
story(wrapped, "inner(1).", "show, wrap_predicate(inner(X), w, _, X = 2), show, unwrap_predicate(inner/1, w), show", "1 2 1").
story(wrapped_by_another_thread, "inner(1).", "show, in_thread(wrap_predicate(inner(X), w, _, X = 2)), show", "1 2").
story(library_wrapped, "inner(X) :- last([1], X).", "show, wrap_predicate(lists:last(_, X), w, _, X = 2), show", "1 2").
story(built_in_wrapped, "inner(X) :- msort([1], X).", "show, wrap_predicate(system:msort(_, X), w, _, X = 2), show", "[1] 2").
story(constraint_wrapped, "inner(X) :- do(X = 1).", "show, wrap_predicate(do(G), w, _, arg(1, G, 2)), show", "1 2").
story(tabled, ":- table inner/1. inner(X) :- inner(X). inner(1).", "show", "1").
story(tabled_later, "inner(1). inner(1).",
      "show(findall(X, ask(X), L), L), table(inner/1), show(findall(X, ask(X), M), M)", "[1,1] [1]").
story(declared_det_later, "inner(1). inner(2).", "show, det(inner/1), show", "1 determinism_error").
story(spied_on, "inner(1). user:message_hook(spy(_), _, _).
                 user:prolog_trace_interception(call, Frame, _, continue) :-
                     prolog_frame_attribute(Frame, goal, inner(_)), write('seen ').
                 user:prolog_trace_interception(_, _, _, continue).",
      "show, spy(inner/1), debug, show, notrace, nodebug", "1 seen 1").
story(traced, "inner(1).
               user:prolog_trace_interception(call, Frame, _, continue) :-
                   prolog_frame_attribute(Frame, goal, inner(_)), write('seen ').
               user:prolog_trace_interception(_, _, _, continue).",
      "show, trace, show, notrace, nodebug", "1 seen 1").
story(Name, ":- use_module(library(prolog_stack)).
             framed(X) :- get_prolog_backtrace(30, Stack), with_output_to(string(S), print_prolog_backtrace(current_output, Stack)),
                          ( sub_string(S, _, _, _, 'above(') -> X = listed ; X = missing ).
             above(X) :- between_them(X), true.
             between_them(X) :- framed(X), true.",
      Goal, "listed") :-
    member(Name-Switch, [debug_mode-debug, debug_flag-set_prolog_flag(debug, true)]),
    format(string(Goal), "do(above(_)), ~q, show(do(above(X)), X)", [Switch]).
story(own_member, "inner(X) :- member(X, [1]). member(own, _).", "show", "own").
story(own_append_later, "inner(X) :- append([1], [], X).",
      "define('append(_, _, first).'), show, define('append(_, _, second).'), show", "first second").
story(own_built_in, "inner(X) :- succ(1, X). :- redefine_system_predicate(succ(_, _)). succ(_, own).", "show", "own").
story(own_forall, "inner(X) :- forall(X, _), ignore(X). forall(own, _). ignore(_).", "show", "own").
story(own_maplist, "inner(X) :- maplist([_]>>true, X). maplist(_, own).", "show", "own").
story(own_findall_in_a_module, "inner(X) :- m:own(X).",
      "define(':- module(m, []). own(X) :- between(1, 2, X). between(_, _, own).'), show", "own").
story(no_autoloading, "inner(X) :- sumlist([1], X).", "set_prolog_flag(autoload, false), show", "existence_error").
story(unknown_fails, "inner(X) :- m:own(X).", "set_prolog_flag(m:unknown, fail), show", "no").
story(defined_by_a_hook, "user:exception(undefined_predicate, inner/1, retry) :- assertz(inner(1)).", "show", "1").
story(temporary_module, "own(user).",
      "forall(member(V, [1, 2]), in_temporary_module(t, assertz(t:own(V)), show(do(t:own(X)), X))), show(do(t:own(X)), X)",
      "1 2 user").
story(protected, "inner(1).", "set_prolog_flag(protect_static_code, true), show", "1").
story(protected_later, "inner(1). later(2).", "show, set_prolog_flag(protect_static_code, true), show(do(later(X)), X)", "1 2").
story(iso, "inner(1). later(2).", "show, set_prolog_flag(iso, true), show(do(later(X)), X)", "1 2").

story(setarg, "inner(T) :- T = f(1), bump(T), arg(1, T, 2). bump(T) :- setarg(1, T, 2).", "show", "f(2)").
story(nb_setarg, "inner(N) :- T = n(0), forall(member(_, [a, b]), bump(T)), T = n(N).
                  bump(T) :- arg(1, T, N), M is N + 1, nb_setarg(1, T, M).",
      "show", "2").
story(local_counter, "inner(N) :- T = n(0), ( member(_, [a, b]), arg(1, T, A), B is A + 1, nb_setarg(1, T, B), fail ; arg(1, T, N) ).",
      "show", "2").
story(local_name_for_a_shared_term, "inner(N) :- T = f(n(0)), first(T, n(_)), bump(T), first(T, n(N)). first(f(X), X).
                                     bump(f(X)) :- id(X, Y), Z = n(_), Z = Y, setarg(1, Y, 1). id(X, X).",
      "show", "1").
story(setarg_as_closure, "inner(N) :- T = f(1), maplist(setarg(1, T), [2]), first(T, N). first(f(X), X).", "show", "2").
story(setarg_in_a_rule, ":- chr_constraint bump/1. bump(T) <=> setarg(1, T, 2).
                         inner(N) :- T = f(1), bump(T), first(T, N). first(f(X), X).",
      "show", "2").
story(setarg_loaded_later, "inner(1). first(f(X), X).",
      "show, define('test(A-B) :- T = f(1), keep(first(T)), look(A), setarg(1, T, 2), look(B).'), show(test(X), X)", "1 1-2").
story(changed_tree, "inner(V) :- rb_new(T), nb_rb_insert(T, a, 1), rb_lookup(a, _, T), nb_rb_insert(T, b, 2), rb_lookup(b, V, T).",
      "show", "2").
story(changed_set, "inner(L) :- empty_nb_set(S), add_nb_set(a, S), copy_term(S, _), add_nb_set(b, S), copy_term(S, C), nb_set_to_list(C, L).",
      "show", "[a,b]").
story(changed_table, ":- use_module(library(hashtable)).
                      inner(N) :- ht_new(T), ht_put(T, a, 1), arg(1, T, _), ht_put(T, b, 2), arg(1, T, N).",
      "show", "2").
story(changed_dict, "inner(V) :- dict_create(D, t, [a-1]), findall(D, true, _), b_set_dict(a, D, 2), findall(D, true, [C]), get_dict(a, C, V).",
      "show", "2").
story(changed_record, ":- use_module(library(record)). :- record point(x).
                       inner(X) :- make_point([x(1)], P), point_x(P, _), set_x_of_point(2, P), point_x(P, X).",
      "show", "2").
story(same_term, "inner(X) :- T = f(_), id(T, U), elsewhere(T), ( same_term(T, U) -> X = same ; X = other ). id(X, X).
                  :- dynamic elsewhere/1. elsewhere(_).",
      "show", "same").
story(cut_in_a_continuation, "inner(X) :- member(X, [1, 2]), shift(X), !.",
      "show(findall(X, ( reset(ask(X), _, Rest), call(Rest) ), L), L)", "[1,2]").

told(Text, Goal, Output) :-
    preamble(Preamble),
    with_folder(['rules.pl'-Preamble, 'story.pl'-Text], _,
                swipl(['-g', 'consult([rules, story])', '-g', Goal, '-t', halt], "", Printed, _)),
    normalize_space(string(Output), Printed).

:- begin_tests(helper_changes).

test(story, [forall(story(Name, Text, Goal, Expected)), Name-Output == Name-Expected]) :-
    told(Text, Goal, Output).

:- end_tests(helper_changes).
