// @ts-check
// The strip at the top: the whole of the field that is in view, with its sweeps, its picture lines
// and its gate, and a frame round the part that the lanes show.

const STRIP_TOP = 6;
const STRIP_BOTTOM = STRIP_HEIGHT - 6;

/** The strip has the field in view, or all those in view if it is wide. */
function stripFields() {
    const middle = fieldInView();
    const [first, last] =
        [view.start, view.start + view.span - 1].map(time => placeAt(time).fieldIndex);
    const isWide = view.span > 1.5 * (fieldStarts[middle + 1] - fieldStarts[middle]);
    return isWide ? [first, last] : [middle, middle];
}

/** @param {number} x */
function stripTime(x) {
    const [first, last] = stripFields();
    const part = clamp((x - NAMES_WIDTH) / plotWidth(), 0, 1);
    return fieldStarts[first] + part * (fieldStarts[last + 1] - fieldStarts[first] - 1);
}

/**
 * Whether a run's lines move the V pins, if there are any, and then run the H clocks.
 * @param {Run} run
 */
function readsOut(run) {
    const moves = (/** @type {number} */ lane) => !isSteady(run.loops[lane].all);
    const phases = lanesOfKind("phase");
    return run.sweep === undefined && (phases.length === 0 || phases.some(moves)) &&
           lanesOfKind("clock").every(moves);
}

/**
 * The times of a field's picture lines: those in which active pixels leave the sensor or, if the
 * sheet does not describe its sensor, those that read any row out.
 * @param {number} index @returns {[number, number][]}
 */
function pictureTimes(index) {
    const [start, end] = [fieldStarts[index], fieldStarts[index + 1]];
    const [output] = lanesOfKind("output");
    if (output === undefined) {
        const {runs, starts} = fields[index];
        return runs.flatMap(
            (run, each) => readsOut(run) ? [[start + starts[each], start + starts[each + 1]]] : []);
    }
    /** @type {[number, number][]} */
    const times = [];
    const hasPicture = levelsIn(output, start, end - 1) & 1 << ACTIVE;
    for (let time = start; hasPicture && time < end;) {
        const next = time + placeAt(time).run.period;
        const isPicture = levelsIn(output, time, next - 1) & 1 << ACTIVE;
        if (isPicture && times[times.length - 1]?.[1] === time) {
            times[times.length - 1][1] = next;
        } else if (isPicture) {
            times.push([time, next]);
        }
        time = next;
    }
    return times;
}

/** @type {Map<number, [number, number][]>} Those of the selected timeline, by field. */
const knownPictureTimes = new Map();

/** @typedef {(color: string, from: number, to: number, label: string) => void} Marker */

/**
 * Marks each series of a field's runs that are of one kind.
 * @param {Marker} mark @param {number} index @param {string} kind
 * @param {(run: Run) => boolean} isOfKind
 */
function markRuns(mark, index, kind, isOfKind) {
    const {runs, starts} = fields[index];
    for (let first = 0, end = 0; first < runs.length; first = end) {
        while (end < runs.length && isOfKind(runs[end]) === isOfKind(runs[first])) {
            end++;
        }
        if (isOfKind(runs[first])) {
            mark(kind, fieldStarts[index] + starts[first], fieldStarts[index] + starts[end], kind);
        }
    }
}

function drawStrip() {
    const [first, last] = stripFields();
    const [start, end] = [fieldStarts[first], fieldStarts[last + 1]];
    /** @param {number} time */
    const stripX = time =>
        NAMES_WIDTH + Math.round((clamp(time, start, end) - start) / (end - start) * plotWidth());
    /** @type {Marker} */
    const mark = (color, from, to, label) => {
        const left = Math.min(stripX(from), NAMES_WIDTH + plotWidth() - 1);
        const right = Math.max(stripX(to), left + 1);
        fillBox(color, left, STRIP_TOP, right, STRIP_BOTTOM);
        const width = right - left > 20 ? pen.measureText(label).width : Infinity;
        if (width + 8 < right - left) {
            write("ink", label, (left + right - width) / 2, STRIP_BOTTOM - 5);
        }
    };
    const name = first < last ? `fields ${first} to ${last}`
                 : fields.length > 1 ? `field ${first}`
                                     : "field";
    const picture = lanesOfKind("output").length > 0 ? "picture" : "lines that read a row out";
    write("faint", name, 16, STRIP_BOTTOM - 5);
    mark("rule", start, end, "");
    for (let index = first; index <= last; index++) {
        const place = index % timeline.order.length;
        const cycle = fieldStarts[index - place];
        const times = knownPictureTimes.get(place) ?? pictureTimes(place);
        knownPictureTimes.set(place, times);
        times.forEach(([from, to]) => mark("active", cycle + from, cycle + to, picture));
        markRuns(mark, index, "sweep", run => run.sweep !== undefined);
        markRuns(mark, index, "gate", run => run.gate);
    }
    const [left, right] = [view.start, view.start + view.span].map(stripX);
    fillBox("ink", left - 2, STRIP_TOP - 3, right + 2, STRIP_TOP - 1);
    fillBox("ink", left - 2, STRIP_BOTTOM + 1, right + 2, STRIP_BOTTOM + 3);
    fillBox("ink", left - 3, STRIP_TOP - 3, left - 2, STRIP_BOTTOM + 3);
    fillBox("ink", right + 2, STRIP_TOP - 3, right + 3, STRIP_BOTTOM + 3);
}
