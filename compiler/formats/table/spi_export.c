/* Reads the CSV that an SPI analyser exports: a row for each byte, grouped into transfers by a
 * packet number, or by rows that say when the load wire fell and rose. */
#include "compiler/formats/table/cells.h"

#include <string.h>

#define WHAT_TO_EXPORT                                                                             \
    "give the analyser the load wire as its enable, and export 8-bit words, most significant bit " \
    "first, in hexadecimal; or export the three wires as a VCD"

struct spi_reader {
    struct input_reader *reader;
    /* Each is MAX_CELLS if the export has no such column. */
    size_t data_column;
    size_t packet_column;
    size_t type_column;
    struct program *program;
    struct text transfer;
    struct substring began; /* The transfer's first byte. */
    struct substring cut;   /* The first byte of a transfer that began before the capture. */
    uint32_t packet;
    bool enabled;
};

static size_t column_titled(const struct table_cells *cells, const char *const *words) {
    size_t index = 0;
    while (index < cells->count && !has_word_among(cells->items[index].text, words)) {
        index++;
    }
    return index < cells->count ? index : MAX_CELLS;
}

/* A spreadsheet may have saved the export again, with a delimiter of its own. */
static char delimiter_of(const char *text) {
    const char first = text[strcspn(text, ",;\t\n")];
    return (char)(first == ';' || first == '\t' ? first : ',');
}

static bool is_empty_row(const struct table_cells *cells) {
    size_t index = 0;
    while (index < cells->count && cells->items[index].text.length == 0) {
        index++;
    }
    return index == cells->count;
}

bool begins_as_spi_export(const char *text) {
    struct table_cells cells;
    text += strspn(text, "\n");
    split_cells(text, delimiter_of(text), &cells);
    return column_titled(&cells, WORDS("mosi")) < MAX_CELLS && cells.count > 1 &&
           column_titled(&cells, WORDS("time", "packet")) < MAX_CELLS;
}

static void end_packet(struct spi_reader *spi) {
    if (spi->transfer.length > 0) {
        add_recorded_step(spi->reader, spi->program,
                          take_transfer(&spi->transfer, 8 * spi->transfer.length,
                                        token_span(spi->reader, spi->began)));
    }
}

static void take_byte(struct spi_reader *spi, struct substring cell) {
    const struct cell_number byte = number_in_cell(cell, 16);
    /* A lone digit at the file's very end may have lost its second. */
    const bool is_whole = cell.length == strlen("0x00") ||
                          (cell.length == strlen("0x0") && cell.start[cell.length] != '\0');
    if (byte.result != DIGITS_READ || !byte.marked || byte.value > UINT8_MAX || !is_whole) {
        add_help(refuse_token(spi->reader, cell, "expected a byte such as 0x1A, not '%s'",
                              token_quote(spi->reader, cell)),
                 WHAT_TO_EXPORT);
    }
    spi->began = spi->transfer.length == 0 ? cell : spi->began;
    text_add_char(&spi->transfer, (char)byte.value);
}

/* For a byte before the first whole transfer. */
static void leave_out(struct spi_reader *spi, struct substring cell) {
    spi->reader->recording->lines_passed_over++;
    spi->cut = spi->cut.start ? spi->cut : cell;
}

static void take_numbered_row(struct spi_reader *spi, const struct table_cells *cells) {
    const struct substring cell = cell_text(cells, spi->packet_column);
    uint32_t packet = 0;
    if (cell.length == 0 && spi->program->steps.count == 0 && spi->transfer.length == 0) {
        leave_out(spi, cell_text(cells, spi->data_column));
        return;
    }
    if (read_digits(cell, 10, &packet) != DIGITS_READ) {
        add_help(refuse_token(spi->reader, cell, "this byte has no packet number"), WHAT_TO_EXPORT);
    } else if (packet != spi->packet) {
        end_packet(spi);
    }
    spi->packet = packet;
    take_byte(spi, cell_text(cells, spi->data_column));
}

static void take_typed_row(struct spi_reader *spi, const struct table_cells *cells) {
    const struct substring type = cell_text(cells, spi->type_column);
    if (token_is(type, "enable") || token_is(type, "disable")) {
        end_packet(spi);
        spi->enabled = token_is(type, "enable");
        spi->reader->recording->lines_passed_over++;
    } else if (!token_is(type, "result")) {
        add_help(refuse_token(spi->reader, type,
                              "expected 'enable', 'result' or 'disable', not '%s'",
                              token_quote(spi->reader, type)),
                 "check the analyser's clock polarity and phase, and export again; or export the "
                 "three wires as a VCD");
    } else if (spi->enabled) {
        take_byte(spi, cell_text(cells, spi->data_column));
    } else if (spi->program->steps.count > 0) {
        refuse_token(spi->reader, type, "this byte is outside any transfer");
    } else {
        leave_out(spi, type);
    }
}

static void check_export(const struct spi_reader *spi, struct substring title) {
    struct diagnostics *diagnostics = spi->reader->diagnostics;
    if (spi->program->steps.count == 0) {
        add_help(report(diagnostics, RULE_MISSING, NO_SPAN, "this export has no whole transfer"),
                 WHAT_TO_EXPORT);
        return;
    }
    if (spi->cut.start) {
        report(diagnostics, RULE_ASSUMED, token_span(spi->reader, spi->cut),
               "the capture begins inside a transfer, which is left out");
    }
    add_help(report(diagnostics, RULE_ASSUMED, token_span(spi->reader, title),
                    "the top bit of each byte is taken to be the first on the wire"),
             "that holds if the analyser was set to 'most significant bit first', whichever order "
             "the chip uses; a VCD of the three wires leaves no doubt");
}

void read_spi_export(struct input_reader *reader) {
    struct table_cells cells;
    const char *text = reader->source->text + strspn(reader->source->text, "\n");
    const char delimiter = delimiter_of(text);
    const char *line = split_cells(text, delimiter, &cells);
    struct spi_reader spi = {.reader = reader,
                             .data_column = column_titled(&cells, WORDS("mosi")),
                             .packet_column = column_titled(&cells, WORDS("packet")),
                             .type_column = column_titled(&cells, WORDS("type")),
                             .program = begin_program(reader, "init", NO_SPAN),
                             .transfer = {.arena = reader->arena}};
    const struct substring title = cell_text(&cells, spi.data_column);
    if (spi.packet_column == MAX_CELLS && spi.type_column == MAX_CELLS) {
        add_help(refuse_token(reader, cells.line,
                              "this export does not say which bytes make up each transfer"),
                 WHAT_TO_EXPORT);
    }
    reader->recording->lines_passed_over = 1;
    while (*line && reader->diagnostics->faults == 0) {
        line = split_cells(line, delimiter, &cells);
        if (cells.unclosed.start) {
            refuse_token(reader, cells.unclosed, "this quote is never closed");
        } else if (is_empty_row(&cells)) {
            reader->recording->lines_passed_over += cells.count > 0;
        } else {
            (spi.packet_column < MAX_CELLS ? take_numbered_row : take_typed_row)(&spi, &cells);
        }
    }
    if (reader->diagnostics->faults == 0 && spi.enabled && spi.transfer.length > 0) {
        refuse_token(reader, spi.began,
                     "the capture is cut short: it ends in the transfer that begins here");
    }
    end_packet(&spi);
    if (reader->diagnostics->faults == 0) {
        check_export(&spi, title);
    }
}
