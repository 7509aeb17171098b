% A club's rules as a service on this machine, which survives a restart.
%
%     scripts/run examples/service.pl [FILE [PORT]]          club.db and 8080. With the port 0 it takes a free one.
%
%     curl localhost:8080/events --json '{"id": "e1", "type": "deposit", "client": "ann", "amount": 30000}'
%     curl localhost:8080/clients
%     curl 'localhost:8080/why?client=ann'
%
% The types are deposit, withdraw, freeze and thaw. An event that has been answered with 200 is on disk. One whose id is
% known changes nothing, so a client that got no answer may send it again.

:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- use_module(library(http/http_client), [http_read_data/3]).
:- use_module(library(http/http_server)).
:- use_module(library(http/json)).

:- chr_constraint event/2, seen/1, entry/3, frozen/1, thaw/1.
:- chr_derived balance/2, premium/1.

repeated @ seen(Id) \ event(Id, _) <=> true.
deposit  @ event(Id, deposit(C, Amount)) <=> seen(Id), entry(C, Id, Amount).
withdraw @ event(Id, withdraw(C, Amount)), sum(A, entry(C, _, A), Balance) \\ frozen(C) <=>
               Balance >= Amount | Debit is -Amount, seen(Id), entry(C, Id, Debit).
refuse   @ event(_, withdraw(_, _)) <=> fail.
freeze   @ event(Id, freeze(C)) <=> seen(Id), frozen(C).
thaw     @ event(Id, thaw(C)) <=> seen(Id), thaw(C).
thawing  @ thaw(C) \ frozen(C) <=> true.
thawed   @ thaw(_) <=> true.

balance  @ entry(C, _, _), sum(A, entry(C, _, A), Balance) ==> balance(C, Balance).
premium  @ balance(C, Balance) \\ frozen(C) ==> Balance >= 25000 | premium(C).

main :-
    current_prolog_flag(argv, Arguments),
    (   append(Arguments, _, [File, Text]),
        ignore(File = 'club.db'),
        ignore(Text = '8080'),
        atom_number(Text, Asked),
        integer(Asked),
        between(0, 65535, Asked)
    ->  true
    ;   domain_error('[FILE [PORT]]', Arguments)
    ),
    ( Asked =:= 0 -> true ; Port = Asked ),
    chr_open(club, [file(File)]),
    http_server(http_dispatch, [port('127.0.0.1':Port), silent(true)]),
    format("Listening on http://127.0.0.1:~d/~n", [Port]),
    flush_output,
    thread_get_message(_).

:- http_handler(root(events), answer(post_event), [method(post)]).
:- http_handler(root(clients), answer(clients), [method(get)]).
:- http_handler(root(why), answer(why), [method(get)]).

answer(Handler, Request) :-
    catch(( call(Handler, Request, Reply), Status = 200 ), refused(Status, Why), Reply = _{error:Why}),
    % A body that was refused may not have been read to its end.
    ( Status == 200 -> true ; format("Connection: close~n") ),
    reply_json_dict(Reply, [status(Status)]).

refuse(Status, Format, Arguments) :-
    format(string(Why), Format, Arguments),
    throw(refused(Status, Why)).

post_event(Request, _{accepted:Id}) :-
    read_object(Request, Object),
    field(Object, id-text-Id),
    field(Object, type-text-Type),
    (   event_fields(Type, Event, Fields)
    ->  maplist(field(Object), Fields)
    ;   refuse(400, "the type must be deposit, withdraw, freeze or thaw", [])
    ),
    (   chr_call(club, event(Id, Event))
    ->  true
    ;   refuse(409, "the account is frozen, or holds too little", [])
    ).

%   Only these terms are ever made of a request. Nothing in it is read as Prolog.

event_fields("deposit", deposit(C, Amount), [client-text-C, amount-money-Amount]).
event_fields("withdraw", withdraw(C, Amount), [client-text-C, amount-money-Amount]).
event_fields("freeze", freeze(C), [client-text-C]).
event_fields("thaw", thaw(C), [client-text-C]).

field(Object, Key-Kind-Value) :-
    (   get_dict(Key, Object, Value),
        is_of_kind(Kind, Value)
    ->  true
    ;   kind_words(Kind, Words),
        refuse(400, "~w must be ~w", [Key, Words])
    ).

is_of_kind(text, Value) :- string(Value), string_length(Value, Length), between(1, 200, Length).
is_of_kind(money, Value) :- integer(Value), between(1, 1 000 000 000 000, Value).

kind_words(text, "a string of 1 to 200 characters").
kind_words(money, "a whole number from 1 to 10^12").

read_object(Request, Object) :-
    (   memberchk(content_length(Length), Request),
        Length =< 10 000
    ->  http_read_data(Request, Text, [to(string), input_encoding(utf8)])
    ;   refuse(400, "the body must have a Content-Length of at most 10,000 bytes", [])
    ),
    (   catch(setup_call_cleanup(open_string(Text, In), ( json_read_dict(In, Object), read_string(In, _, Rest) ), close(In)), error(_, _), fail),
        is_dict(Object),
        split_string(Rest, "", " \t\r\n", [""])
    ->  true
    ;   refuse(400, "the body must be one JSON object", [])
    ).

clients(_, Clients) :-
    chr_call(club, findall(_{client:C, balance:Balance, premium:IsPremium},
                           ( find_chr_constraint(balance(C, Balance)), is_premium(C, IsPremium) ),
                           Unsorted)),
    sort(client, @=<, Unsorted, Clients).

is_premium(C, IsPremium) :-
    ( find_chr_constraint(premium(C)) -> IsPremium = true ; IsPremium = false ).

why(Request, _{premium:IsPremium, why:Text}) :-
    (   memberchk(search(Query), Request),
        memberchk(client=Name, Query)
    ->  atom_string(Name, C)
    ;   refuse(400, "ask for /why?client=NAME", [])
    ),
    with_output_to(string(Text),
                   chr_call(club, ( is_premium(C, IsPremium), ( IsPremium == true -> chr_why(premium(C)) ; chr_why_not(premium(C)) ) ))).
