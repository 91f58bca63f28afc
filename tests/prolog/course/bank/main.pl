% Batch processing of bank transactions, with a log
:- dynamic account/3.

do(open(A, Who)) :- assertz(account(A, Who, 0)).
do(deposit(A, X)) :- change(A, X).
do(withdraw(A, X)) :- Y is -X, change(A, Y).
do(transfer(A, B, X)) :- do(withdraw(A, X)), do(deposit(B, X)).
do(interest(P)) :- forall(account(A,_,B), (I is B*P/100, change(A, I))).

change(A, _) :- \+ account(A,_,_), throw(bank(unknown(A))).
change(A, X) :-
    account(A, W, B), B1 is B+X,
    ( B1 < 0 -> throw(bank(overdrawn(A, B1))) ; true ),
    retract(account(A,W,B)), assertz(account(A,W,B1)), !.

log(Fmt, Args) :- format(log, Fmt, Args), nl(log).

process(In) :-
    repeat,
      catch(read_term(In, T, []), error(syntax_error(_), _), T = bad),
      handle(T),
      T == end_of_file, !.

handle(end_of_file) :- !.
handle(bad) :- !, log("skipped a line", []).
handle(T) :- catch((do(T), log("ok ~q", [T])), bank(Why), log("refused ~q: ~p", [T, Why])), !.

dump(File) :-
    open(File, write, S),
    forall(account(A,W,B), portray_clause(S, balance(A,W,B))),
    write_term(S, closed('31 Jan', "all good"), [quoted(true)]), put_char(S, '.'), nl(S),
    close(S).

main :-
    open('bank.log', write, _, [alias(log)]),
    open('transactions.txt', read, In, [encoding(utf8)]),
    call_cleanup(process(In), close(In)),
    close(log),
    open('bank.log', read, L), copy_stream_data(L, user_output), close(L),
    dump('balances.pl'),
    read_file_to_terms('balances.pl', Ts, []),
    forall(member(T, Ts), (write_canonical(T), nl)),
    catch(write(log, x), error(E, _), (writeq(E), nl)).
