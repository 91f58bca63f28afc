% Pairing heaps: heap(Tree, Size), where a tree is nil or t(Item, Priority, Subtrees). The least priority comes first.

%! empty_heap/1  empty_heap(Heap)
%  The priority queue has no items.
empty_heap(heap(nil, 0)).

%! singleton_heap/3  singleton_heap(Heap, 1, tea)
%  The priority queue has just this item, with this priority.
singleton_heap(heap(t(Item, Priority, []), 1), Priority, Item).

%! add_to_heap/4  empty_heap(Empty), add_to_heap(Empty, 1, tea, Heap)
%  Gives the priority queue with an item added at a priority.
add_to_heap(Heap, Priority, Item, New) :- merge_heaps(Heap, heap(t(Item, Priority, []), 1), New).

%! get_from_heap/4  list_to_heap([2-jam, 1-tea], Heap), get_from_heap(Heap, Priority, Item, Rest)
%  Takes out the item of least priority.
get_from_heap(heap(t(Item, Priority, Trees), Size), Priority, Item, heap(Tree, Fewer)) :-
    meld_pairs(Trees, Tree), Fewer is Size - 1.

%! min_of_heap/3  singleton_heap(Heap, 1, tea), min_of_heap(Heap, Priority, Item)
%  This item has the least priority.
min_of_heap(heap(t(Item, Priority, _), _), Priority, Item).

%! heap_size/2  empty_heap(Heap), heap_size(Heap, Size)
%  The priority queue has so many items.
heap_size(heap(_, Size), Size).

%! merge_heaps/3  singleton_heap(A, 1, tea), singleton_heap(B, 2, jam), merge_heaps(A, B, Both)
%  Gives a priority queue with the items of both.
merge_heaps(heap(A, M), heap(B, N), heap(Tree, Size)) :- meld(A, B, Tree), Size is M + N.

%! list_to_heap/2  list_to_heap([2-jam, 1-tea], Heap)
%  Makes a priority queue of Priority-Item pairs.
list_to_heap(Pairs, Heap) :- add_pairs_to_heap(Pairs, heap(nil, 0), Heap).
add_pairs_to_heap([], Heap, Heap).
add_pairs_to_heap([Priority-Item|Pairs], Old, Heap) :- add_to_heap(Old, Priority, Item, New), add_pairs_to_heap(Pairs, New, Heap).

%! heap_to_list/2  list_to_heap([2-jam, 1-tea], Heap), heap_to_list(Heap, Pairs)
%  Lists the Priority-Item pairs, the least first.
heap_to_list(Heap, Pairs) :-
    ( get_from_heap(Heap, Priority, Item, Rest) -> Pairs = [Priority-Item|More], heap_to_list(Rest, More) ; Pairs = [] ).

meld(A, B, Tree) :-
    (   A = t(X, P, Xs), B = t(Y, Q, Ys) -> ( P @< Q -> Tree = t(X, P, [B|Xs]) ; Tree = t(Y, Q, [A|Ys]) )
    ;   A == nil -> Tree = B
    ;   Tree = A
    ).

meld_pairs([], nil).
meld_pairs([A|Trees], Tree) :-
    ( Trees = [B|Rest] -> meld(A, B, Pair), meld_pairs(Rest, Others), meld(Pair, Others, Tree) ; Tree = A ).

%! delete_from_heap/4  list_to_heap([2-jam, 1-tea], Heap), delete_from_heap(Heap, Priority, jam, Rest)
%  Takes out an item, and gives its priority.
delete_from_heap(Heap, Priority, Item, Rest) :-
    heap_to_list(Heap, Pairs), selectchk(Priority-Item, Pairs, Others), list_to_heap(Others, Rest).
