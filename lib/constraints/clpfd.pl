% Constraints over integers.
:- module(clpfd, []).
