% Reification: the series in which each item says how often its place occurs.
bench(First) :- length(Series, 22), within(Series, 0, 21), counts(Series, 0, Series), once(in_order(Series)), Series = [First|_].
counts([], _, _).
counts([Count|Counts], Value, Series) :- occurrences(Series, Value, Sum), Count #= Sum, Next is Value + 1, counts(Counts, Next, Series).
occurrences([], _, 0).
occurrences([X|Xs], Value, Truth + Sum) :- equal_if(Truth, X, Value), occurrences(Xs, Value, Sum).
