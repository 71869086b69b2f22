/* The scanner: characters to tokens. Only the language's own keywords are reserved; block kinds,
 * properties and units are all names here. The text is UTF-8 with "\n" line ends. */

%option reentrant extra-type="struct parse_state *" prefix="tdl_scanner_"
%option case-insensitive 8bit full ecs never-interactive nodefault warn
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree

%{
#include "grammar/parser.h"

#define YY_DECL static int scan(yyscan_t yyscanner)
#define YY_USER_ACTION                                                                 \
    yyextra->scanned.span = source_span(yyextra->source, yyextra->offset, (size_t)yyleng); \
    yyextra->offset += (size_t)yyleng;

static int name(struct parse_state *state, const char *text, int length);
static int number(struct parse_state *state, const char *text, int length);
static int string(struct parse_state *state, const char *text, int length);
static int bare_point(struct parse_state *state, int length);
static int mistake(struct parse_state *state, uint32_t length,
                   const char *message, const char *help);
%}

%x DIRECTIVE SKIPPED_LINE

digits      [0-9][0-9_]*
comment     "/*"([^*]|"*"+[^*/])*
string      \"([^"\\\n]|\\.)*
/* The micro sign, and Greek mu in both cases. */
micro       \xC2\xB5|\xCE\xBC|\xCE\x9C
curly_quote \xE2\x80[\x98-\x9F]

%%

[ \t\f\v]+ |
"//".*              /* Nothing. */
\n[ \t\n]*          yyextra->scanned.starts_line = true;
{comment}"*"+"/"    yyextra->scanned.starts_line |= memchr(yytext, '\n', (size_t)yyleng) != NULL;
{comment}"*"*       { yyextra->result.abandoned = true;
                      return mistake(yyextra, 2, "this comment is never closed",
                                     "end it with */"); }

"assert"            return TOKEN_ASSERT;
"chip"              return TOKEN_CHIP;
"const"             return TOKEN_CONST;
"else"              return TOKEN_ELSE;
"for"               return TOKEN_FOR;
"high"              return TOKEN_HIGH;
"if"                return TOKEN_IF;
"include"           return TOKEN_INCLUDE;
"low"               return TOKEN_LOW;
[a-z_][a-z0-9_]*    return name(yyextra, yytext, yyleng);
({micro})s          return name(yyextra, "us", 2);

0x[0-9a-f_]* |
0b{digits} |
{digits}("."{digits})?  return number(yyextra, yytext, yyleng);
{digits}"."[^.0-9]  { yyless(yyleng - 1); yyextra->offset--; return bare_point(yyextra, yyleng); }
"."{digits}         return bare_point(yyextra, yyleng);

{string}\"          return string(yyextra, yytext, yyleng);
{string}\\?         { yyextra->result.abandoned = true;
                      return mistake(yyextra, 1, "this string is never closed",
                                     "end it with \" on the same line"); }

".."                return TOKEN_TO;
"=="                return TOKEN_EQUAL;
"!="                return TOKEN_UNEQUAL;
"<="                return TOKEN_AT_MOST;
">="                return TOKEN_AT_LEAST;
"&&"                return TOKEN_AND;
"||"                return TOKEN_OR;
","                 return TOKEN_COMMA;
[-+*/<>!=(){}:;.%]  return yytext[0];

"#"[a-z]*           { if (!begins_line(yyextra->source, yyextra->scanned.span)) {
                          stray_text(yyextra, (struct span){yyextra->scanned.span.start, 1});
                          return TOKEN_TDL_error;
                      }
                      if (foreign_line(yyextra, yyextra->scanned.span)) {
                          BEGIN(DIRECTIVE);
                          yyextra->offset -= (size_t)yyleng;
                          yyless(0);
                      } else {
                          BEGIN(SKIPPED_LINE);
                      } }
<DIRECTIVE>.+|\n    { BEGIN(INITIAL); return TOKEN_DIRECTIVE; }
<SKIPPED_LINE>.*\n? { yyextra->scanned.starts_line = true; BEGIN(INITIAL); }

{curly_quote}([^\n;\xE2]*{curly_quote})? |
'[^\n;']*' |
[\xC0-\xFF][\x80-\xBF]* |
.                   { stray_text(yyextra, yyextra->scanned.span); return TOKEN_TDL_error; }

%%

static int name(struct parse_state *state, const char *text, int length) {
    state->scanned.text = arena_string(state->arena, text, (size_t)length);
    return TOKEN_NAME;
}

static int number(struct parse_state *state, const char *text, int length) {
    if (!rational_parse(text, (size_t)length, &state->scanned.number)) {
        return mistake(state, (uint32_t)length, "this is not a number",
                       "numbers look like 1790, 1_790, 0x6FE, 0b101 or 28.64");
    }
    return TOKEN_NUMBER;
}

/* A backslash escapes only a quote or a backslash, so that any other stays in a path. */
static int string(struct parse_state *state, const char *text, int length) {
    char *next = arena_allocate(state->arena, (size_t)length, 1);
    state->scanned.text = next;
    for (int index = 1; index < length - 1; index++) {
        index += text[index] == '\\' && (text[index + 1] == '"' || text[index + 1] == '\\');
        *next++ = text[index];
    }
    return TOKEN_STRING;
}

static int bare_point(struct parse_state *state, int length) {
    return mistake(state, (uint32_t)length, "a decimal point needs digits on both sides",
                   "write 0.5 or 5.0; a range takes two points, as in 1..5");
}

/* The parser then recovers as from an error of its own, without a second message. */
static int mistake(struct parse_state *state, uint32_t length,
                   const char *message, const char *help) {
    const struct span span = {state->scanned.span.start, length};
    add_help(syntax_error(state, span, message), "%s", help);
    return TOKEN_TDL_error;
}

/* The scanner's memory is the arena's. It holds one buffer, which never grows. */
void *yyalloc(yy_size_t size, yyscan_t scanner) {
    return arena_allocate(yyget_extra(scanner)->arena, size, 1);
}

void *yyrealloc(void *old, yy_size_t size, yyscan_t scanner) {
    abort();
}

void yyfree(void *memory, yyscan_t scanner) {
}

void scanner_open(struct parse_state *state) {
    yylex_init_extra(state, &state->scanner);
    /* flex writes into its buffer, and wants two zeros at the end. */
    const size_t size = state->source->length + 2;
    char *buffer = arena_allocate(state->arena, size, 1);
    memcpy(buffer, state->source->text, state->source->length);
    yy_scan_buffer(buffer, size, state->scanner);
}

struct lexeme scanner_next(struct parse_state *state) {
    if (state->offset == state->source->length) {
        return (struct lexeme){.span = source_span(state->source, state->offset, 0)};
    }
    state->scanned.starts_line = false;
    state->scanned.kind = scan(state->scanner);
    return state->scanned;
}
