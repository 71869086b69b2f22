/* What the fuzz targets share. A target fails by aborting, as the sanitizers do. */
#pragma once

#include "compiler/tools/decode/decode.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

/* A copy of the input, as if it had been read from a file. */
struct file_contents fuzz_contents(struct arena *arena, const uint8_t *data, size_t size);
/* The built-in chip whose name the text has, or else one that its length picks. */
const struct chip *fuzz_chip(struct file_contents contents);
/* Renders the messages, and aborts if one is of the `forbidden` rules. */
void fuzz_messages(const struct diagnostics *diagnostics, rule_set forbidden);
/* Gives an image the CRC that its bytes call for, which no mutation would find by itself. */
void fuzz_seal_image(uint8_t *bytes, size_t size);
/* Reads the input as that form, whatever it looks like, and decodes and prints it. */
void fuzz_reader(enum input_format format, const uint8_t *data, size_t size);
