# Builds the sketch for an Uno with Debian's arduino-core-avr, and no IDE.
# `make run COMMANDS='e1000 g1800'` runs it under simavr, which needs libsimavr-dev.
CCDTC ?= ccdtc
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr
COMMANDS ?= e20000 p100000 t200000

CORE := $(ARDUINO)/cores/arduino
SPI := $(ARDUINO)/libraries/SPI/src
AVR_FLAGS := -mmcu=atmega328p -DF_CPU=16000000L -DARDUINO=10807 -DARDUINO_ARCH_AVR -Os \
             -ffunction-sections -fdata-sections \
             -I$(CORE) -I$(SPI) -I$(ARDUINO)/variants/standard
AVR_CXX := avr-g++ $(AVR_FLAGS) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics
CORE_OBJECTS := $(patsubst %,build/%.o,main abi HardwareSerial HardwareSerial0 Print Stream SPI \
                                       hooks wiring wiring_digital WInterrupts)

build/sketch.elf: build/sketch.o $(CORE_OBJECTS)
	avr-gcc $(AVR_FLAGS) -Wl,--gc-sections -o $@ $^ -lm

build/sketch.o: arduino.ino camera.h | build
	$(AVR_CXX) -Wall -Wextra -include Arduino.h -x c++ -c -o $@ $<

camera.h: ../timing/camera.tdl
	$(CCDTC) build $< -o $@ --depfile $@.d

-include camera.h.d

vpath %.c $(CORE)
vpath %.cpp $(CORE) $(SPI)
build/%.o: %.c | build
	avr-gcc $(AVR_FLAGS) -c -o $@ $<
build/%.o: %.cpp | build
	$(AVR_CXX) -c -o $@ $<

build/simulate: simulator/simulate.c camera.h | build
	$(CC) -std=gnu99 -Wall -Wextra -I. -o $@ $< -lsimavr

build:
	mkdir $@

.DELETE_ON_ERROR:
.PHONY: run clean
run: build/simulate build/sketch.elf
	@$^ $(COMMANDS)

clean:
	rm -rf build camera.h camera.h.d
