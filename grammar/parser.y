/* The grammar of a sheet. Its actions build the tree and do nothing else. Lists recurse on the
 * left, so the parser's stack grows only with nesting. */

%require "3.8"
%expect 0
%define api.pure full
%define api.prefix {tdl_}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {struct span}
%define parse.error custom
%define parse.lac full
%locations
%param {struct parse_state *state}

%code requires {
#include "grammar/parse_state.h"

/* A list under construction. */
#define CHAIN(type) struct { struct type *first; struct type *last; }
typedef CHAIN(item) item_chain;
typedef CHAIN(element_syntax) element_chain;
typedef CHAIN(branch) branch_chain;
}

%code provides {
int tdl_lex(TDL_STYPE *value, struct span *span, struct parse_state *state);
}

%code {
#define YYLLOC_DEFAULT(whole, parts, count) \
    ((whole) = (count) ? span_join(YYRHSLOC(parts, 1), YYRHSLOC(parts, count)) : NO_SPAN)
#define APPEND(chain, node) \
    ((chain).last = *((chain).first ? &(chain).last->next : &(chain).first) = (node))

#define ITEM(span, ...) new_item(state->arena, (struct item){__VA_ARGS__}, span)
#define SKIP(chain, span) \
    do { struct item *const skipped = skipped_item(state, span, (chain).last); \
         APPEND(chain, skipped); } while (0)
#define LEAF(...) new_expression(state->arena, (struct expression){__VA_ARGS__})
#define SUFFIXED(kind, ...) new_suffixed(state->arena, EXPRESSION_##kind, __VA_ARGS__)
#define OPERATION(kind, ...) new_operation(state->arena, OPERATOR_##kind, __VA_ARGS__)
#define ELEMENT(form, ...) new_element(state->arena, FORM_##form, __VA_ARGS__)

/* With a reporter of our own, bison calls this only when its stack is full. */
static void tdl_error(const struct span *span, struct parse_state *state, const char *message) {
    nested_too_deep(state, *span);
}
}

%token END 0 "the end of the file"
%token <struct name> NAME "a name" UNIT "a unit" STRING "a string"
%token <struct rational> NUMBER "a number"
%token <bool> COMMA "','"  /* Whether it stands between two digits. */
%token ASSERT "'assert'" CHIP "'chip'" CONST "'const'" ELSE "'else'" FOR "'for'" HIGH "'high'"
%token IF "'if'" INCLUDE "'include'" LOW "'low'"
%token DIRECTIVE "a directive"  /* A line of C's, which the scanner has reported. */
%token TO "'..'" EQUAL "'=='" UNEQUAL "'!='" AT_MOST "'<='" AT_LEAST "'>='" AND "'&&'" OR "'||'"

%type <item_chain> items
%type <element_chain> elements
%type <branch_chain> branches
%type <struct item *> item body
%type <struct element_syntax *> element extent
%type <struct expression *> expression bound arguments primary measurable
%type <struct name> block_name base message
%type <enum level> level

%left OR
%left AND
%left EQUAL UNEQUAL
%left '<' AT_MOST '>' AT_LEAST
%left '+' '-'
%left '*' '/'
%precedence UNARY

%%

sheet
    : items                             { state->result.items = $1.first; }
    ;

/* After an error, the parser skips to the end of the item or of the block. */
items
    : %empty                            { $$ = (item_chain){0}; }
    | items item                        { $$ = $1; APPEND($$, $2); }
    | items error ';'                   { $$ = $1; SKIP($$, span_join(@2, @3)); yyerrok; }
    | items error body                  { $$ = $1; SKIP($$, span_join(@2, @3)); yyerrok; }
    | items DIRECTIVE                   { $$ = $1; SKIP($$, @2); }
    | items ';'                         { $$ = $1; stray_semicolon(state, @2); }
    ;

body
    : '{' items '}'                     { $$ = $2.first; }
    | '{' items error '}'               { SKIP($2, span_join(@3, @4)); $$ = $2.first; yyerrok; }
    ;

item
    : CHIP NAME ';'                     { $$ = ITEM(@$, ITEM_CHIP, .name = $2); }
    | INCLUDE STRING ';'                { $$ = ITEM(@$, ITEM_INCLUDE, .name = $2); }
    | CONST NAME '=' elements ';'       { $$ = ITEM(@$, ITEM_CONSTANT, .name = $2, .elements = $4.first); }
    | NAME '=' elements ';'             { $$ = ITEM(@$, ITEM_PROPERTY, .name = $1, .elements = $3.first); }
    | ASSERT expression message ';'     { $$ = ITEM(@$, ITEM_ASSERT, .name = $3, .condition = $2); }
    | branches                          { $$ = ITEM(@$, ITEM_IF, .branches = $1.first); }
    | branches ELSE body                { APPEND($1, new_branch(state->arena, NULL, $3));
                                          $$ = ITEM(@$, ITEM_IF, .branches = $1.first); }
    | NAME block_name base body         { const struct block_syntax block = {$2, $3, $4};
                                          $$ = ITEM(@$, ITEM_BLOCK, .name = $1,
                                                    .block = arena_copy(state->arena, &block, sizeof block)); }
    ;

message     : %empty { $$ = (struct name){0}; } | COMMA STRING { $$ = $2; (void)$1; } ;
block_name  : %empty { $$ = (struct name){0}; } | NAME ;
base        : %empty { $$ = (struct name){0}; } | ':' NAME { $$ = $2; } ;

branches
    : IF expression body                { $$ = (branch_chain){0};
                                          APPEND($$, new_branch(state->arena, $2, $3)); }
    | branches ELSE IF expression body  { $$ = $1; APPEND($$, new_branch(state->arena, $4, $5)); }
    ;

elements
    : element                           { $$ = (element_chain){$1, $1}; }
    | elements COMMA element            { $$ = $1; $$.last->tight_comma = $2 ? @2 : NO_SPAN;
                                          APPEND($$, $3); }
    ;

element
    : extent
    | level                             { $$ = ELEMENT(LEVEL, NULL, NULL, @$); $$->level = $1; }
    | level extent                      { $$ = $2; $$->level = $1; $$->span = @$; }
    ;

level
    : HIGH                              { $$ = LEVEL_HIGH; }
    | LOW                               { $$ = LEVEL_LOW; }
    ;

extent
    : expression                        { $$ = ELEMENT(SINGLE, $1, NULL, @$); }
    | TO bound                          { $$ = ELEMENT(RANGE, NULL, $2, @$); }
    | expression TO bound               { $$ = ELEMENT(RANGE, $1, $3, span_join(@1, span_join(@2, @3))); }
    | expression FOR expression         { $$ = ELEMENT(WIDTH, $1, $3, @$); }
    ;

bound       : %empty { $$ = NULL; } | expression ;

expression
    : primary
    | '-' expression %prec UNARY        { $$ = OPERATION(SUBTRACT, NULL, $2, @$); }
    | '+' expression %prec UNARY        { $$ = OPERATION(ADD, NULL, $2, @$); }
    | '!' expression %prec UNARY        { $$ = OPERATION(NOT, NULL, $2, @$); }
    | expression '*' expression         { $$ = OPERATION(MULTIPLY, $1, $3, @$); }
    | expression '/' expression         { $$ = OPERATION(DIVIDE, $1, $3, @$); }
    | expression '+' expression         { $$ = OPERATION(ADD, $1, $3, @$); }
    | expression '-' expression         { $$ = OPERATION(SUBTRACT, $1, $3, @$); }
    | expression '<' expression         { $$ = OPERATION(LESS, $1, $3, @$); }
    | expression AT_MOST expression     { $$ = OPERATION(AT_MOST, $1, $3, @$); }
    | expression '>' expression         { $$ = OPERATION(GREATER, $1, $3, @$); }
    | expression AT_LEAST expression    { $$ = OPERATION(AT_LEAST, $1, $3, @$); }
    | expression EQUAL expression       { $$ = OPERATION(EQUAL, $1, $3, @$); }
    | expression UNEQUAL expression     { $$ = OPERATION(UNEQUAL, $1, $3, @$); }
    | expression AND expression         { $$ = OPERATION(AND, $1, $3, @$); }
    | expression OR expression          { $$ = OPERATION(OR, $1, $3, @$); }
    ;

primary
    : measurable
    | measurable UNIT                   { $$ = SUFFIXED(UNIT, $1, $2, @$); }
    | NAME                              { $$ = LEAF(EXPRESSION_NAME, .span = @$, .text = $1.text); }
    | STRING                            { $$ = LEAF(EXPRESSION_STRING, .span = @$, .text = $1.text); }
    | CHIP                              { $$ = LEAF(EXPRESSION_CHIP, .span = @$); }
    | primary '.' NAME                  { $$ = SUFFIXED(MEMBER, $1, $3, @$); }
    ;

/* What a unit may follow. */
measurable
    : NUMBER                            { $$ = LEAF(EXPRESSION_NUMBER, .span = @$, .number = $1); }
    | '(' expression ')'                { $$ = $2; $$->span = @$; }
    | NAME '(' arguments ')'            { $$ = SUFFIXED(CALL, $3, $1, @$); }
    ;

arguments
    : expression
    | arguments COMMA expression        { $$ = OPERATION(COMMA, $1, $3, @$); (void)$2; }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, struct parse_state *state) {
    yysymbol_kind_t kinds[YYNTOKENS];
    const char *names[YYNTOKENS];
    const int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    for (int index = 0; index < count; index++) {
        names[index] = yysymbol_name(kinds[index]);
    }
    unexpected_token(state, names, count < 0 ? 0 : (size_t)count);
    return 0;
}
