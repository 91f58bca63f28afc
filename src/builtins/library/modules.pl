% There are no modules, so the name of one before a goal or a closure means nothing.

%! :/2  lists:append([a], [b], L)
%  Calls the goal, whatever module is named before it.
_:Goal :- call(Goal).

%! :/3  call(lists:reverse([a, b]), L)
%  The same, for a closure that is given one more argument.
:(_, Closure, A) :- call(Closure, A).

%! :/4  call(lists:append([a]), [b], L)
%  The same, with two.
:(_, Closure, A, B) :- call(Closure, A, B).

%! :/5  call(lists:append, [a], [b], L)
%  The same, with three.
:(_, Closure, A, B, C) :- call(Closure, A, B, C).
