/* The firmware has its stack and one flag, which board_reset sets. Nothing is copied or cleared. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 16K
}

ENTRY(board_reset)

SECTIONS {
    .text : {
        LONG(ORIGIN(RAM) + LENGTH(RAM)) /* The first stack pointer. */
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > FLASH
    .variables : { *(.data* .bss* COMMON) } > RAM
    ASSERT(SIZEOF(.variables) <= 4, "board_reset must now set up .data and .bss")
}
