%! pairs_keys_values/3  pairs_keys_values(Pairs, [a, b], [1, 2])
%  The Key-Value pairs have these keys and these values.
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

%! pairs_keys/2  pairs_keys([a-1, b-2], Keys)
%  The pairs have these keys.
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).

%! pairs_values/2  pairs_values([a-1, b-2], Values)
%  The pairs have these values.
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

%! transpose_pairs/2  transpose_pairs([a-2, b-1], Flipped)
%  Swaps each key with its value, and sorts by the new keys.
transpose_pairs(Pairs, Sorted) :-
    pairs_keys_values(Pairs, Keys, Values), pairs_keys_values(Flipped, Values, Keys), keysort(Flipped, Sorted).

%! map_list_to_pairs/3  map_list_to_pairs(length, [[a, b], [c]], Pairs)
%  Pairs each item with the key that the goal gives for it.
map_list_to_pairs(Goal, Items, Pairs) :- pairs_keys_values(Pairs, Keys, Items), maplist(Goal, Items, Keys).

%! group_pairs_by_key/2  group_pairs_by_key([a-1, a-2, b-3], Groups)
%  Makes each run of pairs with the same key one pair Key-Values.
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of_run(Pairs, Key, Values, Others), group_pairs_by_key(Others, Groups).

values_of_run([Next-Value|Pairs], Key, [Value|Values], Others) :-
    Next == Key, !, values_of_run(Pairs, Key, Values, Others).
values_of_run(Others, _, [], Others).

% A priority queue is a pairing heap, with its size.
meld(nil, Tree, Tree) :- !.
meld(Tree, nil, Tree) :- !.
meld(t(K1, P1, Below1), t(K2, P2, Below2), Tree) :-
    ( P1 @< P2 -> Tree = t(K1, P1, [t(K2, P2, Below2)|Below1]) ; Tree = t(K2, P2, [t(K1, P1, Below1)|Below2]) ).
meld_all([], nil).
meld_all([Tree], Tree) :- !.
meld_all([First, Second|Rest], Tree) :- meld(First, Second, Pair), meld_all(Rest, Others), meld(Pair, Others, Tree).

%! empty_heap/1  empty_heap(Heap)
%  The priority queue is empty.
empty_heap(heap(nil, 0)).

%! add_to_heap/4  empty_heap(Empty), add_to_heap(Empty, 1, tea, Heap)
%  Adds a key to a priority queue, with the priority that stands before it.
add_to_heap(heap(Old, Size), Priority, Key, heap(New, Larger)) :- meld(Old, t(Key, Priority, []), New), Larger is Size + 1.

%! get_from_heap/4  list_to_heap([2-jam, 1-tea], Heap), get_from_heap(Heap, Priority, Key, Rest)
%  Takes the key with the least priority from a priority queue.
get_from_heap(heap(t(Key, Priority, Below), Size), Priority, Key, heap(Rest, Smaller)) :- meld_all(Below, Rest), Smaller is Size - 1.

%! min_of_heap/3  list_to_heap([2-jam, 1-tea], Heap), min_of_heap(Heap, Priority, Key)
%  The same, and leaves it there.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%! heap_size/2  list_to_heap([1-tea], Heap), heap_size(Heap, Size)
%  The priority queue has this many keys.
heap_size(heap(_, Size), Size).

%! list_to_heap/2  list_to_heap([2-jam, 1-tea], Heap)
%  Makes a priority queue of Priority-Key pairs.
list_to_heap(Pairs, Heap) :- add_pairs_to_heap(Pairs, heap(nil, 0), Heap).
add_pairs_to_heap([], Heap, Heap).
add_pairs_to_heap([Priority-Key|Pairs], Old, Heap) :- add_to_heap(Old, Priority, Key, New), add_pairs_to_heap(Pairs, New, Heap).

%! heap_to_list/2  list_to_heap([2-jam, 1-tea], Heap), heap_to_list(Heap, Pairs)
%  The Priority-Key pairs of a priority queue, the least first.
heap_to_list(Heap, Pairs) :-
    ( get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|Others], heap_to_list(Rest, Others) ; Pairs = [] ).
