% chr_listing/1 prints each stage with the user's names.
:- use_module(library(chr_agg)).
:- use_module(support).

shows(source, ["rule(rich), line 2", "kept sum(Balance, account(Client, Balance), Total)", "Total>100"]).
shows(meta,   ["rule(rich), line 2"]).
shows(aggregates, ["view 1: sum of Balance by [Client]", "trigger(wake, account(Client, _)", "query(1, [], [Client], [Total])"]).
shows(identifiers, ["negated([closed(Client)], true, [client(Client)#_1])"]).
shows(histories, ["insert(_, '$fired_1'(_1, []))", "event recheck"]).
shows(core,   ["trigger(removal, closed(Client)", "inspections of account/2: [deep, deep]"]).
shows(levels, ["trigger(removal, closed(Client)"]).
shows(steps,  ["compare(>, Total, 100)", "print(Client)"]).
shows(plan,   ["indexes of client/1: [[whole(1)]]", "removal account/2", "client(Client), [whole(1)]"]).
shows(code,   ["wake client/1:", "look_up(", "greater(r("]).

:- begin_tests(listing).

test(stage, [forall(shows(Stage, Phrases)), Missing == []]) :-
    load_text(":- chr_constraint client/1, account/2, closed/1.
               rich @ client(Client), sum(Balance, account(Client, Balance), Total) \\\\ closed(Client)
                   ==> Total > 100 | print(Client).",
              Module, []),
    with_output_to(string(Output), chr_listing(Module:Stage)),
    exclude({Output}/[Phrase]>>sub_string(Output, _, _, _, Phrase), Phrases, Missing).
test(unknown_stage, error(domain_error(oneof(_), assembly))) :-
    chr_listing(assembly).

:- end_tests(listing).
