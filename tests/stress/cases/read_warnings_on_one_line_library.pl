% Finding the column of a warning does not go back to the start of its line.
%% size: 50000
%% data_repeat: "p(<i>, Singleton). "
%% consult_data: yes

test(N) :- p(N, _).
