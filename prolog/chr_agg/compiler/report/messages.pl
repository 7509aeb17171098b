:- module(chr_agg_messages, []).
:- set_module(base(system)).
:- autoload(library(apply), [maplist/3]).
:- autoload(level_messages, [level_problem//1]).

/** <module> The words of all messages */

:- multifile
    prolog:message//1,
    prolog:error_message//1.

prolog:message(error(syntax_error(Error), file(File, Line, _, _))) -->
    { nonvar(Error), Error = chr_agg(What, Problem) },
    [ url(File:Line), ': ' ],
    subject(What),
    problem(Problem).
prolog:message(chr_agg(no_such_constraint(Constraint))) -->
    [ 'No constraint in the store matches ~p, and none that was recorded.'-[Constraint] ].
prolog:message(chr_agg(carriage_returns(File))) -->
    [ 'The lines of ~w end in a carriage return alone, so all after its first % is one comment.'-[File], nl,
      'Convert it to Unix or Windows line ends.'
    ].
prolog:message(chr_agg(no_wakeup_wrapper)) -->
    [ 'chr_agg cannot see the bindings of one unification all at once in this version of SWI-Prolog.', nl,
      'Rules that such a unification wakes may miss those of its bindings that come later.'
    ].

prolog:error_message(instantation_error(_)) -->
    [ 'A CHR guard tried to bind a variable of the head' ].
prolog:error_message(chr_agg_pass_failed(Pass)) -->
    [ 'The pass ~w of chr_agg failed on this program. That is a fault in chr_agg.'-[Pass] ].
prolog:error_message(chr_agg_damaged(File)) -->
    [ 'The compiled CHR rules of ~w are damaged. Compile that file again.'-[File] ].
prolog:error_message(chr_agg_format(File, Found, Wanted)) -->
    [ 'The CHR rules of ~w were compiled by another version of chr_agg (format ~w, not ~w).'-[File, Found, Wanted], nl,
      'Compile that file again.'
    ].

subject(rule(Name)) --> [ 'CHR rule ~p: '-[Name] ].
subject(rule_number(Number)) --> [ 'CHR rule number ~d: '-[Number] ].
subject(meta_rule) --> [ 'CHR meta rule: ' ].
subject(action_rule) --> [ 'Action rule: ' ].
subject(declaration) --> [ 'CHR declaration: ' ].
subject(clause) --> [ 'Prolog clause: ' ].

problem(meant(Problem, Meant)) -->
    problem(Problem),
    [ nl, 'Did you mean ~q?'-[Meant] ].
problem(old_form((:- Directive))) -->
    { compound_name_arguments(Directive, Name, Arguments) },
    (   { Arguments = [Specs] }
    ->  [ 'this form is deprecated. Write :- ~w ~p.'-[Name, Specs] ]
    ;   [ 'this form is deprecated. Write :- ~p.'-[Directive] ]
    ).
problem(ignored(Term)) -->
    [ '~p is deprecated, and has no effect.'-[Term] ].
problem(second_preprocessor) -->
    [ 'a file can have only one chr_preprocessor.' ].
problem(preprocessor_failed(Closure)) -->
    [ 'the preprocessor ~p failed, or gave no list.'-[Closure] ].
problem(preprocessor_error(Error)) -->
    [ 'the preprocessor raised an error:', nl ],
    prolog:translate_message(Error).
problem(bad_type(Definition)) -->
    [ '~p does not define a type.'-[Definition], nl, 'Write :- chr_type Type ---> A ; B, or :- chr_type Alias == Type.' ].
problem(empty_type(Type)) -->
    [ 'the type ~p has no constructors.'-[Type] ].
problem(type_defined_twice(Symbol)) -->
    [ 'the type ~q is defined twice.'-[Symbol] ].
problem(cyclic_alias(Type)) -->
    [ 'the alias ~p leads back to itself.'-[Type] ].
problem(open_type(Type)) -->
    [ 'the type ~p of an argument has a variable in it.'-[Type] ].
problem(undefined_type(Type)) -->
    [ 'the type ~p is not defined.'-[Type], nl, 'Define it with :- chr_type, or use any.' ].
problem(wrong_type(Term, Type, Constraint)) -->
    [ '~p, in ~p, is not of the type ~p.'-[Term, Constraint, Type] ].
problem(type_clash(Variable, First-Here, Second-There)) -->
    [ '~p has the type ~p in ~p, but ~p in ~p.'-[Variable, First, Here, Second, There] ].
problem(loose_at) -->
    [ 'the operator @ has split this term in two, as it does after the name of a rule.', nl,
      'For an RDF literal, write (Text@Language) in parentheses, or load the RDF library after chr_agg.'
    ].
problem(no_agents_for(Feature)) -->
    [ '~w cannot be compiled with chr_option(backend, action_rules).'-[Feature], nl, 'Leave out that option.' ].
problem(redefines(Symbol)) -->
    [ '~q is a built-in predicate, and cannot have rules.'-[Symbol] ].
problem(no_events) -->
    [ 'the braces hold no event. A commitment rule has no braces.' ].
problem(misplaced_events(Events)) -->
    [ 'the events ~p must come last, after the guard.'-[Events] ].
problem(unknown_event(Event)) -->
    [ '~p is not an event. The events are generated, ins/1, event/1 and event/2.'-[Event] ].
problem(unbound_in_event(Event)) -->
    [ '~p waits on a variable that is neither in the head nor in the guard.'-[Event] ].
problem(not_a_channel(Term)) -->
    [ 'the channel of an event is a variable, not ~p.'-[Term] ].
problem(event_object(Term)) -->
    [ 'the object of an event is a new variable, not ~p.'-[Term] ].
problem(several_objects(Objects)) -->
    [ 'all events of a rule must have the same variable as their object, not ~p.'-[Objects] ].
problem(unguarded_ins(Term)) -->
    [ 'ins(~p) brings no object for the action, so the guard needs var(~p).'-[Term, Term] ].
problem(bad_order(Order)) -->
    [ 'agent_order/1 takes a list of Name/Arity, not ~p.'-[Order] ].
problem(bad_declaration(Spec)) -->
    [ '~p is not a constraint.'-[Spec], nl,
      'Write Name/Arity, or modes and types as in name(+int, ?any). The most arguments are 1,024.'
    ].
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
problem(annotation(Note, Head)) -->
    [ 'the annotation # ~p does not apply to ~p.'-[Note, Head] ].
problem(identifier_reused(Id)) -->
    [ '~p names two heads. Pragmas take it for the first.'-[Id] ].
problem(unknown_pragma(Pragma)) -->
    [ 'unknown pragma ~p.'-[Pragma] ].
problem(pragma_form(Pragma, Form)) -->
    [ 'pragma ~p has the wrong arguments.'-[Pragma], nl, 'Write ~w.'-[Form] ].
problem(passive_by_name(Pragma, Symbol, Head)) -->
    [ 'pragma ~p does not name a head.'-[Pragma], nl, 'To make ~q passive there, write ~p # passive.'-[Symbol, Head] ].
problem(unknown_identifier(Id)) -->
    [ 'a pragma refers to ~p, but no constraint in the head is named so.'-[Id], nl, 'Name one as in c(X) # Id.' ].
problem(expansion_error(Error)) -->
    [ 'goal expansion raised an error:', nl ],
    prolog:translate_message(Error).
problem(undeclared(Symbol)) -->
    [ '~q is not a declared constraint.'-[Symbol], nl, 'Declare it with :- chr_constraint ~q.'-[Symbol] ].
problem(wrong_arity(Symbol, Declared)) -->
    [ '~q is not a declared constraint, but ~q is.'-[Symbol, Declared] ].
problem(wrapped_rule(Term)) -->
    [ '~p has a rule inside it, and is neither a constraint nor an action of a meta rule.'-[Term], nl,
      'Write (Rule) to add a rule after this one, or first((Rule)) to add it before all others.'
    ].
problem(no_ordinary_head) -->
    [ 'the head has no ordinary, positive constraint.', nl, 'Add one, such as a constraint that asks for the result.' ].
problem(propagation_only(Pragma)) -->
    [ 'pragma ~q is only for rules that remove nothing.'-[Pragma] ].
problem(refire_with_history) -->
    [ 'pragma refire keeps a history of its own, and cannot go with history/2 or no_history.' ].
problem(history_length(Name)) -->
    [ 'the history ~p has another number of heads in an earlier rule.'-[Name] ].
problem(bad_expansion(Definition)) -->
    [ '~p is not an expansion.'-[Definition], nl, 'Write :- chr_expansion Head ---> Conjuncts.' ].
problem(expansion_cycle(Cycle)) -->
    { maplist(term_to_atom, Cycle, Names), atomic_list_concat(Names, ' ---> ', Path) },
    [ 'these expansions form a cycle, and never end: ~w.'-[Path] ].
problem(endless_nesting) -->
    [ 'aggregates are nested 200 deep.', nl, 'Is there a cycle, with an expansion in the goal of its own aggregate?' ].
problem(meta_rule_form) -->
    [ 'a meta rule needs a head, and can have neither negated heads nor pragmas.' ].
problem(endless_meta_rules) -->
    [ 'the meta rules do not stop rewriting this rule.', nl, 'Does one add what it matches, as in a cycle?' ].
problem(meta_guard_error(Error)) -->
    [ 'the guard of a meta rule raised an error:', nl ],
    prolog:translate_message(Error).
problem(local_variable(Variable, Owner)) -->
    [ '~p is local to ~p, and has no value in the guard or body.'-[Variable, Owner], nl,
      'Use it in an ordinary head too, or use an aggregate that gives it, such as argmin or collect.'
    ].
problem(no_value(Variable, Owner)) -->
    [ 'as it is written, ~p gives ~p no value.'-[Owner, Variable] ].
problem(local_to_event(Variable, Owner)) -->
    [ '~p, of ~p, has no value in the guard or body.'-[Variable, Owner], nl,
      'Only one event head of a rule can give variables, and only those that occur in no other head.'
    ].
problem(refire_on_event) -->
    [ 'pragma refire means nothing here: a rule that uses the variables of an event fires for each event.' ].
problem(argument_order(Term, Meant)) -->
    [ 'the arguments of ~p are in the wrong order.'-[Term], nl, 'Write ~p.'-[Meant] ].
problem(aggregate_arity(Term, Pattern)) -->
    { functor(Pattern, Name, Arity), functor(Term, _, Given) },
    [ '~p has ~d argument(s), but the aggregate is ~q.'-[Term, Given, Name/Arity], nl,
      'Write ~W, with a goal of several parts in parentheses.'-[Pattern, [spacing(next_argument)]]
    ].
problem(impossible_result(Result, Term, Type)) -->
    [ 'the result ~p of ~p is matched against a ~w, so the rule never applies.'-[Result, Term, Type], nl,
      'Write a variable there. A test goes in the goal, as in (c(X), X > 10), or in the guard.'
    ].
problem(element_never_bound(Variable, Term)) -->
    [ '~p, in the element of ~p, occurs neither in its goal nor in a head, and never gets a value.'-[Variable, Term] ].
problem(operand_never_bound(Variable, Goal)) -->
    [ '~p has no value when ~p is tested in the goal of an aggregate, so that never holds.'-[Variable, Goal], nl,
      'It must occur in a head, in a constraint of the goal, or earlier in the goal.'
    ].
problem(library_in_goal(Symbol)) -->
    [ '~q, in the goal of an aggregate, is no constraint. It is called once, as a predicate of Prolog.'-[Symbol] ].
problem(aggregate_outside_head(Term, Part)) -->
    [ 'the aggregate ~p is in the ~w, where it is called as a predicate.'-[Term, Part], nl, 'Move it into the head.' ].
problem(test_in_head(Term)) -->
    [ '~p is a goal of Prolog, and cannot be a head.'-[Term], nl, 'Move it into the guard, before the |.' ].
problem(caret(Term, Goal)) -->
    [ 'an aggregate needs no ^, as in ~p: a variable that is in no head is local to it.'-[Term], nl, 'Write ~p.'-[Goal] ].
problem(prolog_aggregate(Symbol, Meant)) -->
    [ '~q is a predicate of Prolog, which cannot read the store from a head.'-[Symbol], nl, 'Write ~p.'-[Meant] ].
problem(clause_for_constraint(Symbol)) -->
    [ '~q is a constraint. This clause adds nothing to the store, and a call tries it before any rule.'-[Symbol], nl,
      'To add a constraint, call it. If the clause is meant, declare :- discontiguous ~q.'-[Symbol]
    ].
problem(undefined_in_goal(Symbol)) -->
    [ '~q, in the goal of an aggregate, is neither a declared constraint nor a defined predicate.'-[Symbol], nl,
      'Declare it with :- chr_constraint ~q, or define it by the end of this file.'-[Symbol]
    ].
problem(constraint_in_goal_guard(Goal)) -->
    [ 'the constraint ~p is inside a guard of an aggregate, where it would be called and not matched.'-[Goal], nl,
      'A goal can only join constraints with commas.'
    ].
problem(undefined_callback(Closure, Extra)) -->
    [ 'the callback ~p of aggregate/7 is not defined with ~d more argument(s).'-[Closure, Extra], nl,
      'Define it by the end of this file. The order is Init, Inc, Dec, Final.'
    ].
problem(bad_parameter(count, Given, Term)) -->
    [ '~p, in ~p, is no number of elements.'-[Given, Term], nl,
      'Write an integer from 0 on, or a variable of an ordinary head.'
    ].
problem(bad_parameter(share, Given, Term)) -->
    [ '~p, in ~p, is no share of the elements.'-[Given, Term], nl,
      'Write a number from 0 to 1, such as 0.95, or a variable of an ordinary head.'
    ].
problem(term_in_arithmetic(Term)) -->
    [ '~p evaluates its elements, so term/1 there raises a type error.'-[Term], nl,
      'Only min, max, top, bottom, quantile and the selections, such as argmin, order any terms.'
    ].
problem(nested_take(Term)) -->
    [ '~p removes constraints, and cannot be inside another aggregate.'-[Term], nl, 'Use argmin or argmax there.' ].
problem(two_strategies(Term)) -->
    [ '~p cannot be both # maintain and # on_demand.'-[Term] ].
problem(early_exit_result(Term)) -->
    [ 'early_fail and early_succ need an aggregate whose result is a new variable, not ~p.'-[Term] ].
problem(empty_negated_head) -->
    [ 'a negated head is empty.', nl, 'Put a constraint after \\\\, or negate the test in the guard with \\+.' ].
problem(negated_aggregate(Term)) -->
    [ 'the aggregate ~p is inside a negated head.'-[Term], nl, 'Put it in the positive head, inside no/1.' ].
problem(negated_variable_in_guard(Variable)) -->
    [ '~p occurs only in a negated head, and has no value in the guard.'-[Variable], nl,
      'Move the test into the negated head, as in \\\\ c(Y) | Y < X.'
    ].
problem(negated_variable_in_body(Variable)) -->
    [ '~p occurs only in a negated head, so in the body it is a fresh variable.'-[Variable], nl,
      'What is absent can give it no value: use it in a positive head too, or rename it.'
    ].
problem(not_negated(Symbol)) -->
    [ 'pragma passive(~q) names a constraint that is in no negated head.'-[Symbol] ].
problem(Problem) -->
    level_problem(Problem).
