%! append/3  append(X, [c], [a, b, c])
%  The third list is the first followed by the second.
append([], List, List).
append([Item|Front], Back, [Item|Whole]) :- append(Front, Back, Whole).
