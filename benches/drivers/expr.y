/* The deterministic baseline: Bison's LALR parser reads tokens as text and builds a whole tree. */
%code requires { typedef struct node { int rule; struct node *children[3]; } node; }
%code {
#include <stdio.h>
#include <stdlib.h>
static node *make(int rule, node *a, node *b, node *c) {
    static node *next, *end;
    if (next == end) end = (next = malloc(4096 * sizeof *next)) + 4096;
    *next = (node){rule, {a, b, c}};
    return next++;
}
static int yylex(void) {
    int c;
    while ((c = getchar_unlocked()) == ' ') {}
    yylval = make(-c, 0, 0, 0);
    return c == '\n' || c == EOF ? 0 : c;
}
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
}
%define api.value.type {node *}
%%
E: E '+' T { $$ = make(1, $1, $2, $3); } | T { $$ = make(2, $1, 0, 0); };
T: T '*' F { $$ = make(3, $1, $2, $3); } | F { $$ = make(4, $1, 0, 0); };
F: '(' E ')' { $$ = make(5, $1, $2, $3); } | 'n' { $$ = make(6, $1, 0, 0); };
%%
int main(void) { puts(yyparse() ? "False" : "True"); }
