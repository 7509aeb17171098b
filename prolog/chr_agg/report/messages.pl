:- module(chr_agg_messages, []).

/** <module> The words of all messages */

:- multifile
    prolog:message//1,
    prolog:error_message//1.

prolog:message(error(syntax_error(Error), file(File, Line, _, _))) -->
    { nonvar(Error), Error = chr_agg(What, Problem) },
    [ url(File:Line), ': ' ],
    subject(What),
    problem(Problem).
prolog:message(chr_agg(no_wakeup_wrapper)) -->
    [ 'chr_agg cannot see the bindings of one unification all at once in this version of SWI-Prolog.', nl,
      'Rules that such a unification wakes may miss those of its bindings that come later.'
    ].

prolog:error_message(instantation_error(_)) -->
    [ 'A CHR guard tried to bind a variable of the head' ].
prolog:error_message(chr_agg_format(File, Found, Wanted)) -->
    [ 'The CHR rules of ~w were compiled by another version of chr_agg (format ~w, not ~w).'-[File, Found, Wanted], nl,
      'Compile that file again.'
    ].

subject(rule(Name)) --> [ 'CHR rule ~p: '-[Name] ].
subject(rule_number(Number)) --> [ 'CHR rule number ~d: '-[Number] ].
subject(declaration) --> [ 'CHR declaration: ' ].

problem(bad_declaration(Spec)) -->
    [ '~p is not a constraint.'-[Spec], nl, 'Write Name/Arity, or modes and types as in name(+int, ?any).' ].
problem(declared_twice(Symbol)) -->
    [ '~q is declared twice.'-[Symbol] ].
problem(built_in(Symbol)) -->
    [ '~q is a built-in predicate, and cannot be a constraint.'-[Symbol] ].
problem(unknown_option(Name)) -->
    [ 'unknown option ~p.'-[Name] ].
problem(bad_option(Name, Value, Values)) -->
    [ '~p is not a value of the option ~q. Its values are ~q.'-[Value, Name, Values] ].
problem(not_a_rule(Term)) -->
    [ '~p is not a rule.'-[Term], nl, 'Write Heads <=> Body, Kept \\ Removed <=> Body, or Heads ==> Body.' ].
problem(not_a_goal(Term)) -->
    [ '~p is not a goal.'-[Term] ].
problem(not_a_head(Term)) -->
    [ '~p cannot be a head.'-[Term] ].
problem(unknown_annotation(Annotation)) -->
    [ 'unknown annotation # ~p.'-[Annotation] ].
problem(misplaced_annotation(Note, Head)) -->
    [ '# ~p does not apply to ~p.'-[Note, Head] ].
problem(identifier_reused(Id)) -->
    [ '~p names a head, and cannot be used for anything else.'-[Id] ].
problem(unknown_pragma(Pragma)) -->
    [ 'unknown pragma ~p.'-[Pragma] ].
problem(unknown_identifier(Id)) -->
    [ 'a pragma refers to ~p, but no constraint in the head is named so.'-[Id], nl, 'Name one as in c(X) # Id.' ].
problem(expansion_error(Error)) -->
    [ 'goal expansion raised an error:', nl ],
    prolog:translate_message(Error).
problem(undeclared(Symbol)) -->
    [ '~q is not a declared constraint.'-[Symbol], nl, 'Declare it with :- chr_constraint ~q.'-[Symbol] ].
problem(wrong_arity(Symbol, Declared)) -->
    [ '~q is not a declared constraint, but ~q is.'-[Symbol, Declared] ].
problem(body_arity(Symbol, Declared)) -->
    [ 'the body calls ~q, which is not defined. The constraint is ~q.'-[Symbol, Declared] ].
problem(no_ordinary_head) -->
    [ 'the head has no ordinary constraint.', nl, 'Add one, such as a constraint that asks for the result.' ].
problem(aggregate_goal(Goal)) -->
    [ 'the goal of an aggregate must be one declared constraint, not ~p.'-[Goal] ].
problem(local_variable(Variable, Aggregate)) -->
    [ '~p is local to ~p, and has no value in the guard or body.'-[Variable, Aggregate], nl,
      'Use it in an ordinary head too, or use the aggregate\'s result.'
    ].
problem(history_of_removing_rule) -->
    [ 'pragma history is only for rules that remove nothing.' ].
problem(history_length(Name)) -->
    [ 'the history ~p has another number of heads in an earlier rule.'-[Name] ].
