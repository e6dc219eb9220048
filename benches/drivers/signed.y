/* Arithmetic in which a number may have a sign, by an empty rule: `SIGNED` in harness/inputs.py. */
%code { #include "tree.h" }
%define api.value.type {struct node *}
%%
E: E '+' T { $$ = make(1, $1, $2, $3); } | T { $$ = make(2, $1, 0, 0); };
T: T '*' F { $$ = make(3, $1, $2, $3); } | F { $$ = make(4, $1, 0, 0); };
F: '(' E ')' { $$ = make(5, $1, $2, $3); } | Sign 'n' { $$ = make(6, $1, $2, 0); };
Sign: '-' { $$ = make(7, $1, 0, 0); } | %empty { $$ = make(8, 0, 0, 0); };
