:- module(chr_agg_loading,
          [ expand/2                    % +Term, -Expanded
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/2, flatten/2]).
:- use_module('../compiler', [compile_items/5]).
:- use_module(helpers/meanings, [is_users_module/1]).
:- use_module(helpers/mutation, [note_query/1]).
:- use_module(read/collect, [collect_term/1, take_items/2]).
:- use_module(read/lambdas, []).
:- use_module(read/owner, [has_loaded/2]).
:- use_module('../runtime/changes', [note_change/1]).
:- use_module('../runtime/linker', [changes_terms/1]).
:- use_module('../runtime/programs', [forget_destroyed_modules/0, has_had_program/1, note_load/1]).
:- use_module('../runtime/sandbox', [admit_clauses/2]).

/** <module> What happens to the terms of a file while it is loaded */

%!  expand(+Term, -Expanded:list) is semidet.
%
%   Fails if Term is none of this library's business.

expand(begin_of_file, _) :-
    !,
    % An earlier load may have been aborted halfway.
    prolog_load_context(source, File),
    take_items(File, _),
    fail.
expand(end_of_file, Clauses) :-
    !,
    prolog_load_context(source, File),
    prolog_load_context(file, File),
    check_line_ends(File),
    % The new text may have no rules, or faulty ones.
    (   has_had_program(File)
    ->  note_load(File)
    ;   true
    ),
    take_items(File, Items),
    Items \== [],
    prolog_load_context(module, Module),
    (   module_property(Module, class(temporary))
    ->  forget_destroyed_modules
    ;   true
    ),
    compile_items(Items, Module, File, Compiled0, Others),
    admit_clauses(Compiled0, Compiled),
    % The first call needs to know, and then has only the new predicates to look at.
    ignore(changes_terms(_)),
    (   system:term_expansion(end_of_file, Expanded)
    ->  flatten([Expanded], End)
    ;   End = [end_of_file]
    ),
    append([Others, Compiled, End], Clauses).
expand(Term, []) :-
    (   ( Term = (:- Goal) ; Term = (?- Goal) ),
        prolog_load_context(module, Module),
        is_users_module(Module)
    ->  watch_query(Goal)
    ;   true
    ),
    collect_term(Term).

%   Prolog takes a file with only carriage returns for one line, so its first comment never ends.
%   The file is not opened again: closing it would make Prolog forget where it is, and abort.

check_line_ends(File) :-
    (   prolog_load_context(stream, Stream),
        line_count(Stream, 1),
        has_loaded(File, chr_agg),
        stream_property(Stream, reposition(true)),
        seek(Stream, 0, bof, _),
        read_string(Stream, _, Text),
        sub_string(Text, Comment, _, _, "%"),
        sub_string(Text, Return, _, _, "\r"),
        Return > Comment
    ->  print_message(warning, chr_agg(carriage_returns(File)))
    ;   true
    ).

watch_query(Goal) :-
    (   \+ subsumes_term(use_module(_, _), Goal),
        note_query(Goal)
    ->  note_change(_)
    ;   true
    ).

:- multifile user:expand_query/4.
:- dynamic user:expand_query/4.

user:expand_query(Goal, _, _, _) :-
    watch_query(Goal),
    fail.
