%! member/2  member(X, [a, b])
%  The item is in the list.
member(Item, [Item|_]).
member(Item, [_|Rest]) :- member(Item, Rest).

% Looking one item ahead leaves no choice point after the last.
prolog_member(Item, [First|Rest]) :- member_ahead(Rest, First, Item).

member_ahead(_, Item, Item).
member_ahead([Next|Rest], _, Item) :- member_ahead(Rest, Next, Item).

%! memberchk/2  memberchk(a-X, [a-1, a-2])
%  Unifies the item with the first in the list that it matches.
memberchk(Item, [Item|_]) :- !.
memberchk(Item, [_|Rest]) :- !, memberchk(Item, Rest).
memberchk(_, List) :- List \== [], type_error(list, List).

%! append/3  append(X, [c], [a, b, c])
%  The third list is the first followed by the second.
append([], List, List).
append([Item|Front], Back, [Item|Whole]) :- append(Front, Back, Whole).

%! append/2  append([[a], [], [b, c]], Whole)
%  The second list is all the lists in the first, one after another.
append([], []).
append([List|Lists], Whole) :- append(List, Rest, Whole), append(Lists, Rest).

prolog_append(Lists, Whole) :- must_be(list, Lists), append_all(Lists, Whole).

append_all([], []).
append_all([List|Lists], Whole) :- append(List, Rest, Whole), append_all(Lists, Rest).

%! prefix/2  prefix(Front, [a, b])
%  The second list begins with the first.
prefix(Front, Whole) :- append(Front, _, Whole).

%! length/2  length([a, b], N)
%  The list has this many items.
length(List, Length) :- length_from(List, 0, Length).

length_from([], Length, Length).
length_from([_|Rest], Counted, Length) :- Counted < Length, Next is Counted + 1, length_from(Rest, Next, Length).

generating_length(List, Length) :- lengthen(List, 0, Length).
prolog_length(List, Length) :-
    measure_list(List, Length, End, Counted), ( End == [] -> true ; lengthen(End, Counted, Length) ).

lengthen([], Length, Length).
lengthen([_|Rest], Counted, Length) :- Next is Counted + 1, lengthen(Rest, Next, Length).

%! proper_length/2  proper_length([a, b], N)
%  Is length/2, but fails unless the list ends in [].
proper_length(List, Length) :- is_list(List), length(List, Length).

%! same_length/2  same_length([a, b], List)
%  The two lists have equally many items.
same_length([], []).
same_length([_|These], [_|Those]) :- same_length(These, Those).

%! reverse/2  reverse([a, b, c], Reversed)
%  The two lists have the same items in opposite orders.
reverse(List, Reversed) :- same_length(List, Reversed), reverse_onto(List, [], Reversed).

prolog_reverse(List, Reversed) :-
    ( is_list(List) -> true ; same_length(List, Reversed) ), reverse_onto(List, [], Reversed).

reverse_onto([], Reversed, Reversed).
reverse_onto([Item|Rest], Seen, Reversed) :- reverse_onto(Rest, [Item|Seen], Reversed).

%! last/2  last([a, b, c], X)
%  The list ends with the item.
last([First|Rest], Last) :- last_after(Rest, First, Last).

last_after([], Last, Last).
last_after([Next|Rest], _, Last) :- last_after(Rest, Next, Last).

%! nextto/3  nextto(X, Y, [a, b, c])
%  The first item stands just before the second in the list.
nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Rest]) :- nextto(Left, Right, Rest).

%! nth0/3  nth0(1, [a, b, c], X)
%  The list has the item at this place, counting from 0.
nth0(Place, List, Item) :- nth_from(List, 0, Place, Item, _).

%! nth1/3  nth1(Place, [a, b, c], b)
%  The list has the item at this place, counting from 1.
nth1(Place, List, Item) :- nth_from(List, 1, Place, Item, _).

%! nth0/4  nth0(1, List, new, [a, b])
%  Is nth0/3, and the last list has the other items.
nth0(Place, List, Item, Others) :- nth_from(List, 0, Place, Item, Others).

%! nth1/4  nth1(2, [a, b, c], X, Others)
%  Is nth1/3, and the last list has the other items.
nth1(Place, List, Item, Others) :- nth_from(List, 1, Place, Item, Others).

nth_from([Item|Rest], Place, Place, Item, Rest).
nth_from([First|Rest], Here, Place, Item, [First|Others]) :-
    Here < Place, Next is Here + 1, nth_from(Rest, Next, Place, Item, Others).

prolog_nth0(Place, List, Item) :- nth_item(Place, 0, List, Item).
prolog_nth1(Place, List, Item) :- nth_item(Place, 1, List, Item).
prolog_nth0(Place, List, Item, Others) :- unbound_or(nonneg, Place), nth_taken(List, 0, Place, Item, Others).
prolog_nth1(Place, List, Item, Others) :-
    unbound_or(positive_integer, Place), nth_taken(List, 1, Place, Item, Others).

nth_item(Place, Base, [First|Rest], Item) :-
    (   var(Place) -> each_place(Rest, First, Base, Place, Item)
    ;   check_integers(Place, Base), Skipped is Place - Base, Skipped >= 0, item_after(Skipped, Rest, First, Item)
    ).

item_after(Skipped, Rest, First, Item) :-
    ( Skipped =:= 0 -> Item = First ; Rest = [Next|More], Fewer is Skipped - 1, item_after(Fewer, More, Next, Item) ).

each_place(_, Item, Place, Place, Item).
each_place([Next|Rest], _, Here, Place, Item) :- There is Here + 1, each_place(Rest, Next, There, Place, Item).

nth_taken([First|Rest], Here, Place, Item, Others) :-
    (   Here == Place -> Item = First, Others = Rest
    ;   Here = Place, Item = First, Others = Rest
    ;   Others = [First|More], Next is Here + 1, nth_taken(Rest, Next, Place, Item, More)
    ).

%! select/3  select(X, [a, b, c], Others)
%  The last list is the first without one of its items.
select(Item, [Item|Rest], Rest).
select(Item, [First|Rest], [First|Others]) :- select(Item, Rest, Others).

prolog_select(Item, [First|Rest], Others) :- select_ahead(Rest, First, Item, Others).

select_ahead(Rest, Item, Item, Rest).
select_ahead([Next|Rest], First, Item, [First|Others]) :- select_ahead(Rest, Next, Item, Others).

%! select/4  select(b, [a, b], new, List)
%  The lists are the same, but that the second has the second item where the first has the first.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [First|Olds], New, [First|News]) :- select(Old, Olds, New, News).

%! selectchk/3  selectchk(a, [a, b, a], Others)
%  The first solution of select/3.
selectchk(Item, List, Others) :- select(Item, List, Found), !, Others = Found.

%! selectchk/4  selectchk(a, [a, b, a], new, List)
%  The first solution of select/4.
selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

%! permutation/2  permutation([a, b, c], Order)
%  The two lists have the same items, in any order.
permutation(List, Order) :- same_length(List, Order), pick_each(Order, List).

pick_each([], []).
pick_each([Item|Order], List) :- select(Item, List, Others), pick_each(Order, Others).

%! delete/3  delete([a, b, a], a, Others)
%  Drops every item that matches the given one. Nothing is bound.
delete([], _, []).
delete([First|Rest], Item, Kept) :-
    ( \+ First = Item -> Kept = [First|Others] ; Kept = Others ), delete(Rest, Item, Others).

%! flatten/2  flatten([a, [b, [c]], []], Flat)
%  Lists the items of nested lists, at whatever depth.
flatten(Nested, Flat) :- flatten_onto(Nested, Found, []), Flat = Found.

flatten_onto(Nested, Flat, End) :-
    (   Nested == [] -> Flat = End
    ;   nonvar(Nested), Nested = [First|Rest] -> flatten_onto(First, Flat, Middle), flatten_onto(Rest, Middle, End)
    ;   Flat = [Nested|End]
    ).

%! clumped/2  clumped([a, a, b], Runs)
%  Makes each run of identical items a pair Item-Count.
clumped([], []).
clumped([Item|Rest], [Item-Count|Runs]) :- count_run(Rest, Item, 1, Count, Others), clumped(Others, Runs).

count_run([Next|Rest], Item, Counted, Count, Others) :-
    Next == Item, !, More is Counted + 1, count_run(Rest, Item, More, Count, Others).
count_run(Others, _, Count, Count, Others).

%! sum_list/2  sum_list([1, 2, 3], Sum)
%  The numbers add up to the sum.
sum_list(Numbers, Sum) :- sum_from(Numbers, 0, Sum).

%! sumlist/2  sumlist([1, 2, 3], Sum)
%  The same as sum_list/2.
sumlist(Numbers, Sum) :- sum_from(Numbers, 0, Sum).

sum_from([], Sum, Sum).
sum_from([Number|Rest], SoFar, Sum) :- More is SoFar + Number, sum_from(Rest, More, Sum).

%! max_list/2  max_list([1, 3, 2], Max)
%  Gives the greatest of the numbers.
max_list([First|Rest], Max) :- max_from(Rest, First, Max).

max_from([], Max, Max).
max_from([Number|Rest], SoFar, Max) :- Greater is max(SoFar, Number), max_from(Rest, Greater, Max).

%! min_list/2  min_list([2, 1, 3], Min)
%  Gives the least of the numbers.
min_list([First|Rest], Min) :- min_from(Rest, First, Min).

min_from([], Min, Min).
min_from([Number|Rest], SoFar, Min) :- Less is min(SoFar, Number), min_from(Rest, Less, Min).

%! max_member/2  max_member(Max, [b, c, a])
%  Gives the item that comes last in the standard order.
max_member(Max, List) :- sort(0, @>=, List, [Max|_]).

%! min_member/2  min_member(Min, [b, c, a])
%  Gives the item that comes first in the standard order.
min_member(Min, List) :- msort(List, [Min|_]).

%! max_member(2,?,?)  max_member(=<, Max, [1, 3, 2])
%  Gives the greatest item, by a goal that says whether one item is at most another.
max_member(AtMost, Max, [First|Rest]) :- extreme_from(Rest, max, AtMost, First, Max).

%! min_member(2,?,?)  min_member(=<, Min, [2, 1, 3])
%  Gives the least item, by a goal that says whether one item is at most another.
min_member(AtMost, Min, [First|Rest]) :- extreme_from(Rest, min, AtMost, First, Min).

extreme_from([], _, _, Best, Best).
extreme_from([Item|Rest], Which, AtMost, SoFar, Best) :-
    ( call(AtMost, Item, SoFar) -> Min = Item, Max = SoFar ; Min = SoFar, Max = Item ),
    ( Which == max -> Better = Max ; Better = Min ),
    extreme_from(Rest, Which, AtMost, Better, Best).

%! predsort(3,?,?)  predsort(compare, [b, a, b], Sorted)
%  Sorts by a goal that gives <, = or > for two items, and drops those that it finds equal.
predsort(Compare, List, Sorted) :- length(List, Length), sort_front(Length, Compare, List, _, Found), !, Sorted = Found.

sort_front(0, _, List, List, []) :- !.
sort_front(1, _, [Item|Rest], Rest, [Item]) :- !.
sort_front(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2, Other is Length - Half,
    sort_front(Half, Compare, List, Middle, Left), sort_front(Other, Compare, Middle, Rest, Right),
    merge_by(Left, Right, Compare, Sorted).

merge_by([], Right, _, Right) :- !.
merge_by(Left, [], _, Left) :- !.
merge_by([X|Xs], [Y|Ys], Compare, [Least|Merged]) :-
    call(Compare, Order, X, Y), merge_step(Order, [X|Xs], [Y|Ys], Least, Left, Right), !,
    merge_by(Left, Right, Compare, Merged).

merge_step(<, [X|Xs], Ys, X, Xs, Ys).
merge_step(=, [X|Xs], [_|Ys], X, Xs, Ys).
merge_step(>, Xs, [Y|Ys], Y, Xs, Ys).
