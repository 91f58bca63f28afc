% AVL trees: t is empty, and in t(Key, Value, Deeper, Left, Right) the deeper side is <, > or, if neither, -.

%! empty_assoc/1  empty_assoc(Tree)
%  The tree has no keys.
empty_assoc(t).

%! get_assoc/3  list_to_assoc([a-1], Tree), get_assoc(a, Tree, Value)
%  The tree has this value under this key.
get_assoc(Key, Tree, Value) :- check_assoc(Tree), assoc_value(Tree, Key, Value).

check_assoc(Tree) :-
    ( var(Tree) -> instantiation_error(Tree) ; ( Tree = t ; Tree = t(_, _, _, _, _) ) -> true ; type_error(btree, Tree) ).

assoc_value(t(K, V, _, Left, Right), Key, Value) :-
    ( Key @< K -> assoc_value(Left, Key, Value) ; Key == K -> Value = V ; assoc_value(Right, Key, Value) ).

%! put_assoc/4  empty_assoc(Empty), put_assoc(a, Empty, 1, Tree)
%  Gives the tree with a key added, or its value replaced.
put_assoc(Key, Tree, Value, New) :- check_assoc(Tree), assoc_insert(Tree, Key, Value, Built, _), New = Built.

assoc_insert(t, Key, Value, t(Key, Value, -, t, t), true).
assoc_insert(t(K, V, Deeper, L, R), Key, Value, New, Grew) :-
    compare(Side, Key, K),
    (   Side == (=) -> Moved = false, Tree = t(K, Value, Deeper, L, R)
    ;   Side == (<) -> assoc_insert(L, Key, Value, Left, Moved), Tree = t(K, V, Deeper, Left, R)
    ;   assoc_insert(R, Key, Value, Right, Moved), Tree = t(K, V, Deeper, L, Right)
    ),
    assoc_tilt(Moved, Side, Tree, New), ( Deeper == (-) -> Grew = Moved ; Grew = false ).

% If a subtree's depth changed, the balance moves one step towards Side.
assoc_tilt(false, _, Tree, Tree).
assoc_tilt(true, Side, t(K, V, Deeper, L, R), New) :-
    (   Deeper == (-) -> New = t(K, V, Side, L, R)
    ;   Deeper \== Side -> New = t(K, V, -, L, R)
    ;   assoc_rotate(Side, K, V, L, R, New) -> true
    ).

assoc_rotate(<, K, V, t(K1, V1, <, A, B), C, t(K1, V1, -, A, t(K, V, -, B, C))).
assoc_rotate(<, K, V, t(K1, V1, -, A, B), C, t(K1, V1, >, A, t(K, V, <, B, C))).
assoc_rotate(<, K, V, t(K1, V1, >, A, t(K2, V2, Was, B, C)), D, t(K2, V2, -, t(K1, V1, L, A, B), t(K, V, R, C, D))) :-
    assoc_halves(Was, L, R).
assoc_rotate(>, K, V, A, t(K1, V1, >, B, C), t(K1, V1, -, t(K, V, -, A, B), C)).
assoc_rotate(>, K, V, A, t(K1, V1, -, B, C), t(K1, V1, <, t(K, V, >, A, B), C)).
assoc_rotate(>, K, V, A, t(K1, V1, <, t(K2, V2, Was, B, C), D), t(K2, V2, -, t(K, V, L, A, B), t(K1, V1, R, C, D))) :-
    assoc_halves(Was, L, R).

assoc_halves(<, -, >).
assoc_halves(-, -, -).
assoc_halves(>, <, -).

%! del_assoc/4  list_to_assoc([a-1, b-2], Tree), del_assoc(a, Tree, Value, Rest)
%  Takes a key and its value out of a tree. Fails if it is not there.
del_assoc(Key, Tree, Value, New) :- check_assoc(Tree), assoc_delete(Tree, Key, Value, Built, _), New = Built.

assoc_delete(t(K, V, Deeper, L, R), Key, Value, New, Shrank) :-
    (   Key @< K -> assoc_delete(L, Key, Value, Left, Moved), assoc_shrink(Moved, >, t(K, V, Deeper, Left, R), New, Shrank)
    ;   Key @> K -> assoc_delete(R, Key, Value, Right, Moved), assoc_shrink(Moved, <, t(K, V, Deeper, L, Right), New, Shrank)
    ;   R == t -> Value = V, New = L, Shrank = true
    ;   Value = V, min_assoc(R, K1, _), assoc_delete(R, K1, V1, Right, Moved),
        assoc_shrink(Moved, <, t(K1, V1, Deeper, L, Right), New, Shrank)
    ).

assoc_shrink(Moved, Side, Tree, New, Shrank) :-
    assoc_tilt(Moved, Side, Tree, New), ( New = t(_, _, -, _, _) -> Shrank = Moved ; Shrank = false ).

%! del_min_assoc/4  list_to_assoc([a-1, b-2], Tree), del_min_assoc(Tree, Key, Value, Rest)
%  Takes the first key and its value out of a tree.
del_min_assoc(Tree, Key, Value, New) :- min_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, New).

%! del_max_assoc/4  list_to_assoc([a-1, b-2], Tree), del_max_assoc(Tree, Key, Value, Rest)
%  Takes the last key and its value out of a tree.
del_max_assoc(Tree, Key, Value, New) :- max_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, New).

%! min_assoc/3  list_to_assoc([a-1, b-2], Tree), min_assoc(Tree, Key, Value)
%  Gives the first key of a tree, and its value.
min_assoc(t(K, V, _, Left, _), Key, Value) :- ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).

%! max_assoc/3  list_to_assoc([a-1, b-2], Tree), max_assoc(Tree, Key, Value)
%  Gives the last key of a tree, and its value.
max_assoc(t(K, V, _, _, Right), Key, Value) :- ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

%! list_to_assoc/2  list_to_assoc([b-2, a-1], Tree)
%  Makes a tree of Key-Value pairs, whose keys must differ.
list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted), sort(1, @<, Sorted, Distinct),
    ( same_length(Sorted, Distinct) -> true ; domain_error(unique_key_pairs, Pairs) ),
    length(Sorted, Size), assoc_build(Size, Sorted, [], Tree, _).

assoc_build(0, Pairs, Pairs, t, 0) :- !.
assoc_build(Size, Pairs, Rest, t(K, V, Deeper, Left, Right), Depth) :-
    Before is Size // 2, After is Size - Before - 1,
    assoc_build(Before, Pairs, [K-V|Middle], Left, Most), assoc_build(After, Middle, Rest, Right, Least),
    Depth is Most + 1, ( Most > Least -> Deeper = (<) ; Deeper = (-) ).

%! assoc_to_list/2  list_to_assoc([b-2, a-1], Tree), assoc_to_list(Tree, Pairs)
%  Lists a tree's Key-Value pairs, in order.
assoc_to_list(Tree, Pairs) :- check_assoc(Tree), assoc_pairs(Tree, Pairs, []).

assoc_pairs(t, End, End).
assoc_pairs(t(K, V, _, Left, Right), Pairs, End) :- assoc_pairs(Left, Pairs, [K-V|Rest]), assoc_pairs(Right, Rest, End).

%! assoc_to_keys/2  list_to_assoc([b-2, a-1], Tree), assoc_to_keys(Tree, Keys)
%  Lists a tree's keys, in order.
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).

%! assoc_to_values/2  list_to_assoc([b-2, a-1], Tree), assoc_to_values(Tree, Values)
%  Lists a tree's values, in the order of their keys.
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

%! gen_assoc/3  list_to_assoc([b-2, a-1], Tree), gen_assoc(Key, Tree, Value)
%  Gives each key of a tree in turn, with its value.
gen_assoc(Key, Tree, Value) :- assoc_to_list(Tree, Pairs), member(Key-Value, Pairs).

%! map_assoc(2,?,?)  list_to_assoc([a-1], Tree), map_assoc(succ, Tree, Next)
%  The trees have the same keys, and the goal holds for the two values of each.
map_assoc(_, t, t).
map_assoc(Goal, t(K, V, Deeper, L, R), t(K, Value, Deeper, Left, Right)) :-
    map_assoc(Goal, L, Left), call(Goal, V, Value), map_assoc(Goal, R, Right).

%! map_assoc(1,?)  list_to_assoc([a-1], Tree), map_assoc(integer, Tree)
%  The goal holds for each value.
map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).

%! get_assoc/5  list_to_assoc([a-1], Tree), get_assoc(a, Tree, Old, New, 2)
%  Is get_assoc/3, and also gives the tree with another value under that key.
get_assoc(Key, Tree, Old, Changed, New) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, New, Changed).

%! ord_list_to_assoc/2  ord_list_to_assoc([a-1, b-2], Tree)
%  Is list_to_assoc/2, for pairs whose keys are in order.
ord_list_to_assoc(Pairs, Tree) :-
    ( sort(1, @<, Pairs, Sorted), Sorted == Pairs -> list_to_assoc(Pairs, Tree) ; domain_error(key_ordered_pairs, Pairs) ).

%! is_assoc/1  empty_assoc(Tree), is_assoc(Tree)
%  The term is a tree with its keys in order.
is_assoc(Tree) :- is_tree(Tree), assoc_to_keys(Tree, Keys), is_ordset(Keys).
is_tree(Tree) :- nonvar(Tree), ( Tree = t(_, _, _, Left, Right) -> is_tree(Left), is_tree(Right) ; Tree == t ).
