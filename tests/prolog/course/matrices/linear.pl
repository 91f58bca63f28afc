:- module(linear, []).
:- reexport(matrix).
:- reexport(vector, [dot/3, scale/3]).
