% There are no modules, so the name of one before a goal or a closure mostly means nothing.

%! :/2  lists:append([a], [b], L)
%  Calls the goal. After the name of a library, that is the library's own predicate, even if you have defined it too.
Module:Goal :-
    (   atom(Module), memberchk(Module, [lists, apply, pairs, ordsets, assoc, system]) -> library_goal(Goal, Own), call(Own)
    ;   call(Goal)
    ).

%! :/3  call(lists:reverse([a, b]), L)
%  Calls a closure with one more argument, whatever module is named before it.
:(_, Closure, A) :- call(Closure, A).

%! :/4  call(lists:append([a]), [b], L)
%  The same, with two.
:(_, Closure, A, B) :- call(Closure, A, B).

%! :/5  call(lists:append, [a], [b], L)
%  The same, with three.
:(_, Closure, A, B, C) :- call(Closure, A, B, C).
