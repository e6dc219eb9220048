/* What the Bison grammars share: they read a token as one character, and build a whole tree. */
#include <stdio.h>
#include <stdlib.h>
struct node { int rule; struct node *children[3]; };
static struct node *make(int rule, struct node *a, struct node *b, struct node *c) {
    static struct node *next, *end;
    if (next == end) end = (next = malloc(4096 * sizeof *next)) + 4096;
    *next = (struct node){rule, {a, b, c}};
    return next++;
}
static int yylex(void) {
    int c;
    while ((c = getchar_unlocked()) == ' ') {}
    yylval = make(-c, 0, 0, 0);
    return c == '\n' || c == EOF ? 0 : c;
}
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
int main(void) { puts(yyparse() ? "False" : "True"); }
