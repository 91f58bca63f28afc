% What SWI-Prolog keeps for programs that were written for Quintus Prolog, or for its own earlier releases.

%! pow/3  pow(2, 3, X)
%  Raises a number to a power.
pow(Base, Exponent, Power) :- Power is Base ** Exponent.

%! sqrt/2  sqrt(9, X)
%  Gives the square root.
sqrt(X, Value) :- Value is sqrt(X).

%! log/2  log(1, X)
%  Gives the natural logarithm.
log(X, Value) :- Value is log(X).

%! log10/2  log10(100, X)
%  Gives the logarithm to base 10.
log10(X, Value) :- Value is log10(X).

%! sin/2  sin(0, X)
%  Gives the sine of an angle in radians.
sin(X, Value) :- Value is sin(X).

%! cos/2  cos(0, X)
%  Gives the cosine.
cos(X, Value) :- Value is cos(X).

%! tan/2  tan(0, X)
%  Gives the tangent.
tan(X, Value) :- Value is tan(X).

%! asin/2  asin(1, X)
%  Gives the angle that has this sine.
asin(X, Value) :- Value is asin(X).

%! acos/2  acos(1, X)
%  Gives the angle that has this cosine.
acos(X, Value) :- Value is acos(X).

%! atan/2  atan(1, X)
%  Gives the angle that has this tangent.
atan(X, Value) :- Value is atan(X).

%! floor/2  floor(2.5, X)
%  Gives the greatest integer that is not above a number.
floor(X, Value) :- Value is floor(X).

%! ceiling/2  ceiling(2.5, X)
%  Gives the least integer that is not below a number.
ceiling(X, Value) :- Value is ceiling(X).

%! round/2  round(2.5, X)
%  Gives the nearest integer.
round(X, Value) :- Value is round(X).

%! sign/2  sign(-2, X)
%  Gives -1, 0 or 1, as a number is negative, zero or positive.
sign(X, Value) :- Value is sign(X).

%! atan2/3  atan2(1, 1, X)
%  Gives the angle of a point, from its Y and its X.
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

%! compile(:)  compile([])
%  The same as `consult`.
compile(Files) :- consult(Files).

%! simple/1  simple(a)
%  The term is not compound.
simple(Term) :- \+ compound(Term).

%! genarg/3  genarg(Place, f(a, b), b)
%  The same as arg/3.
genarg(Place, Term, Argument) :- arg(Place, Term, Argument).

%! atom_char/2  atom_char(a, Code)
%  The same as char_code/2.
atom_char(Character, Code) :- char_code(Character, Code).

%! raise_exception/1  catch(raise_exception(oops), oops, true)
%  The same as throw/1.
raise_exception(Ball) :- throw(Ball).

%! on_exception(?,0,0)  on_exception(oops, throw(oops), true)
%  Is catch/3, with the catcher first.
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

%! prolog_flag/2  prolog_flag(bounded, Value)
%  The same as current_prolog_flag/2.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).

%! no_style_check/1  no_style_check(single_var)
%  Does nothing, like style_check/1.
no_style_check(_).

%! skip_line/0  skip_line
%  Reads to the end of the line.
skip_line :- skip(10).

%! flush/0  flush
%  The same as flush_output/0.
flush :- flush_output.

%! proper_list/1  proper_list([a])
%  The same as is_list/1.
proper_list(Term) :- is_list(Term).

%! free_variables/2  free_variables(f(X, Y), Variables)
%  The same as term_variables/2.
free_variables(Term, Variables) :- term_variables(Term, Variables).

%! subsumes_chk/2  subsumes_chk(f(_), f(a))
%  The same as subsumes_term/2.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%! variant/2  variant(f(X), f(Y))
%  The same as =@=.
variant(A, B) :- A =@= B.

%! sformat/3  sformat(String, "~w", [a])
%  Is format/3, into a string.
sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

%! substring/4  substring("hello", 2, 3, Part)
%  Gives so many characters of a string from a place on, counting from 1.
substring(String, Place, Length, Part) :- Before is Place - 1, sub_string(String, Before, Length, _, Part).
