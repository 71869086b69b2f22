# Bare-metal firmware for Arm's MPS2 board (AN385), which drives the chip's three wires by hand.
# `make run` starts it under QEMU, and prints what its pins did in the notation of `-f bits`.
CCDTC ?= ccdtc
CROSS ?= arm-none-eabi-
# For a real board, whose chip makes VD, run `make DEFINES=`.
DEFINES ?= -DEMULATED
TARGET_FLAGS := -mcpu=cortex-m3 -mthumb -std=c99 -Os -Wall -Wextra -ffreestanding -nostdlib

firmware.elf: main.c board.c board.h camera.h link.ld
	$(CROSS)gcc $(TARGET_FLAGS) $(DEFINES) -T link.ld -o $@ main.c board.c

camera.h: ../timing/camera.tdl
	$(CCDTC) build $< -o $@ --depfile $@.d

-include camera.h.d

# QEMU has no model of this board's GPIO, so `-d unimp` logs every write to it. With
# `-icount` the timers follow the instructions, however busy the computer is.
pins.log: firmware.elf
	qemu-system-arm -M mps2-an385 -nic none -display none -monitor none -serial none -icount 8 \
	    -semihosting-config enable=on,target=native -d unimp -kernel $< 2> $@

.DELETE_ON_ERROR:
.PHONY: run clean
run: pins.log
	@awk -f pins.awk $<

clean:
	rm -f firmware.elf camera.h camera.h.d pins.log
