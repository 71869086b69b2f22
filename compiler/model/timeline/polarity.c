/* Gathers the polarities that a sheet gives in its several blocks. */
#include "compiler/model/timeline/polarity.h"

bool signal_is_active_low(const struct sheet *sheet, enum signal signal) {
    switch (signal) {
    case SIGNAL_HD:
    case SIGNAL_VD:
        return !sheet->sync.polarity.value;
    case SIGNAL_VSUB:
        return !sheet->board.vsub.value;
    case SIGNAL_MSHUT:
        return !sheet->board.mshut.value;
    case SIGNAL_STROBE:
        return !sheet->board.strobe.value;
    case SIGNAL_FIELD_PULSE:
        return !sheet->field_pulse.polarity.value;
    case SIGNAL_CLPOB:
        return sheet->sync.pin.value == SYNC_PIN_CLPOB;
    case SIGNAL_PBLK:
        return sheet->sync.pin.value == SYNC_PIN_PBLK;
    default:
        return false;
    }
}
