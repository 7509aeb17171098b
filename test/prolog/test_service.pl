% examples/service.pl, over HTTP on the loopback address, at a port that the test's own server has chosen.
:- use_module(library(http/http_open)).
:- use_module(library(http/json)).
:- use_module(library(process)).
:- use_module(support).

:- dynamic acknowledged/2.

start(server(Process, Out, Base)) :-
    current_prolog_flag(executable, Swipl),
    maplist(project_file, [prolog, 'scripts/run_main.pl', 'examples/service.pl'], [Library, Runner, Example]),
    atom_concat('library=', Library, Path),
    process_create(Swipl, ['-q', '-f', none, '-p', Path, '-g', 'run_main:run', Runner, '--', Example, 'club.db', '0'],
                   [stdin(null), stdout(pipe(Out)), process(Process)]),
    read_line_to_string(Out, Line),
    string_concat("Listening on ", Base, Line).

stop(server(Process, Out, _)) :-
    process_kill(Process, kill),
    process_wait(Process, _),
    close(Out).

with_server(Server, Goal) :-
    setup_call_cleanup(start(Server), once(Goal), stop(Server)).

request(server(_, _, Base), Path, Options, Status-Reply) :-
    string_concat(Base, Path, Url),
    setup_call_cleanup(http_open(Url, In, [status_code(Code), bypass_proxy(true)|Options]),
                       ( set_stream(In, encoding(utf8)), json_read_dict(In, Object) ),
                       close(In)),
    Status-Reply = Code-Object.

post(Server, Event, Answer) :-
    ( is_dict(Event) -> atom_json_dict(Body, Event, []) ; Body = Event ),
    request(Server, events, [post(string('application/json', Body))], Answer).

balances(Server, Balances) :-
    request(Server, clients, [], 200-Clients),
    findall(Name-Balance-IsPremium, ( member(Client, Clients), _{client:Name, balance:Balance, premium:IsPremium} :< Client ), Balances).

%   Each client's amounts are 1, 2, 3, ... until the server is gone.

send_until_killed(Server, Client) :-
    once(( between(1, inf, Amount),
           \+ ( catch(deposit(Server, Client, Amount), error(_, _), fail), assertz(acknowledged(Client, Amount)) )
         )).

deposit(Server, Client, Amount) :-
    format(string(Id), "~w ~d", [Client, Amount]),
    post(Server, _{id:Id, type:deposit, client:Client, amount:Amount}, 200-_).

bad("{", "one JSON object").
bad("", "one JSON object").
bad("[1]", "one JSON object").
bad("halt(3).", "one JSON object").
bad("{} {}", "one JSON object").
bad("{\"id\": \"a\", \"id\": \"b\"}", "one JSON object").
bad(_{type:thaw, client:ann}, "id must be a string").
bad(_{id:x, type:"halt(3)"}, "the type must be").
bad(_{id:x, type:freeze, client:[]}, "client must be a string").
bad(_{id:x, type:deposit, client:ann, amount:Amount}, "amount must be a whole number") :-
    member(Amount, [-5, 0, 1.5, "1+1", null]).

:- begin_tests(service).

test(events_and_questions) :-
    with_folder([], _,
                with_server(Server,
                            ( Name = "Zo\xEB\'); halt(3)",
                              forall(between(1, 2, _), deposit(Server, Name, 30000)),
                              deposit(Server, "ann", 25000),
                              post(Server, _{id:w, type:withdraw, client:ann, amount:25001}, 409-_),
                              post(Server, _{id:f, type:freeze, client:Name}, 200-_),
                              Expected = [Name-30000-false, "ann"-25000-true],
                              balances(Server, Expected),
                              forall(bad(Event, Words),
                                     assertion(( post(Server, Event, 400-Reply), get_dict(error, Reply, Why), sub_string(Why, _, _, _, Words) ))),
                              balances(Server, Expected),
                              request(Server, why, [], 400-_),
                              forall(member(Path-Words, ['why?client=ann'-"by rule premium", 'why?client=bob'-"There is no balance"]),
                                     assertion(( request(Server, Path, [], 200-Reply), get_dict(why, Reply, Why), sub_string(Why, _, _, _, Words) )))
                            ))).

test(killed_and_started_again) :-
    Clients = ["a", "b", "c", "d"],
    with_folder([], _,
                ( with_server(First,
                              ( findall(Thread, ( member(Client, Clients), thread_create(send_until_killed(First, Client), Thread) ), Threads),
                                once(( between(1, 6000, _), sleep(0.01), forall(member(Client, Clients), acknowledged(Client, 20)) ))
                              )),
                  maplist(thread_join, Threads),
                  with_server(Second, balances(Second, Balances))
                )),
    forall(member(Client, Clients),
           ( aggregate_all(max(Amount), acknowledged(Client, Amount), Last),
             memberchk(Client-Balance-_, Balances),
             % The last event may have been stored with no time to say so.
             Beyond is Balance - Last * (Last + 1) // 2,
             assertion(( Beyond =:= 0 ; Beyond =:= Last + 1 ))
           )).

:- end_tests(service).
