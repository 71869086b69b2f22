/* ---- The numbers that the camera works out at run time, and patches into programs ---- */

#ifndef CCDT_OPERANDS_DEFINED
#define CCDT_OPERANDS_DEFINED

enum ccdt_operand {
    CCDT_OPERAND_COUNT, /* Substrate pulses, lines added to each field, or a level's code. */
    CCDT_OPERAND_HELD_FIELDS,
    CCDT_OPERAND_HELD_US, /* From a plan's start to that of its last held field. */
    CCDT_OPERAND_EXTRA_START,
    CCDT_OPERAND_EXTRA_END,
    /* A position is three operands, in this order. */
    CCDT_OPERAND_CLOSE_FIELD,
    CCDT_OPERAND_CLOSE_LINE,
    CCDT_OPERAND_CLOSE_PIXEL,
    CCDT_OPERAND_STROBE_ON_FIELD,
    CCDT_OPERAND_STROBE_ON_LINE,
    CCDT_OPERAND_STROBE_ON_PIXEL,
    CCDT_OPERAND_STROBE_OFF_FIELD,
    CCDT_OPERAND_STROBE_OFF_LINE,
    CCDT_OPERAND_STROBE_OFF_PIXEL,
    CCDT_OPERANDS
};

#endif
