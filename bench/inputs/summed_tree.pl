% An AVL tree whose nodes know the sum of their subtree, as one would write it for want of an aggregate.
% A tree is `nil` or node(Key, Value, Sum, Height, Left, Right).

total(nil, 0).
total(node(_, _, Sum, _, _, _), Sum).

height(nil, 0).
height(node(_, _, _, Height, _, _), Height).

node(Key, Value, Left, Right, node(Key, Value, Sum, Height, Left, Right)) :-
    total(Left, A), total(Right, B), Sum is A + Value + B,
    height(Left, G), height(Right, H), Height is max(G, H) + 1.

add(nil, Key, Value, node(Key, Value, Value, 1, nil, nil)).
add(node(K, V, _, _, Left0, Right0), Key, Value, Tree) :-
    (   Key < K
    ->  add(Left0, Key, Value, Left),
        balanced(K, V, Left, Right0, Tree)
    ;   add(Right0, Key, Value, Right),
        balanced(K, V, Left0, Right, Tree)
    ).

balanced(Key, Value, Left, Right, Tree) :-
    height(Left, G), height(Right, H),
    (   G > H + 1
    ->  rotated_right(Key, Value, Left, Right, Tree)
    ;   H > G + 1
    ->  rotated_left(Key, Value, Left, Right, Tree)
    ;   node(Key, Value, Left, Right, Tree)
    ).

rotated_right(Key, Value, node(K, V, _, _, A, B), Right, Tree) :-
    height(A, G), height(B, H),
    (   G >= H
    ->  node(Key, Value, B, Right, Lower), node(K, V, A, Lower, Tree)
    ;   B = node(J, W, _, _, C, D),
        node(K, V, A, C, Low), node(Key, Value, D, Right, High), node(J, W, Low, High, Tree)
    ).

rotated_left(Key, Value, Left, node(K, V, _, _, A, B), Tree) :-
    height(A, G), height(B, H),
    (   H >= G
    ->  node(Key, Value, Left, A, Lower), node(K, V, Lower, B, Tree)
    ;   A = node(J, W, _, _, C, D),
        node(Key, Value, Left, C, Low), node(K, V, D, B, High), node(J, W, Low, High, Tree)
    ).

%   Adds the values of the keys above Bound.

sum_above(nil, _, Sum, Sum).
sum_above(node(Key, Value, _, _, Left, Right), Bound, Sum0, Sum) :-
    (   Key > Bound
    ->  total(Right, Rest), Sum1 is Sum0 + Value + Rest,
        sum_above(Left, Bound, Sum1, Sum)
    ;   sum_above(Right, Bound, Sum0, Sum)
    ).
