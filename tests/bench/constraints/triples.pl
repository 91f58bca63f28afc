% Products: the right triangles with sides up to 300.
bench(Count) :- findall(x, triangle, All), length(All, Count).
triangle :- within([A, B, C], 1, 300), A #< B, A * A + B * B #= C * C, in_order([A, B, C]).
