%! is_set/1  is_set([b, a])
%  The argument is a list with no two identical items.
is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

%! subset/2  subset([c, a], [a, b, c])
%  Each item of the first list is in the second.
subset(Items, Set) :- must_be(list, Items), items_in(Items, Set, _, []).

%! subtract/3  subtract([a, b, c], [b], Rest)
%  Keeps the items of the first list that are not in the second.
subtract(Items, Set, Outside) :- must_be(list, Items), items_in(Items, Set, _, Outside).

%! intersection/3  intersection([a, b, c], [c, b], Both)
%  Keeps the items of the first list that are in the second.
intersection(Items, Set, Inside) :- must_be(list, Items), items_in(Items, Set, Inside, _).

%! union/3  union([a, b], [b, c], Either)
%  Puts before the second list the items of the first that it lacks.
union(Items, Set, Union) :- subtract(Items, Set, Outside), append(Outside, Set, Union).

items_in([], _, [], []).
items_in([X|Xs], Set, Inside, Outside) :-
    ( memberchk(X, Set) -> Inside = [X|Ins], Outside = Outs ; Inside = Ins, Outside = [X|Outs] ),
    items_in(Xs, Set, Ins, Outs).

%! list_to_ord_set/2  list_to_ord_set([b, a, b], Set)
%  Makes an ordered set: a sorted list without repeats.
list_to_ord_set(List, Set) :- sort(List, Set).

%! is_ordset/1  is_ordset([a, b])
%  The argument is an ordered set.
is_ordset(List) :- is_list(List), sort(List, Set), Set == List.

%! ord_empty/1  ord_empty(Set)
%  The ordered set is empty.
ord_empty([]).

%! ord_memberchk/2  ord_memberchk(b, [a, b])
%  The ordered set has an identical item.
ord_memberchk(Item, [First|Rest]) :- ( First @< Item -> ord_memberchk(Item, Rest) ; First == Item ).

%! ord_add_element/3  ord_add_element([a, c], b, Set)
%  Adds an item to an ordered set.
ord_add_element(Set, Item, Larger) :- ord_union(Set, [Item], Larger).

%! ord_del_element/3  ord_del_element([a, b], a, Set)
%  Takes an item out of an ordered set, if it is there.
ord_del_element(Set, Item, Smaller) :- compare_sets(Set, [Item], Smaller, _, _).

%! ord_selectchk/3  ord_selectchk(a, [a, b], Set)
%  Takes an item out of an ordered set. Fails if it is not there.
ord_selectchk(Item, Set, Smaller) :- compare_sets(Set, [Item], Smaller, _, []).

%! ord_union/3  ord_union([a, c], [b, c], Set)
%  Gives the items that are in either ordered set.
ord_union([], Right, Right).
ord_union([X|Xs], Right, Union) :- ord_union_ahead(Right, X, Xs, Union).

ord_union_ahead([], X, Xs, [X|Xs]).
ord_union_ahead([Y|Ys], X, Xs, [Least|Union]) :-
    (   X @< Y -> Least = X, ord_union_ahead(Xs, Y, Ys, Union)
    ;   X == Y -> Least = X, ord_union(Xs, Ys, Union)
    ;   Least = Y, ord_union_ahead(Ys, X, Xs, Union)
    ).

%! ord_union/4  ord_union([a], [a, b], Set, New)
%  Is ord_union/3, and also gives the items that only the second set has.
ord_union(Left, Right, Union, New) :- ord_union(Left, Right, Union), ord_subtract(Right, Left, New).

%! ord_union/2  ord_union([[b], [a, b], [c]], Set)
%  Gives the items that are in any of a list of ordered sets.
ord_union(Sets, Union) :- append(Sets, Items), sort(Items, Union).

%! ord_intersection/3  ord_intersection([a, b], [b, c], Set)
%  Gives the items that are in both ordered sets.
ord_intersection(Left, Right, Both) :- compare_sets(Left, Right, _, Both, _).

%! ord_subtract/3  ord_subtract([a, b], [b, c], Set)
%  Gives the items that only the first ordered set has.
ord_subtract(Left, Right, Rest) :- compare_sets(Left, Right, Rest, _, _).

%! ord_symdiff/3  ord_symdiff([a, b], [b, c], Set)
%  Gives the items that only one of the ordered sets has.
ord_symdiff(Left, Right, Set) :- compare_sets(Left, Right, These, _, Those), ord_union(These, Those, Set).

%! ord_subset/2  ord_subset([b], [a, b])
%  Each item of the first ordered set is in the second.
ord_subset(Left, Right) :- compare_sets(Left, Right, [], _, _).

%! ord_disjoint/2  ord_disjoint([a], [b])
%  The ordered sets have no item in common.
ord_disjoint(Left, Right) :- compare_sets(Left, Right, _, [], _).

%! ord_intersect/2  ord_intersect([a, b], [b])
%  The ordered sets have an item in common.
ord_intersect(Left, Right) :- compare_sets(Left, Right, _, [_|_], _).

%! ord_intersect/3  ord_intersect([a, b], [b, c], Set)
%  The same as ord_intersection/3.
ord_intersect(Left, Right, Both) :- ord_intersection(Left, Right, Both).

%! ord_intersection/2  ord_intersection([[a, b], [b, c]], Set)
%  Gives the items that are in all of a list of ordered sets.
ord_intersection([], []).
ord_intersection([First|Sets], Common) :- foldl(ord_intersection, Sets, First, Common).

%! ord_intersection/4  ord_intersection([a, b], [b, c], Set, Others)
%  Is ord_intersection/3, and also gives the items that only the second set has.
ord_intersection(Left, Right, Both, Others) :- compare_sets(Left, Right, _, Both, Others).

%! ord_seteq/2  ord_seteq([a, b], [a, b])
%  The ordered sets have the same items.
ord_seteq(Left, Right) :- Left == Right.

%! merge/3  merge([1, 3], [1, 2], List)
%  Merges two sorted lists, and keeps repeats.
merge([], Right, Right) :- !.
merge(Left, [], Left) :- !.
merge([X|Xs], [Y|Ys], [Least|Rest]) :- ( X @=< Y -> Least = X, merge(Xs, [Y|Ys], Rest) ; Least = Y, merge([X|Xs], Ys, Rest) ).

%! merge_set/3  merge_set([1, 3], [1, 2], Set)
%  The same as ord_union/3.
merge_set(Left, Right, Union) :- ord_union(Left, Right, Union).
