:- module(sets, [set/3]).

/** <module> The workloads, by kind */

%!  set(?Name:atom, ?Folder:atom, ?Workloads:list(atom)) is nondet.

set(real, real, [chart_parser, dungeon, factoring, futoshiki, gate_chain, infer_types, manual_pages]).
set(plain, workloads, [closure, gcd, hosted, machine, memo, mergesort, order, queens, sieve, unionfind]).
set(unmoded, workloads, [adder, derive, pendulums, walks]).
set(extended, workloads, [bank, dijkstra, euler, sweep]).
set(ranges, workloads, [rank, window]).
set(cliffs, cliffs,
    [ bigint_arithmetic, bigint_equal, bigint_key, body_call, find_one, forall_aggregate, guard_call, idle_freeze,
      join_order, large_key, list_walk, occurs_check, other_thread_heap, rare_functions, rebind, reexport,
      reexport_key, short_engines, short_threads, stream_key, string_equal, term_order
    ]).
