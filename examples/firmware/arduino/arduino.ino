/* A camera on an Arduino Uno, steered from the serial port. Each line is a letter and a number:
 *
 *     m0 mode    e20000 exposure    p100000 period    g1850 gain    t4000000 take    s sleep    w wake
 *
 * Build camera.h beside this file first; the Makefile has the command. The timing chip takes 3 V
 * logic, so SL, SCK and SDI need level shifters. Tie its SYNC pin low. */
#define CCDT_TABLES_IN_FLASH /* The Uno has 2 KiB of RAM, and `init` alone has 1.4 KiB. */
#include "camera.h"

#include <SPI.h>

static_assert(CAMERA_SPI_MODE == 0 && !CAMERA_SPI_LSB_FIRST, "the port is set up for these");

const uint8_t VD_PIN = 2; /* Falls as a field begins. */
const uint8_t VDRIVER_PIN = 8;
const uint8_t SL_PIN = 10;
const unsigned long SUPPLY_MS = 1; /* For the V driver's supplies to settle: measure your own. */
const unsigned long VD_TIMEOUT_MS = 1000;

enum { NO_VD = 1, NO_SUCH_ACTION = 2, NO_SUCH_COMMAND = 3 };

static struct ccdt_camera camera;
static volatile bool saw_vd;

static void latch_vd() {
    saw_vd = true;
}

static int send_frame(void *, const uint8_t *bytes, size_t count) {
    SPI.beginTransaction(SPISettings(CAMERA_SPI_MAX_HZ, MSBFIRST, SPI_MODE0));
    digitalWrite(SL_PIN, LOW);
    while (count-- > 0) {
        SPI.transfer(*bytes++);
    }
    digitalWrite(SL_PIN, HIGH);
    saw_vd = false;
    SPI.endTransaction();
    return 0;
}

/* delayMicroseconds is right only up to about 16 ms. */
static int wait(void *, uint32_t microseconds) {
    delay(microseconds / 1000);
    delayMicroseconds(microseconds % 1000);
    return 0;
}

static int wait_for_vd() {
    for (const unsigned long start = millis(); !saw_vd;) {
        if (millis() - start > VD_TIMEOUT_MS) {
            return NO_VD;
        }
    }
    saw_vd = false;
    return 0;
}

static int act(void *, enum ccdt_action action) {
    switch (action) {
    case CCDT_ACTION_VDRIVER_ON:
    case CCDT_ACTION_VDRIVER_OFF:
        digitalWrite(VDRIVER_PIN, action == CCDT_ACTION_VDRIVER_ON);
        delay(SUPPLY_MS);
        return 0;
    case CCDT_ACTION_WAIT_VD:
        return wait_for_vd();
    default:
        return NO_SUCH_ACTION;
    }
}

static int start() {
    const struct ccdt_bus bus = {send_frame, wait, act, nullptr};
    return ccdt_start(&camera, &bus, &camera_timing);
}

static int obey(int letter, long number) {
    switch (letter) {
    case 'm':
        return number == int(number) ? ccdt_set_mode(&camera, number) : CCDT_ERROR_RANGE;
    case 'e':
        return ccdt_set_exposure(&camera, number);
    case 'p':
        return ccdt_set_period(&camera, number);
    case 'g':
        return ccdt_set_gain(&camera, number);
    case 't':
        return ccdt_take(&camera, CAMERA_PLAN_INDOOR, number);
    case 's':
        return ccdt_sleep(&camera);
    case 'w':
        return ccdt_wake(&camera);
    default:
        return NO_SUCH_COMMAND;
    }
}

static void reply(int error) {
    if (error != 0) {
        Serial.print(F("error "));
        Serial.println(error);
        return;
    }
    Serial.print(F("exposure "));
    Serial.print(camera.exposure_us);
    Serial.print(F(" us, period "));
    Serial.print(camera.period_us);
    Serial.println(F(" us"));
}

void setup() {
    Serial.begin(115200);
    SPI.begin(); /* This also makes SL a high output. */
    pinMode(VDRIVER_PIN, OUTPUT);
    attachInterrupt(digitalPinToInterrupt(VD_PIN), latch_vd, FALLING);
    reply(start());
}

void loop() {
    char line[16] = "";
    if (Serial.readBytesUntil('\n', line, sizeof line - 1) > 0) {
        /* After a callback has failed, only a start tells what state the chip is in. */
        const int error = camera.started ? 0 : start();
        reply(error != 0 ? error : obey(line[0], atol(line + 1)));
    }
}
