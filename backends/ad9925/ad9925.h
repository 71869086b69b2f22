/* The parts of the AD9925's back end, which ad9925.c gathers into its descriptor. */
#pragma once

#include "compiler/codegen/backend.h"

extern const struct backend ad9925_backend;

void ad9925_lower(const struct lowering *lowering);
void ad9925_check(const struct lowering *lowering);
void ad9925_lift(const struct lifting *lifting);

void ad9925_sequence(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state);
void ad9925_write_gain(struct program_builder *builder, const struct configuration *configuration);
void ad9925_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode);

void ad9925_pack(struct program_builder *builder, const struct write *writes, size_t count);
void ad9925_unpack(struct replay *replay);
void ad9925_take_row(struct replay *replay, uint32_t address, uint32_t value);
