/* A known table is written in a random layout. It must be read exactly; and with one row spoilt, or
 * a decoy added, it must be read as before or else get a message at that line. */
#include "tests/tools/decode/reading.h"

#include <string.h>

enum { SEEDS = 4000, MOST_ROWS = 12, MOST_COLUMNS = 6 };

#define ONE_OF(dice, ...)                                                                          \
    (((const char *[]){__VA_ARGS__})[roll(dice, 0, COUNT_OF(((const char *[]){__VA_ARGS__})) - 1)])

enum layout_kind { PLAIN_ROWS, SPREADSHEET, MARKDOWN, C_ARRAY, C_CALLS, PYTHON_LIST, LAYOUT_KINDS };

struct layout {
    struct dice dice;
    struct arena *arena;
    enum layout_kind kind;
    const char *separator;
    const char *notations[2]; /* Of addresses and values: a prefix, then a '/' and a suffix. */
    bool decimal_values;
    bool quoted;
    char columns[MOST_COLUMNS + 1]; /* Address, Value, Name, Remark, Index or Empty. */
    struct text text;
};

static bool is_code(const struct layout *layout) {
    return layout->kind >= C_ARRAY;
}

static bool has_columns(const struct layout *layout) {
    return layout->kind == SPREADSHEET || layout->kind == MARKDOWN;
}

static void choose_layout(struct layout *layout) {
    struct dice *dice = &layout->dice;
    layout->kind = (enum layout_kind)roll(dice, 0, LAYOUT_KINDS - 1);
    layout->separator = layout->kind == MARKDOWN      ? " | "
                        : layout->kind == SPREADSHEET ? ONE_OF(dice, ",", ";", "\t", ", ")
                                                      : ONE_OF(dice, " ", "\t", ",", " = ", ": ");
    for (size_t i = 0; i < 2; i++) {
        layout->notations[i] =
            is_code(layout) ? "0x/" : ONE_OF(dice, "0x/", "/", "/h", "$/", "&H/", "24'h/");
    }
    layout->decimal_values = layout->kind != PLAIN_ROWS && roll(dice, 0, 3) == 0;
    layout->quoted = layout->kind == SPREADSHEET && roll(dice, 0, 3) == 0;
    size_t count = 0;
    for (const char *column = "AVNRIE"; *column; column++) {
        if (count < 2 || roll(dice, 0, 1)) {
            const size_t place = (size_t)roll(dice, 0, (int64_t)count);
            layout->columns[count++] = layout->columns[place];
            layout->columns[place] = *column;
        }
    }
}

static const char *written(const struct layout *layout, bool is_value, uint32_t number) {
    const char *notation = layout->notations[is_value];
    const char *slash = strchr(notation, '/');
    return is_value && layout->decimal_values
               ? format_string(layout->arena, "%u", number)
               : format_string(layout->arena, "%.*s%0*X%s", (int)(slash - notation), notation,
                               is_value ? 6 : 2, number, slash + 1);
}

/* The cells come in the order of "AVNRIE". */
static void add_cells(struct layout *layout, const char *const cells[MOST_COLUMNS]) {
    static const char order[] = "AVNRIE";
    text_add(&layout->text, layout->kind == MARKDOWN ? "| " : "");
    for (const char *column = layout->columns; *column; column++) {
        const char *cell = cells[strchr(order, *column) - order];
        const char *quote = layout->quoted || strchr(cell, layout->separator[0]) ? "\"" : "";
        quote = layout->kind == MARKDOWN ? "" : quote;
        text_format(&layout->text, "%s%s%s%s", quote, cell, quote,
                    column[1] ? layout->separator : "");
    }
    text_add(&layout->text, layout->kind == MARKDOWN ? " |\n" : "\n");
}

static void add_opening(struct layout *layout) {
    struct dice *dice = &layout->dice;
    static const char *const openings[] = {
        [C_ARRAY] = "#include \"afe.h\"\nstatic const struct write table[] = {\n",
        [C_CALLS] = "void start(void) {\n    uint8_t buffer[2] = {0, 0};\n",
        [PYTHON_LIST] = "import time\nTABLE = [\n"};
    if (is_code(layout)) {
        text_add(&layout->text, openings[layout->kind]);
        return;
    }
    for (int64_t titles = roll(dice, 0, 2); titles > 0; titles--) {
        text_add(&layout->text, ONE_OF(dice, "AD9925 registers for the ICX285\n", "Revision 3\n",
                                       "\n", "Saved 2024-03-01 14:30\n", "Clock: 28.64 MHz\n",
                                       "Date: 1 March 2024\n", "# Start-up\n"));
    }
    if (has_columns(layout)) {
        add_cells(layout, (const char *[]){
                              ONE_OF(dice, "Address", "ADDR", "Reg", "Register address", "RegAddr"),
                              layout->decimal_values ? "Value (dec)"
                                                     : ONE_OF(dice, "Value", "Data", "Value (hex)"),
                              ONE_OF(dice, "Name", "Register name", "Setting"),
                              ONE_OF(dice, "Comment", "Notes"), ONE_OF(dice, "#", "No."), ""});
    }
    if (layout->kind == MARKDOWN) {
        add_cells(layout, (const char *[]){"---", "--:", "---", ":--", "---", "---"});
    }
}

static void add_row(struct layout *layout, const char *address, const char *value, size_t index) {
    struct dice *dice = &layout->dice;
    struct text *text = &layout->text;
    if (has_columns(layout)) {
        add_cells(layout, (const char *[]){address, value,
                                           ONE_OF(dice, "Gain", "Sample #1", "", "H1 // H3",
                                                  "a /* b", "RG, fall"),
                                           ONE_OF(dice, "", "see #4", "12 dB", "as before; keep"),
                                           format_string(layout->arena, "%zu", index + 1), ""});
    } else if (layout->kind == PLAIN_ROWS) {
        text_format(text, "%s%s%s%s\n", address, layout->separator, value,
                    ONE_OF(dice, "", "", "  # was 0x10", " // 1 2", "\tgain"));
    } else if (layout->kind == C_CALLS) {
        text_format(text, "    afe_write(%s, %s);%s\n", address, value,
                    ONE_OF(dice, "", " delay_us(10);", " usleep_range(100, 200);", " /* 1, 2 */"));
    } else {
        text_format(text, layout->kind == C_ARRAY ? "    {%s, %s},\n" : "    (%s, %s),  # 1, 2\n",
                    address, value);
    }
}

/* As a typist or a scanner would. The result is a number in no notation. */
static const char *spoilt(struct layout *layout, const char *number) {
    struct dice *dice = &layout->dice;
    const int before = (int)strlen(number) - 1;
    const char *zero = strchr(number, '0');
    switch (roll(dice, 0, 3)) {
    case 0:
        return "";
    case 1:
        return format_string(layout->arena, "%s?", number);
    case 2:
        if (zero) {
            return format_string(layout->arena, "%.*sO%s", (int)(zero - number), number, zero + 1);
        }
        /* fall through */
    default:
        return format_string(layout->arena, "%.*s%s%s", before, number, ONE_OF(dice, "G", "o", "."),
                             number + before);
    }
}

/* The row is right, but in another form than its neighbours. */
static void add_stray_row(struct layout *layout, const struct table_row *row) {
    static const char *const forms[][3] = {{"afe_write(0x", ", 0x", ");"},
                                           {"then set 0x", " to 0x", ""},
                                           {"Gain 0x", " 0x", ""},
                                           {"0x", " gets 0x", ""},
                                           {"[", "h] ", "h"}};
    const char *const *form = forms[roll(&layout->dice, 0, COUNT_OF(forms) - 1)];
    text_format(&layout->text, "%s%02X%s%06X%s\n", form[0], row->address, form[1], row->value,
                form[2]);
}

/* A line that writes nothing, or that only might. */
static void add_decoy(struct layout *layout) {
    struct dice *dice = &layout->dice;
    text_add(&layout->text,
             layout->kind == PYTHON_LIST
                 ? ONE_OF(dice, "    # (0x16, 0x10),\n", "    *([(0x16, 0x10)] if FAST else []),\n")
             : layout->kind == C_ARRAY
                 ? ONE_OF(dice, "// {0x16, 0x10},\n", "#if 0\n{0x16, 0x10},\n#endif\n",
                          "#ifdef FAST\n{0x16, 0x10},\n#endif\n", "/*\n{0x16, 0x10},\n*/\n")
             : layout->kind == C_CALLS
                 ? ONE_OF(dice, "#if 0\nafe_write(0x16, 0x10);\n#endif\n",
                          "if (fast) afe_write(0x16, 0x10);\n", "fast && afe_write(0x16, 0x10);\n",
                          "dac_write(0x16, 0x10);\n", "gpio_set(3, 1);\n",
                          "printf(\"afe_write(0x16, 0x10)\");\n")
                 : ONE_OF(dice, "Vertical timing\n", "\n", "# 0x16 0x10\n", "Checked 2024-03-01\n",
                          "#if 0\n0x16 0x10\n#endif\n", "/* 0x16 0x10 */\n", "delay 500\n",
                          "<!--\n| 0x16 | 0x10 |\n-->\n", "D,A\n", "CCD 2\n"));
}

static size_t next_line_of(const struct layout *layout) {
    size_t line = 1;
    for (size_t i = 0; i < layout->text.length; i++) {
        line += layout->text.bytes[i] == '\n';
    }
    return line;
}

enum damage { NO_DAMAGE, SPOILT_ADDRESS, SPOILT_VALUE, STRAY_ROW, DECOY };

/* Gives the line that has the damage. Each column has a letter in two rows, to show its base. The
 * first address has a digit, since "AGF AD9925" above the rows is just like a title. */
static size_t write_layout(struct layout *layout, enum damage damage, struct text *expected) {
    struct dice *dice = &layout->dice;
    const size_t count = (size_t)roll(dice, 3, MOST_ROWS);
    const size_t damaged = (size_t)roll(dice, 0, (int64_t)count - 1);
    size_t line = 0;
    add_opening(layout);
    for (size_t i = 0; i < count; i++) {
        const uint32_t letter = i < 2 ? 0xE : 0;
        const struct table_row row = {
            .address = (uint32_t)roll(dice, 1, i == 0 ? 0x9F : 0xEF) | letter,
            .value = (uint32_t)(roll(dice, 0, 0xFFFFFF) >> roll(dice, 0, 23)) | letter};
        const enum damage here = i == damaged ? damage : NO_DAMAGE;
        const char *address = written(layout, false, row.address);
        const char *value = written(layout, true, row.value);
        text_format(expected, "%s%X=%X", i > 0 ? " " : "", row.address, row.value);
        line = i == damaged ? next_line_of(layout) : line;
        if (here == DECOY) {
            add_decoy(layout);
        }
        if (here == STRAY_ROW) {
            add_stray_row(layout, &row);
        } else {
            add_row(layout, here == SPOILT_ADDRESS ? spoilt(layout, address) : address,
                    here == SPOILT_VALUE ? spoilt(layout, value) : value, i);
        }
    }
    text_add(&layout->text, !is_code(layout) ? "" : layout->kind == PYTHON_LIST ? "]\n" : "};\n");
    return line;
}

static void expect_all_read(enum damage damage) {
    int failures = 0;
    for (uint64_t seed = 1; seed <= SEEDS && failures < 3; seed++) {
        struct arena *arena = test_arena();
        struct layout layout = {.dice = {seed}, .arena = arena, .text = {.arena = arena}};
        struct text expected = {.arena = arena};
        choose_layout(&layout);
        const size_t line = write_layout(&layout, damage, &expected);
        const char *read = reading_of(layout.text.bytes, layout.text.length, NULL);
        const bool is_same = same_string(read, text_string(&expected));
        const bool is_reported =
            damage != NO_DAMAGE && strstr(read, format_string(arena, "in:%zu:", line));
        if (!is_same && !is_reported) {
            failures++;
            cr_expect_fail("seed %d, line %zu:\n%s\nis\n%s\nbut gave\n%s", (int)seed, line,
                           layout.text.bytes, expected.bytes, read);
        }
    }
}

Test(layout, is_read_exactly) {
    expect_all_read(NO_DAMAGE);
}

Test(layout, with_a_spoilt_address) {
    expect_all_read(SPOILT_ADDRESS);
}

Test(layout, with_a_spoilt_value) {
    expect_all_read(SPOILT_VALUE);
}

Test(layout, with_a_row_in_another_form) {
    expect_all_read(STRAY_ROW);
}

Test(layout, with_a_decoy) {
    expect_all_read(DECOY);
}
