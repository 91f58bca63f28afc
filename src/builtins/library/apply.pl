%! maplist(1,?)  maplist(number, [1, 2])
%  The goal holds for each item.
maplist(_, []).
maplist(Goal, [X|Xs]) :- call(Goal, X), maplist(Goal, Xs).

%! maplist(2,?,?)  maplist(succ, [1, 2], Next)
%  The goal holds for the items at each place of two lists.
maplist(_, [], []).
maplist(Goal, [X|Xs], [Y|Ys]) :- call(Goal, X, Y), maplist(Goal, Xs, Ys).

%! maplist(3,?,?,?)  maplist(plus, [1, 2], [10, 20], Sums)
%  The goal holds for the items at each place of three lists.
maplist(_, [], [], []).
maplist(Goal, [X|Xs], [Y|Ys], [Z|Zs]) :- call(Goal, X, Y, Z), maplist(Goal, Xs, Ys, Zs).

%! maplist(4,?,?,?,?)  maplist(divmod, [7, 9], [2, 3], Quotients, Remainders)
%  The goal holds for the items at each place of four lists.
maplist(_, [], [], [], []).
maplist(Goal, [W|Ws], [X|Xs], [Y|Ys], [Z|Zs]) :- call(Goal, W, X, Y, Z), maplist(Goal, Ws, Xs, Ys, Zs).

%! foldl(3,?,?,?)  foldl(plus, [1, 2, 3], 0, Sum)
%  Carries a value along a list. The goal gets an item, the value before and the value after.
foldl(_, [], Value, Value).
foldl(Goal, [X|Xs], Start, End) :- call(Goal, X, Start, Next), foldl(Goal, Xs, Next, End).

%! foldl(4,?,?,?,?)  foldl([X, Y, A, B]>>(B is A + X * Y), [1, 2], [3, 4], 0, Sum)
%  Is foldl/4, along two lists.
foldl(_, [], [], Value, Value).
foldl(Goal, [X|Xs], [Y|Ys], Start, End) :- call(Goal, X, Y, Start, Next), foldl(Goal, Xs, Ys, Next, End).

%! foldl(5,?,?,?,?,?)  foldl([X, Y, Z, A, B]>>(B is A + X * Y * Z), [1, 2], [3, 4], [5, 6], 0, Sum)
%  Is foldl/4, along three lists.
foldl(_, [], [], [], Value, Value).
foldl(Goal, [X|Xs], [Y|Ys], [Z|Zs], Start, End) :-
    call(Goal, X, Y, Z, Start, Next), foldl(Goal, Xs, Ys, Zs, Next, End).

%! scanl(3,?,?,?)  scanl(plus, [1, 2, 3], 0, Sums)
%  Is foldl/4, and lists every value on the way.
scanl(_, [], Value, [Value]).
scanl(Goal, [X|Xs], Start, [Start|Values]) :- call(Goal, X, Start, Next), scanl(Goal, Xs, Next, Values).

%! scanl(4,?,?,?,?)  scanl([X, Y, A, B]>>(B is A + X * Y), [1, 2], [3, 4], 0, Sums)
%  Is scanl/4, along two lists.
scanl(_, [], [], Value, [Value]).
scanl(Goal, [X|Xs], [Y|Ys], Start, [Start|Values]) :- call(Goal, X, Y, Start, Next), scanl(Goal, Xs, Ys, Next, Values).

%! concurrent_maplist(1,?)  concurrent_maplist(number, [1, 2])
%  Is maplist/2, with only its first solution.
concurrent_maplist(Goal, Xs) :- once(maplist(Goal, Xs)).

%! concurrent_maplist(2,?,?)  concurrent_maplist(succ, [1, 2], Next)
%  Is maplist/3, with only its first solution.
concurrent_maplist(Goal, Xs, Ys) :- once(maplist(Goal, Xs, Ys)).

%! include(1,?,?)  include(integer, [1, a, 2], Kept)
%  Keeps the items for which the goal holds.
include(Goal, List, Kept) :- partition(Goal, List, Kept, _).

%! exclude(1,?,?)  exclude(integer, [1, a, 2], Kept)
%  Keeps the items for which the goal fails.
exclude(Goal, List, Kept) :- partition(Goal, List, _, Kept).

%! partition(1,?,?,?)  partition(integer, [1, a, 2], Yes, No)
%  Parts the items for which the goal holds from the others.
partition(_, [], [], []).
partition(Goal, [X|Xs], Yes, No) :-
    ( call(Goal, X) -> Yes = [X|Ys], No = Ns ; Yes = Ys, No = [X|Ns] ), partition(Goal, Xs, Ys, Ns).

%! partition(2,?,?,?,?)  partition([X, Order]>>compare(Order, X, 2), [1, 2, 3], Less, Equal, Greater)
%  Parts the items by whether the goal gives <, = or > for them.
partition(_, [], [], [], []).
partition(Goal, [X|Xs], Less, Equal, Greater) :-
    call(Goal, X, Order), must_be(oneof([<, =, >]), Order),
    (   Order == (<) -> Less = [X|Ls], partition(Goal, Xs, Ls, Equal, Greater)
    ;   Order == (=) -> Equal = [X|Es], partition(Goal, Xs, Less, Es, Greater)
    ;   Greater = [X|Gs], partition(Goal, Xs, Less, Equal, Gs)
    ).

%! convlist(2,?,?)  convlist(atom_number, ['1', a], Numbers)
%  Is maplist/3, but leaves out the items for which the goal fails.
convlist(_, [], []).
convlist(Goal, [X|Xs], Results) :- ( call(Goal, X, Y) -> Results = [Y|Ys] ; Results = Ys ), convlist(Goal, Xs, Ys).

%! >>(?,lambda)  []>>true
%  Parameters>>Goal is a goal with no name. It is copied for each call, but for the variables in {X}/Parameters.
'>>'(Parameters, Body) :- lambda_goal(Parameters, Body, [], Goal), call(Goal).

%! >>(?,lambda,?)  maplist([X]>>(X > 0), [1, 2])
%  Calls a lambda with one argument.
'>>'(Parameters, Body, A) :- lambda_goal(Parameters, Body, [A], Goal), call(Goal).

%! >>(?,lambda,?,?)  maplist([X, Y]>>(Y is 2 * X), [1, 2], Doubles)
%  Calls a lambda with two arguments.
'>>'(Parameters, Body, A, B) :- lambda_goal(Parameters, Body, [A, B], Goal), call(Goal).

%! >>(?,lambda,?,?,?)  call([_, _, _]>>true, 1, 2, 3)
%  Calls a lambda with three arguments.
'>>'(Parameters, Body, A, B, C) :- lambda_goal(Parameters, Body, [A, B, C], Goal), call(Goal).

%! >>(?,lambda,?,?,?,?)  call([_, _, _, _]>>true, 1, 2, 3, 4)
%  Calls a lambda with four arguments.
'>>'(Parameters, Body, A, B, C, D) :- lambda_goal(Parameters, Body, [A, B, C, D], Goal), call(Goal).

%! >>(?,lambda,?,?,?,?,?)  call([_, _, _, _, _]>>true, 1, 2, 3, 4, 5)
%  Calls a lambda with five arguments.
'>>'(Parameters, Body, A, B, C, D, E) :- lambda_goal(Parameters, Body, [A, B, C, D, E], Goal), call(Goal).

%! >>(?,lambda,?,?,?,?,?,?)  call([_, _, _, _, _, _]>>true, 1, 2, 3, 4, 5, 6)
%  Calls a lambda with six arguments.
'>>'(Parameters, Body, A, B, C, D, E, F) :- lambda_goal(Parameters, Body, [A, B, C, D, E, F], Goal), call(Goal).

%! >>(?,lambda,?,?,?,?,?,?,?)  call([_, _, _, _, _, _, _]>>true, 1, 2, 3, 4, 5, 6, 7)
%  Calls a lambda with seven arguments.
'>>'(Parameters, Body, A, B, C, D, E, F, G) :- lambda_goal(Parameters, Body, [A, B, C, D, E, F, G], Goal), call(Goal).

%! checklist(1,?)  checklist(integer, [1, 2])
%  The same as maplist/2.
checklist(Goal, List) :- maplist(Goal, List).

%! sublist(1,?,?)  sublist(integer, [1, a], Kept)
%  The same as include/3.
sublist(Goal, List, Kept) :- include(Goal, List, Kept).
