// @ts-check
// The selected timeline, and the questions that the page asks of it. Fields are runs of lines and a
// run repeats one short track, so an answer never has to go through every edge.
// Times are whole steps, counted from the timeline's start.

/**
 * What page_data.c writes. Its times are pixels, but for those of a capture, which are steps.
 * @typedef {object} Data
 * @property {string} name
 * @property {[number, number]} hertz The pixel clock, as a fraction.
 * @property {number} steps The steps in a pixel.
 * @property {number} inhibit The pixels at a line's end in which nothing may toggle.
 * @property {boolean} pinLevels Whether to begin with active-low pins drawn low.
 * @property {Record<string, number>} samples The step of each sampling instant.
 * @property {Timeline[]} timelines
 * @property {number} selected
 * @property {number[][]} tracks Triples: the time since the last, the level and the origin.
 * @property {(Origin | null)[]} origins
 */

/**
 * A mode or a shutter plan.
 * @typedef {object} Timeline
 * @property {string} subject
 * @property {string} facts
 * @property {string | null} verdict What verify says of the capture, if there is one.
 * @property {boolean} isPart The capture has too many edges, and only some are here.
 * @property {number} cycles How often it is drawn, to lie under all of the capture.
 * @property {number} firstDrawn Where the capture begins.
 * @property {[number, number]} [opening] What to show first.
 * @property {{start: number, end: number, label: string}[]} exposures
 * @property {{time: number, lane: number, text: string}[]} differences
 * @property {Lane[]} lanes
 * @property {number[]} order Its fields, as indexes into `fields`.
 * @property {{name: string, regions: (string | null)[], runs: RunData[]}[]} fields
 * @property {number[][]} clips For each lane, the index of a track, or -1.
 */

/**
 * @typedef {object} RunData
 * @property {number} lines
 * @property {number} length Of each line.
 * @property {number} region
 * @property {string} name Of its kind of line.
 * @property {boolean} gate
 * @property {number[]} clips Its lines take these in turn.
 * @property {number} [sweep] A clip as long as the run, for the lanes that it has.
 */

/**
 * @typedef {object} Lane
 * @property {string} name
 * @property {string} kind
 * @property {boolean} [gated]
 * @property {boolean} activeLow
 * @property {Clock} [clock]
 * @property {{lines: number, length: number, tracks: number[]}[]} [runs] The output's own.
 * @property {{over: number, isGate: boolean, track: number}} [capture] `over` is a lane.
 */

/** @typedef {{rise: number, fall: number, origin: number}} Clock */
/** @typedef {{file: string, line: number, before: string, marked: string, after: string}} Origin */

/** @typedef {number} Levels A set, with a bit for each level. */
/** @typedef {{starts: number[], levels: number[], origins: number[], all: Levels}} Track */
/** @typedef {Track & {period: number, duration: number}} Loop A track that repeats. */
/** @typedef {RunData & {firstLine: number, period: number, loops: Loop[]}} Run */

/**
 * One lane over a field, or over a whole cycle if the lane does not follow the fields' runs.
 * @typedef {object} Part
 * @property {Loop[]} loops
 * @property {number[]} starts Of each loop, and then the part's duration.
 * @property {Levels} all
 * @property {boolean} rests One of its loops has no edge.
 */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {(string | null)[]} regions
 * @property {Run[]} runs
 * @property {number[]} starts Of each run, and then the field's duration.
 * @property {number} lines
 * @property {Part[]} parts For each lane that follows its runs.
 */

/**
 * @typedef {object} Place
 * @property {number} fieldIndex
 * @property {Field} field
 * @property {Run} run
 * @property {number} line Within its field.
 * @property {number} lineStart
 */

// As `enum lane_level` has them.
const LOW = 0, HIGH = 1, TOP = 2, CLOCKING = 3, IRREGULAR = 4;
const DUMMY = 5, BLACK = 6, ACTIVE = 7, MIXED = 8, UNKNOWN = 9;
const LOW_AND_HIGH = 1 << LOW | 1 << HIGH;

/** @type {Data} */
const data = JSON.parse(document.getElementById("timing")?.textContent ?? "");
const STEPS = data.steps;
const stepsPerSecond = STEPS * data.hertz[0] / data.hertz[1];

// selectTimeline sets these.
let timeline = data.timelines[data.selected];
let lanes = timeline.lanes;
/** @type {Field[]} */
let fields = [];
/** @type {number[]} Of each field, and then the duration. */
let fieldStarts = [];
let duration = 0;
/** @type {{parts: Part[], starts: number[]}[]} For each lane. */
let laneParts = [];

/** @param {number} level @returns {Levels} */
function levelsOf(level) {
    return level === CLOCKING ? LOW_AND_HIGH : 1 << level;
}

/**
 * Each of the lengths' starts, and then their sum.
 * @param {number[]} lengths
 */
function startsOf(lengths) {
    const starts = [0];
    lengths.forEach((length, index) => starts.push(starts[index] + length));
    return starts;
}

/**
 * Tracks that take turns, as one.
 * @param {number[]} tracks @param {number} length Of each. @param {number} duration
 * @returns {Loop}
 */
function readLoop(tracks, length, duration, unit = STEPS) {
    /** @type {Loop} */
    const loop =
        {starts: [], levels: [], origins: [], all: 0, period: tracks.length * length, duration};
    tracks.forEach((track, turn) => {
        const triples = data.tracks[track];
        for (let index = 0, time = turn * length; index < triples.length; index += 3) {
            const level = triples[index + 1];
            time += unit * triples[index];
            if (level !== loop.levels[loop.levels.length - 1]) {
                loop.starts.push(time);
                loop.levels.push(level);
                loop.origins.push(triples[index + 2]);
                loop.all |= levelsOf(level);
            }
        }
    });
    return loop;
}

/** @param {Loop[]} loops @returns {Part} */
function partOf(loops) {
    return {
        loops,
        starts: startsOf(loops.map(loop => loop.duration)),
        all: loops.reduce((levels, loop) => levels | loop.all, 0),
        rests: loops.some(loop => isSteady(loop.all)),
    };
}

/** @param {RunData} run @param {number} firstLine @returns {Run} */
function readRun(run, firstLine) {
    const {clips} = timeline;
    const period = STEPS * run.length;
    const whole = period * run.lines;
    const loops = lanes.filter(lane => !lane.runs && !lane.capture).map((_, lane) => {
        const swept = run.sweep === undefined ? -1 : clips[run.sweep][lane];
        return swept >= 0 ? readLoop([swept], whole, whole)
                          : readLoop(run.clips.map(clip => clips[clip][lane]), period, whole);
    });
    return {...run, firstLine, period, loops};
}

/** @param {Timeline["fields"][0]} source @returns {Field} */
function readField(source) {
    const firstLines = startsOf(source.runs.map(run => run.lines));
    const runs = source.runs.map((run, index) => readRun(run, firstLines[index]));
    const parts = runs[0].loops.map((_, lane) => partOf(runs.map(run => run.loops[lane])));
    return {...source, runs, parts, starts: parts[0].starts, lines: firstLines[runs.length]};
}

/** @param {Lane} lane @param {number} index */
function partsOfLane({runs, capture}, index) {
    if (capture) {
        return {parts: [partOf([readLoop([capture.track], duration, duration, 1)])], starts: [0]};
    }
    if (!runs) {
        return {parts: fields.map(field => field.parts[index]), starts: fieldStarts.slice(0, -1)};
    }
    const part = partOf(runs.map(({tracks, length, lines}) =>
                                     readLoop(tracks, STEPS * length, STEPS * length * lines)));
    const parts = Array.from({length: timeline.cycles}, () => part);
    return {parts, starts: parts.map((_, cycle) => cycle * duration / timeline.cycles)};
}

/** @param {number} index */
function selectTimeline(index) {
    timeline = data.timelines[index];
    lanes = timeline.lanes;
    const distinctFields = timeline.fields.map(readField);
    fields = Array.from({length: timeline.cycles})
                 .flatMap(() => timeline.order.map(each => distinctFields[each]));
    fieldStarts = startsOf(fields.map(field => field.starts[field.runs.length]));
    duration = fieldStarts[fields.length];
    laneParts = lanes.map(partsOfLane);
}

/** @param {string} kind */
function lanesOfKind(kind) {
    return lanes.flatMap((lane, index) => lane.kind === kind ? [index] : []);
}

/**
 * The index of the last of `starts` that is not after `time`.
 * @param {number[]} starts @param {number} time
 */
function indexAt(starts, time) {
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
        const middle = (low + high + 1) >> 1;
        if (starts[middle] <= time) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/** @param {number} value @param {number} least @param {number} most */
function clamp(value, least, most) {
    return Math.max(least, Math.min(value, most));
}

/** @param {number} when @returns {Place} */
function placeAt(when) {
    const time = clamp(when, 0, duration - 1);
    const fieldIndex = indexAt(fieldStarts, time);
    const field = fields[fieldIndex];
    const runIndex = indexAt(field.starts, time - fieldStarts[fieldIndex]);
    const run = field.runs[runIndex];
    const runStart = fieldStarts[fieldIndex] + field.starts[runIndex];
    const lines = Math.floor((time - runStart) / run.period);
    const lineStart = runStart + lines * run.period;
    return {fieldIndex, field, run, line: run.firstLine + lines, lineStart};
}

/** @param {number} fieldIndex @param {number} line */
function lineStartOf(fieldIndex, line) {
    const field = fields[fieldIndex];
    const index = indexAt(field.runs.map(run => run.firstLine), line);
    const run = field.runs[index];
    return fieldStarts[fieldIndex] + field.starts[index] + (line - run.firstLine) * run.period;
}

/**
 * Whether a loop's level is a pulse, or the gap between two, that is shorter than `blur`.
 * @param {Loop} loop @param {number} index @param {number} offset Of this turn of the loop.
 * @param {number} blur @returns {Levels} The levels on either side, if it is.
 */
function levelsAroundPulse({starts, levels, period, duration}, index, offset, blur) {
    const last = starts.length - 1;
    const wraps = levels[0] === levels[last] ? 1 : 0;
    const start = index === 0 && wraps ? starts[last] - period : starts[index];
    const end = index < last ? starts[index + 1] : period + starts[wraps];
    const before = levels[index > 0 ? index - 1 : last - wraps];
    const after = levels[index < last ? index + 1 : wraps];
    const margin = before === CLOCKING ? 2 * STEPS : 0; // The clock may rest beside it too.
    return last > 0 && before === after && end - start + margin < blur && offset + start > 0 &&
                   offset + end < duration
               ? levelsOf(before)
               : 0;
}

/** @param {Loop} loop */
function timeBelowHighest({starts, levels, period, all}) {
    return levels.reduce(
        (sum, level, index) =>
            sum + (level === highestOf(all) ? 0 : (starts[index + 1] ?? period) - starts[index]),
        0);
}

// Each of the next three gives the levels from step `from` to step `to`, both included. Either
// may lie outside the thing that is asked. A pulse that is shorter than `blur` has the levels of
// both its sides throughout, so that a train of them is not drawn with gaps that come only of how
// it falls on the screen's columns. The same goes for the gap between two rows at the output.

/** @param {Clock} clock @param {number} from @param {number} to @param {number} blur */
function clockLevels(clock, from, to, blur) {
    const width = (clock.fall - clock.rise + STEPS) % STEPS;
    const phase = (from - clock.rise + STEPS) % STEPS;
    const high = phase < width;
    const turns = phase + to - from >= (high ? width : STEPS) ||
                  blur > Math.max(width, STEPS - width) + STEPS;
    return turns && width > 0 ? LOW_AND_HIGH : 1 << (high ? HIGH : LOW);
}

/**
 * @param {Loop} loop @param {Lane} lane @param {number} from @param {number} to
 * @param {number} blur
 */
function loopLevels(loop, lane, from, to, blur) {
    const {starts, period} = loop;
    const end = Math.min(to, loop.duration - 1);
    if (lane.runs && blur > 0 && timeBelowHighest(loop) < blur) {
        return loop.all;
    }
    let levels = 0;
    for (let offset = Math.floor(Math.max(from, 0) / period) * period;
         offset <= end && levels !== loop.all; offset += period) {
        for (let index = indexAt(starts, from - offset);
             offset + starts[index] <= end && levels !== loop.all; index++) {
            const level = loop.levels[index];
            const last = Math.min(end - offset, (starts[index + 1] ?? period) - 1);
            levels |=
                lane.clock && level === CLOCKING
                    ? clockLevels(lane.clock, Math.max(from - offset, starts[index]), last, blur)
                    : 1 << level | (blur && levelsAroundPulse(loop, index, offset, blur));
        }
    }
    return levels;
}

/** @param {number} lane @param {number} from @param {number} to @returns {Levels} */
function levelsIn(lane, from, to, blur = 0) {
    const {parts, starts} = laneParts[lane];
    let levels = 0;
    for (let index = indexAt(starts, from); starts[index] <= Math.min(to, duration - 1); index++) {
        const part = parts[index];
        for (let each = indexAt(part.starts, from - starts[index]);
             each < part.loops.length && starts[index] + part.starts[each] <= to &&
             (part.all & ~levels);
             each++) {
            const start = starts[index] + part.starts[each];
            levels |= loopLevels(part.loops[each], lanes[lane], from - start, to - start, blur);
        }
    }
    return levels;
}

/**
 * Whether any line between two steps has no edge on a lane.
 * @param {number} lane @param {number} from @param {number} to
 */
function hasStillLine(lane, from, to) {
    const {parts, starts} = laneParts[lane];
    for (let index = indexAt(starts, from); starts[index] <= to; index++) {
        const part = parts[index];
        for (let each = indexAt(part.starts, from - starts[index]);
             part.rests && each < part.loops.length && starts[index] + part.starts[each] <= to;
             each++) {
            if (isSteady(part.loops[each].all)) {
                return true;
            }
        }
    }
    return false;
}

/** @param {Levels} levels */
function isSteady(levels) {
    return (levels & (levels - 1)) === 0;
}

/** @param {Levels} levels */
function highestOf(levels) {
    return 31 - Math.clz32(levels);
}

/** @param {number} lane @param {number} time */
function levelAt(lane, time) {
    return highestOf(levelsIn(lane, time, time));
}

/**
 * Going from step `from` towards step `limit`, the time of the first edge that is crossed; or,
 * given `isPast`, of the first after which the levels met so far satisfy it.
 * @param {number} lane @param {number} from @param {number} limit
 * @param {(levels: Levels) => boolean} isPast
 */
function findEdge(lane, from, limit, isPast = levels => !isSteady(levels)) {
    const start = clamp(from, 0, duration - 1);
    /** @param {number} end */
    const crosses = end => isPast(levelsIn(lane, Math.min(start, end), Math.max(start, end)));
    let near = start;
    let far = clamp(limit, 0, duration - 1);
    if (crosses(near) || !crosses(far)) {
        return null;
    }
    while (Math.abs(far - near) > 1) {
        const middle = Math.floor((near + far) / 2);
        [near, far] = crosses(middle) ? [near, middle] : [middle, far];
    }
    return Math.max(near, far);
}

/**
 * The words of the sheet that put an edge where it is.
 * @param {number} lane @param {number} time
 */
function originAt(lane, time) {
    const {parts, starts} = laneParts[lane];
    const partIndex = indexAt(starts, time);
    const part = parts[partIndex];
    const loopIndex = indexAt(part.starts, time - starts[partIndex]);
    const loop = part.loops[loopIndex];
    const within = (time - starts[partIndex] - part.starts[loopIndex]) % loop.period;
    const index = indexAt(loop.starts, within);
    const clock = lanes[lane].clock;
    const ticks = loop.levels[index] === CLOCKING && (index === 0 || loop.starts[index] < within);
    return data.origins[clock && ticks ? clock.origin : loop.origins[index]];
}
