/* Splits a call into its arguments, and judges it by the words of its name. */
#include "compiler/formats/table/code_calls.h"

#include <string.h>

/* An argument is constant if it is one number, perhaps in parentheses. A cast could change it. */
static void add_argument(const struct code_tokens *code, struct code_call *call, const char *start,
                         struct substring last, size_t tokens) {
    call->leading.start = call->count++ == 0 ? start : call->leading.start;
    call->address = call->value;
    call->leading.length =
        call->count > 1 ? (size_t)(call->address.start - call->leading.start) : 0;
    call->value = (struct call_argument){start, last, {.result = DIGITS_MALFORMED}, false};
    if (tokens == 1) {
        call->value.number = constant_of(code, last);
        call->value.is_named_constant = is_constant_name(last);
        call->constants += call->value.number.result == DIGITS_READ;
        call->literals += is_digit(last.start[0]);
    }
}

bool scan_call(const struct code_tokens *code, struct code_call *call) {
    enum { LONGEST_CALL = 64 };
    struct substring token = token_after(code->token);
    if (!is_name_character(code->token.start[0]) || !token_is(token, "(")) {
        return false;
    }
    *call = (struct code_call){.name = code->token, .text = code->token};
    struct substring last = token;
    const char *start = token.start + 1;
    size_t tokens = 0;
    for (size_t seen = 0, depth = 1; depth > 0; seen++) {
        token = token_after(token);
        if (seen == LONGEST_CALL || token.length == 0 || token.start[0] == '#') {
            *call = (struct code_call){.name = code->token, .text = code->token};
            return true;
        }
        depth += token_begins_with(token, "([{");
        depth -= token_begins_with(token, ")]}");
        if (depth == 0 || (depth == 1 && token_is(token, ","))) {
            add_argument(code, call, start, last, tokens);
            start = token.start + 1;
            tokens = 0;
        } else if (!token_begins_with(token, "()")) {
            last = token;
            tokens += 1 + token_is(token_after(token), "("); /* That is a call, and no constant. */
        }
    }
    call->text.length = (size_t)(token.start + 1 - call->text.start);
    return true;
}

bool is_keyword(struct substring name) {
    return token_among(name,
                       WORDS("if", "elif", "while", "for", "in", "return", "switch", "sizeof"));
}

static bool says_write(struct substring name) {
    return has_word_among(name, WORDS("write", "wr", "w", "send", "poke"));
}

/* Libraries run these into other words, as in udelay, Delay10ms and OSTimeDly. */
static bool says_delay(struct substring name) {
    bool found = false;
    for (size_t i = 0; i + strlen("dly") <= name.length; i++) {
        found |= token_is((struct substring){name.start + i, strlen("dly")}, "dly") ||
                 (i + strlen("delay") <= name.length &&
                  token_among((struct substring){name.start + i, strlen("delay")},
                              WORDS("delay", "sleep")));
    }
    return found;
}

bool is_harmless(struct substring name) {
    if (has_word_among(name, WORDS("gpio", "gpiod", "digital", "pin"))) {
        return !has_word_among(name, WORDS("spi", "reg", "register"));
    }
    return !says_write(name) && !has_word_among(name, WORDS("set", "reset", "config", "select")) &&
           (is_keyword(name) || says_delay(name) ||
            token_among(name, WORDS("range", "min", "max")) ||
            has_word_among(name, WORDS("wait", "print", "printf", "printk", "println", "fprintf",
                                       "puts", "log", "dbg", "err", "info", "memset", "read",
                                       "assert", "lock", "unlock", "ticks")));
}

bool changes_some_bits(struct substring name) {
    return has_word_among(name, WORDS("mask", "masked", "modify", "rmw", "field")) ||
           (has_word_among(name, WORDS("bit", "bits")) &&
            has_word_among(name, WORDS("update", "set", "clear", "toggle")));
}

bool may_write_despite_name(const struct code_call *call, struct substring writer) {
    const size_t prefix = strcspn(writer.start, "_( ") + 1;
    const bool is_of_driver =
        prefix < writer.length && strncmp(call->name.start, writer.start, prefix) == 0;
    const bool has_pair =
        call->count >= 2 && call->address.number.marked &&
        (call->value.number.marked || (is_of_driver && call->value.number.result == DIGITS_READ));
    /* afe_delay_us only waits, but afe_h_delay may not. */
    const struct substring second_word = {
        call->name.start + prefix, is_of_driver ? strcspn(call->name.start + prefix, "_( ") : 0};
    const bool sets = is_of_driver && !has_word_among(call->name, WORDS("gpio")) &&
                      (has_word_among(call->name, WORDS("set", "config", "write")) ||
                       (call->constants > 0 && !is_harmless(second_word)));
    /* Without a time to wait for, afe_sleep(1) may put the chip to sleep. */
    const bool sleeps = is_of_driver && token_is(second_word, "sleep") &&
                        call->name.length == prefix + second_word.length &&
                        call->value.number.value <= 1;
    return !is_keyword(call->name) && (has_pair || sets || sleeps);
}

enum write_likeness write_likeness_of(const struct code_call *call) {
    const struct call_argument *address = &call->address;
    const bool has_address = address->number.result == DIGITS_READ;
    const bool has_value = call->value.number.result == DIGITS_READ;
    if (call->count < 2) {
        return UNLIKE_A_WRITE;
    }
    if (has_address && (says_write(call->name) || address->number.marked ||
                        (has_value && (address->is_named_constant || call->value.number.marked)))) {
        return LIKE_A_WRITE;
    }
    /* The port's own calls have small numbers too: a length, a timeout, a bus. */
    if (has_word_among(call->name, WORDS("open", "transmit", "transfer", "xfer", "settings")) ||
        token_is(call->name, "SPI")) {
        return UNLIKE_A_WRITE;
    }
    const bool ends_in_number = is_digit(address->last.start[0]); /* As `address=0x12` does. */
    return (has_address && has_value) ||
                   (address->is_named_constant && call->value.number.marked) ||
                   (says_write(call->name) &&
                    (address->is_named_constant ||
                     (ends_in_number && is_digit(call->value.last.start[0]))))
               ? MAY_BE_A_WRITE
               : UNLIKE_A_WRITE;
}
