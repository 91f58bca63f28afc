% Reads the marks, writes a report
:- use_module(library(readutil)).
:- dynamic student/3.

load(File) :-
    open(File, read, In),
    read_line_to_string(In, _Header),
    read_rows(In),
    close(In).

read_rows(In) :-
    read_line_to_string(In, Line),
    (   Line == end_of_file -> true
    ;   Line == "" -> read_rows(In)
    ;   split_string(Line, ",", " ", [Id, Name|Ms]),
        number_string(N, Id), maplist(mark, Ms, Marks),
        assertz(student(N, Name, Marks)),
        read_rows(In)
    ).

mark("", 0) :- !.
mark(S, N) :- number_codes(N, S).

total([L,M,F], T) :- T is 0.2*L + 0.3*M + 0.5*F.
verdict(T, 'PASS') :- T >= 9.5, !.
verdict(_, 'FAIL').

report(Out) :-
    format(Out, "~w~t~6|~w~t~22|~t~w~6+  ~w~n", ['Id','Name','Mark','Result']),
    format(Out, "~`=t~36|~n", []),
    findall(T-Id, (student(Id,_,Ms), total(Ms,T)), L), sort(1, @>=, L, Sorted),
    forall(member(T-Id, Sorted),
        ( student(Id, Name, _), verdict(T, V),
          format(Out, "~d~t~6|~s~t~22|~t~2f~6+  ~a~n", [Id,Name,T,V]) )),
    pairs_keys(L, Ts), sum_list(Ts, Sum), length(Ts, N), Avg is Sum/N,
    nl(Out), write(Out, 'Average: '), format(Out, '~1f', Avg), nl(Out).

main :-
    load('marks.csv'),
    setup_call_cleanup(open('report.txt', write, Out), report(Out), close(Out)),
    open('report.txt', append, More), writeln(More, 'Signed, the lecturer'), close(More),
    read_file_to_string('report.txt', Text, []), write(Text),
    catch(load('absent.csv'), error(existence_error(K, F), _), (print(missing(K,F)), nl)).
