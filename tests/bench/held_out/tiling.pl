% Pack polyominoes into a tray. A piece is a partial list laid over the board.
n(110).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    tray(5, Board),
    findall(Board, pack(Board, [p,u,l,t,v,s]), Bs), length(Bs, R).

% Rows are five cells and a wall, so the cell below is six places on.
tray(0, []) :- !.
tray(N, [_,_,_,_,_,wall|B]) :- M is N-1, tray(M, B).

pack([], _).
pack([C|Cs], Ps) :- nonvar(C), !, pack(Cs, Ps).
pack([C|Cs], Ps) :- pick(C, Ps, Rest), shape(C, [C|Cs]), pack(Cs, Rest).

pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).

shape(p, [p,p,_,_,_,_, p,p,_,_,_,_, p|_]).
shape(p, [p,p,_,_,_,_, p,p,_,_,_,_, _,p|_]).
shape(p, [p,_,_,_,_,_, p,p,_,_,_,_, p,p|_]).
shape(p, [p,_,_,_,_,p, p,_,_,_,_,p, p|_]).
shape(p, [p,p,p,_,_,_, p,p|_]).
shape(p, [p,p,p,_,_,_, _,p,p|_]).
shape(p, [p,p,_,_,_,_, p,p,p|_]).
shape(p, [p,p,_,_,_,p, p,p|_]).
shape(u, [u,_,u,_,_,_, u,u,u|_]).
shape(u, [u,u,u,_,_,_, u,_,u|_]).
shape(u, [u,u,_,_,_,_, u,_,_,_,_,_, u,u|_]).
shape(u, [u,u,_,_,_,_, _,u,_,_,_,_, u,u|_]).
shape(l, [l,_,_,_,_,_, l,_,_,_,_,_, l,l|_]).
shape(l, [l,_,_,_,_,_, l,_,_,_,_,l, l|_]).
shape(l, [l,l,_,_,_,_, l,_,_,_,_,_, l|_]).
shape(l, [l,l,_,_,_,_, _,l,_,_,_,_, _,l|_]).
shape(l, [l,l,l,_,_,_, l|_]).
shape(l, [l,l,l,_,_,_, _,_,l|_]).
shape(l, [l,_,_,_,_,_, l,l,l|_]).
shape(l, [l,_,_,_,l,l, l|_]).
shape(t, [t,t,t,_,_,_, _,t|_]).
shape(t, [t,_,_,_,_,t, t,t|_]).
shape(t, [t,_,_,_,_,_, t,t,_,_,_,_, t|_]).
shape(t, [t,_,_,_,_,t, t,_,_,_,_,_, t|_]).
shape(v, [v,v,_,_,_,_, v|_]).
shape(v, [v,v,_,_,_,_, _,v|_]).
shape(v, [v,_,_,_,_,_, v,v|_]).
shape(v, [v,_,_,_,_,v, v|_]).
shape(s, [s,s,_,_,_,s, s|_]).
shape(s, [s,s,_,_,_,_, _,s,s|_]).
shape(s, [s,_,_,_,_,_, s,s,_,_,_,_, _,s|_]).
shape(s, [s,_,_,_,_,s, s,_,_,_,_,s|_]).
